"""The scenario file. docs/files.md describes it. It holds no figures: reading works them out afresh."""

# pydantic copies mutable defaults.
# ruff: noqa: RUF012

import base64
import json
import re
from collections.abc import Iterator
from typing import Any

from tdr.evaluate import Result, evaluate
from tdr.files.entries import Entry, Number
from tdr.files.limits import check_size
from tdr.files.plan_file import PlanEntry, plan_entry, plan_of
from tdr.files.problem_entry import ProblemEntry, problem_entries, problems_of
from tdr.files.readers.json_text import parse_json
from tdr.files.travel_entry import Context, road_map_of
from tdr.language import LANGUAGES, Phrase, phrase
from tdr.model import InputError, Objective, Pins
from tdr.problem import Problem
from tdr.solve import Method, impossible_numbers
from tdr.studies.gap import bound_for
from tdr.studies.planned import Planned, PlanRequest, Scenario
from tdr.travel.osrm import OsrmRoads, RoutingError

FORMAT, VERSION = "tdr-scenario", 1
MOST_PROBLEMS = 100
LARGEST_K = 10**6
LEAST_S, MOST_S = 1, 3600  # of a search, as the app allows

DAMAGED = phrase("The scenario is damaged, and cannot be opened. Use another copy of it.")
UNHARMED = phrase("The scenario itself is unharmed, and will open once the routing server can be used.")


class _Request(Entry):
    problem: int  # an index into "problems", here and below
    method: Method
    k: int | None
    objective: Objective
    seed: int
    paper_rules: bool


class _Result(PlanEntry):
    problem: int


class _Pins(Entry):
    customers: list[str] = []
    landings: list[str] = []
    stops: list[str] = []


class _Planned(Entry):
    request: _Request
    table_name: str
    plans: dict[Method, _Result]
    bounded: bool = False
    searches: int = 0
    edited: _Result | None = None
    pins: _Pins = _Pins()


class _Scenario(Entry):
    name: str
    table_name: str
    seconds: Number | None = None
    request: _Request
    problems: list[ProblemEntry]
    planned: _Planned | None = None
    translations: dict[str, dict[str, str]] = {}  # by English text, and then by language
    road_maps: dict[str, Any] = {}


def is_scenario(data: bytes) -> bool:
    """Also true of one that is damaged further on, so that it gets a scenario's errors and not a table's."""
    return bool(re.match(rb"(\xef\xbb\xbf)?\s*\{", data) and re.search(rb'"format"\s*:\s*"tdr-scenario"', data))


def scenario_json(scenario: Scenario) -> bytes:
    return json_bytes(scenario_document(scenario))


def json_bytes(document: dict[str, Any]) -> bytes:
    text = json.dumps(document, ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=_base64)
    return text.encode(errors="replace")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def scenario_document(scenario: Scenario) -> dict[str, Any]:
    """The values of its "road_maps" are bytes."""
    problems: list[Problem] = []

    def index(problem: Problem) -> int:
        if problem not in problems:
            problems.append(problem)
        return problems.index(problem)

    def request(asked: PlanRequest) -> dict[str, Any]:
        return vars(asked) | {"problem": index(asked.problem)}

    def result(made: Result) -> dict[str, Any]:
        return {"problem": index(made.problem), **plan_entry(made.plan, made.problem.places.geographic)}

    def plans(planned: Planned) -> dict[str, Any]:
        return {
            "request": request(planned.request),
            "table_name": planned.table_name,
            "bounded": planned.bound is not None,
            "searches": planned.searches,
            "pins": {kind: sorted(ids) for kind, ids in vars(planned.pins).items()},
            "plans": {method: result(made) for method, made in planned.results.items()},
            "edited": result(planned.edited) if planned.edited else None,
        }

    return {
        "format": FORMAT,
        "version": VERSION,
        "name": scenario.name,
        "table_name": scenario.table_name,
        "seconds": scenario.seconds,
        "request": request(scenario.request),
        "planned": plans(scenario.planned) if scenario.planned else None,
        "problems": problem_entries(problems),  # after all that refers to them
        "translations": {
            text: {language: text.said_in(language) for language in LANGUAGES if language != "en"}
            for text in dict.fromkeys(text for text in _texts(scenario, problems) if isinstance(text, Phrase))
        },
        "road_maps": dict(filter(None, (road_map_of(problem.roads) for problem in problems))),
    }


def _texts(scenario: Scenario, problems: list[Problem]) -> Iterator[str]:
    """All that may be our own words."""
    yield scenario.table_name
    yield from (text for problem in problems for zone in problem.zones for text in (zone.name, *zone.remarks))
    if planned := scenario.planned:
        yield planned.table_name
        for result in filter(None, [*planned.results.values(), planned.edited]):
            yield from (*result.plan.notes, *result.plan.unserved.values(), *result.plan.truck_reasons.values())


def read_scenario(data: bytes, server: OsrmRoads | None = None) -> Scenario:
    """One that was made with a routing server uses this one, or else the one that is configured."""
    check_size(data)
    if not is_scenario(data):
        raise InputError(phrase("This is not a scenario file. Choose one that was downloaded under Scenarios."))
    try:
        document = parse_json(data.decode("utf-8-sig"))
        if re.search(rb"\\u[dD]", data):  # JSON can spell half a character, which nothing can show or store
            json.dumps(document, ensure_ascii=False).encode()
    except (UnicodeError, RecursionError):
        raise InputError(DAMAGED) from None
    except InputError as error:
        raise InputError(DAMAGED, *error.faults) from None
    return scenario_of(document, server)


def scenario_of(document: Any, server: OsrmRoads | None = None) -> Scenario:
    ours = isinstance(document, dict) and document.get("format") == FORMAT
    version = document.get("version") if ours else None
    if type(version) is not int or version < 1:
        raise InputError(DAMAGED, phrase("It has no version, or an impossible one."))
    if version > VERSION:
        raise InputError(
            phrase("The scenario comes from a newer tdr: this one reads version {known}. Update tdr.", known=VERSION)
        )
    try:
        return _Reader(_Scenario.checked(document, phrase("scenario file")), server).scenario()
    except RoutingError as error:
        raise RoutingError(*error.faults, UNHARMED) from None
    except InputError as error:
        raise InputError(DAMAGED, *error.faults) from None


class _Reader:
    def __init__(self, stored: _Scenario, server: OsrmRoads | None) -> None:
        _require(len(stored.problems) <= MOST_PROBLEMS, "problems")
        _require(all(isinstance(data, str | bytes) for data in stored.road_maps.values()), "road_maps")
        self._stored = stored
        self._problems = problems_of(stored.problems, Context(self._worded, stored.road_maps, server))

    def scenario(self) -> Scenario:
        stored, seconds = self._stored, self._stored.seconds
        _require(seconds is None or LEAST_S <= seconds <= MOST_S, "seconds")
        planned = self._planned(stored.planned) if stored.planned else None
        whole_s = int(seconds) if seconds and seconds.is_integer() else seconds
        return Scenario(stored.name, self._worded(stored.table_name), self._request(stored.request), planned, whole_s)

    def _planned(self, stored: _Planned) -> Planned:
        _require(stored.searches >= 0, "searches")
        asked = self._request(stored.request)
        planned = Planned(
            asked,
            self._worded(stored.table_name),
            {method: self._result(result) for method, result in stored.plans.items()},
            bound_for(asked.searched, asked.method) if stored.bounded else None,
            stored.searches,
            self._result(stored.edited) if stored.edited else None,
            Pins(**{kind: frozenset(ids) for kind, ids in stored.pins}),
        )
        _require(planned.if_any() is not None, "plans")
        return planned

    def _request(self, stored: _Request) -> PlanRequest:
        if faults := list(impossible_numbers(k=stored.k, seed=stored.seed)):
            raise InputError(*faults)
        _require((stored.k or 0) <= LARGEST_K, "k")
        problem = self._problem(stored.problem)
        return PlanRequest(problem, stored.method, stored.k, stored.objective, stored.seed, stored.paper_rules)

    def _result(self, stored: _Result) -> Result:
        problem = self._problem(stored.problem)
        return evaluate(problem, plan_of(stored, problem.places.geographic, self._worded))

    def _problem(self, index: int) -> Problem:
        _require(0 <= index < len(self._problems), "problem")
        return self._problems[index]

    def _worded(self, text: str) -> str:
        translated = self._stored.translations.get(text)
        return Phrase.stored(text, translated) if translated else text


def _require(holds: bool, key: str) -> None:
    if not holds:
        raise InputError(phrase('Its "{key}" has an impossible value.', key=key))
