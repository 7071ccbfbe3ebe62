"""A visitor's input and the plan on show, with undo. Nothing here starts a search."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from tdr.formats.documents.scenario_file import is_scenario, read_scenario
from tdr.formats.limits import MOST_CUSTOMERS, too_many_rows
from tdr.formats.samples import PAPER_TOWN, Sample, without_sample_terrain
from tdr.formats.tables.meaning.findings import Doubt
from tdr.formats.tables.table import Reading, cleared_weights, parse_rows
from tdr.formats.tables.upload import Upload
from tdr.language import Language, Phrase, phrase, plural
from tdr.model import Fault, InputError, Objective, Pins, Places, Settings, Zone
from tdr.problem import Problem
from tdr.scenario.day_plan import Planned, PlanRequest, Scenario
from tdr.solve import Method
from tdr.storage.saved_scenarios import Saved
from tdr.storage.work_in_progress import PARTS, Part
from tdr.views.map.base_maps import BaseMap
from tdr.workspace.focus import Focus
from tdr.workspace.history import History
from tdr.workspace.jobs import Job
from tdr.workspace.losses import may_lose

CUSTOMERS_IN_HISTORY = 100_000  # over all its steps, each of which may hold a plan
CHOICES = ("method", "k", "objective", "seed", "paper_rules", "seconds")  # for the search
_LOSSES: dict[Part, Phrase] = {
    "file": phrase("The table that you loaded"),
    "table": phrase("Your edits to the table"),
    "settings": phrase("Your changes to the settings"),
    "terrain": phrase("Your roads and no-fly zones"),
    "plan": phrase("Your edits to the plan, and its pins"),
}


@dataclass(frozen=True)
class Draft:
    """Edits to the table that cannot be planned yet."""

    rows: list[list[str]]  # the header first
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Moment:
    """What undo goes back to."""

    scenario: Scenario
    table_warnings: tuple[Fault, ...]
    source: Upload | None
    draft: Draft | None
    unsaved: frozenset[Part]
    saved_at: float | None


@dataclass
class Desk:
    """Values are replaced and never changed, so a solver may work on a request while the visitor edits on."""

    problem: Problem = field(default_factory=lambda: Problem(PAPER_TOWN.places()))
    table_name: str = PAPER_TOWN.title
    table_warnings: tuple[Fault, ...] = ()
    draft: Draft | None = None
    source: Upload | None = None  # the file that the table came from, as it was read
    review: Upload | None = None  # a file that is being looked over. The table stays as it is meanwhile

    scenario_name: str = ""  # under which this work was last saved or opened
    saved_at: float | None = None  # that scenario's own time then, which tells if someone has saved it since
    unsaved: frozenset[Part] = frozenset()  # what the planner has changed since
    language: Language | None = None  # None: the browser's
    base_map: BaseMap = field(default_factory=BaseMap)

    method: Method = "joint"
    k: int | None = None
    objective: Objective = "balanced"
    seed: int = 1
    paper_rules: bool = False
    seconds: float | None = None  # None: by the number of customers

    plan_job: Job[Planned] | None = None
    _opened: Planned | None = None  # it is the plan while there is no job
    focus: Focus = field(default_factory=Focus)
    history: History[Moment] = field(default_factory=History)
    revision: int = 0  # counts the changes
    replaced_at: int = 0  # the revision that last brought other work or another table
    before_change: Callable[["Desk", bool], None] | None = None  # may refuse it. It is told if the change merges

    def scenario(self) -> Scenario:
        return Scenario(self.scenario_name, self.table_name, self.plan_request, self.planned, self.seconds)

    def open_scenario(self, scenario: Scenario, saved_at: float | None = None) -> None:
        may_lose([*self._losses(PARTS), *self._mends()])
        self._note()
        self._return_to(Moment(scenario, (), None, None, frozenset(), saved_at))
        self.focus, self.review, self.replaced_at = Focus(timeline=self.focus.timeline), None, self.revision

    def open_found(self, found: Planned, outdated: bool) -> None:
        """Shows a study's plan, with the input that it was made for. Later plans keep their own method, K and seed."""
        asked, now = found.request, self._moment()
        replaced = _differing(asked.problem, self.problem) if outdated else set()
        may_lose(self._losses({"plan", "table", *replaced} if self.draft else {"plan", *replaced}))
        self._note()
        paper_rules = asked.paper_rules if asked.method == "joint" else self.paper_rules
        choices = replace(
            now.scenario.request, problem=asked.problem, objective=asked.objective, paper_rules=paper_rules
        )
        name = self.scenario_name if found.table_name == self.table_name else ""
        scenario = Scenario(name, found.table_name, choices, replace(found, borrowed=True), self.seconds)
        if "table" in replaced:
            now = replace(now, table_warnings=(), source=None)
        self._return_to(replace(now, scenario=scenario, draft=None, unsaved=self.unsaved - {"plan"}))
        self.focus = Focus(timeline=self.focus.timeline)

    def save(self, store: Callable[[Scenario], Saved]) -> None:
        self._change()
        saved = store(self.scenario())
        self.scenario_name, self.saved_at = saved.name, saved.saved_at
        self.unsaved = frozenset(["table"] if self.draft else [])

    def undo(self) -> None:
        self._change()
        self._go_to(self.history.undo(self._moment()))

    def redo(self) -> None:
        self._change()
        self._go_to(self.history.redo(self._moment()))

    def _go_to(self, moment: Moment) -> None:
        if moment.scenario.name == self.scenario_name and moment.saved_at != self.saved_at:
            moment = replace(moment, unsaved=frozenset(PARTS), saved_at=self.saved_at)  # it was saved over since
        self._return_to(moment)

    def _losses(self, parts: Collection[Part]) -> Iterator[Phrase]:
        """What is nowhere else, of the parts that a step replaces."""
        planned = self.planned
        if "plan" in parts and planned and planned.replanning:
            count = len(planned.versions) - 1
            yield plural("The day under way, with its replan", "The day under way, with its {count} replans", count)
        held = {"plan": planned and planned.edited and not planned.replanning, "file": self.source}
        yield from (loss for part, loss in _LOSSES.items() if part in self.unsaved & {*parts} and held.get(part, True))

    def _mends(self) -> list[Phrase]:
        mended = self.review and self.review is not self.source and self.review.mended
        return [phrase("The cells that you mended in the file under review")] if mended else []

    def _change(self, merges: bool = False) -> None:
        """`merges`: it names what it changes, so it means the same to a page that shows an earlier revision."""
        if self.before_change:
            self.before_change(self, merges)
        self.revision += 1

    def _note(self, *parts: Part, merges: bool = False) -> None:
        """Begins a step that can be undone, and that changes these parts."""
        self._change(merges)
        self.history.note(self._moment(), CUSTOMERS_IN_HISTORY // max(len(self.problem.places.customers), 1))
        self.unsaved |= {*parts}

    def _moment(self) -> Moment:
        choices = PlanRequest(self.problem, self.method, self.k, self.objective, self.seed, self.paper_rules)
        scenario = replace(self.scenario(), request=choices)
        return Moment(scenario, self.table_warnings, self.source, self.draft, self.unsaved, self.saved_at)

    def _return_to(self, moment: Moment) -> None:
        scenario, asked = moment.scenario, moment.scenario.request
        self.scenario_name, self.table_name, self.seconds = scenario.name, scenario.table_name, scenario.seconds
        self.problem, self.method, self.k = asked.problem, asked.method, asked.k
        self.objective, self.seed, self.paper_rules = asked.objective, asked.seed, asked.paper_rules
        self.table_warnings, self.source, self.draft = moment.table_warnings, moment.source, moment.draft
        self.unsaved, self.saved_at = moment.unsaved, moment.saved_at
        self._show(scenario.planned)

    def _show(self, planned: Planned | None) -> None:
        if self.plan_job:
            self.plan_job.watch.stop()
        self._opened, self.plan_job = planned, None

    def load_table(self, name: str, reading: Reading, source: Upload | None = None) -> None:
        """Another table. The planner's roads and zones serve it too, but mean nothing in other coordinates."""
        problem = without_sample_terrain(self.problem, self.table_name)
        if reading.places.geographic != problem.places.geographic:
            problem = replace(problem, zones=(), roads=None)
        self._load(name, replace(problem, places=reading.places), reading.warnings, source)

    def load_sample(self, sample: Sample) -> None:
        self._load(sample.title, replace(sample.problem(), settings=self.problem.settings), (), None)

    def _load(self, name: str, problem: Problem, warnings: tuple[Fault, ...], source: Upload | None) -> None:
        own = without_sample_terrain(self.problem, self.table_name)
        keeps_terrain = set(own.zones) <= set(problem.zones) and own.roads in (None, problem.roads)
        replaced: set[Part] = {"table"} if keeps_terrain else {"table", "terrain"}
        may_lose([*self._losses(replaced), *([] if source and source is self.review else self._mends())])
        self._note()
        self.problem, self.table_name, self.table_warnings = problem, name, warnings
        self.source, self.draft, self.review = source, None, None
        self.unsaved -= {"file", *replaced}
        if source:
            self.unsaved |= {"file", "table"} if source.mended else {"file"}
        self.focus, self.replaced_at = Focus(timeline=self.focus.timeline), self.revision
        if (planned := self.planned) and planned.pins:  # the same ids may now be other places
            self._show(replace(planned, pins=Pins()))

    def _edit(self, reading: Reading) -> None:
        self._note("table")
        self.problem = replace(self.problem, places=reading.places)
        self.table_warnings, self.draft = (*self.assumptions, *reading.warnings), None

    @property
    def assumptions(self) -> tuple[Fault, ...]:
        """What was assumed in reading the file. No edit of the table settles that."""
        return tuple(warning for warning in self.table_warnings if isinstance(warning, Doubt))

    def accept_assumptions(self) -> None:
        self._note()
        self.table_warnings = tuple(each for each in self.table_warnings if each not in self.assumptions)

    def open_file(self, name: str, data: bytes) -> None:
        """A file with no question and no fault becomes the table, and any other goes to review."""
        if is_scenario(data):
            self.open_scenario(read_scenario(data))
            return
        upload = Upload.of(name, data, self.problem.settings.truck.start_min)
        if upload.understanding.problems:
            may_lose(self._mends())
            self._change(merges=True)
            self.review = upload
        else:
            self.use_upload(upload)

    def use_upload(self, upload: Upload) -> None:
        self.load_table(upload.name, upload.reading(), upload)

    def revise(self, upload: Upload) -> None:
        """Raises InputError, and changes nothing, if the file cannot be read that way at all."""
        _ = upload.understanding
        self._change()
        self.review = upload

    @property
    def table_is_edited(self) -> bool:
        """Since it came from its file."""
        return self.source is not None and tuple(self.source.understanding.located) != self.problem.places.rows

    def edit_table(self, rows: list[list[str]]) -> None:
        """Rows with faults are kept as a draft, and the last good table stays."""
        try:
            reading = parse_rows(rows, self.problem.settings.truck.start_min)
        except InputError as error:
            self._note("table")
            self.draft = Draft(rows, error.faults)
        else:
            self._edit(
                Reading(reading.places, (*reading.warnings, *cleared_weights(rows, reading, self.problem.places)))
            )

    def discard_draft(self) -> None:
        self._note()
        self.draft = None

    def renumber_draft(self, rows: list[list[str]]) -> None:
        """The same edits in other rows, which is no step to undo."""
        try:
            parse_rows(rows, self.problem.settings.truck.start_min)
        except InputError as error:
            self.draft = Draft(rows, error.faults)

    def edit_places(self, places: Places) -> None:
        if len(places.customers) > MOST_CUSTOMERS:
            raise too_many_rows()
        if places != self.problem.places:
            self._edit(Reading(places))

    def use_terrain(self, *, merges: bool = False, **zones_or_roads: Any) -> None:
        problem = replace(self.problem, **zones_or_roads)
        # Two crops of one file are equal, and yet the new one may reach places that the old one cannot.
        if problem != self.problem or problem.roads is not self.problem.roads:
            self._note("terrain", merges=merges)
            self.problem = problem

    def edit_zone(self, zone: Zone, *changed: Zone) -> None:
        """Puts `changed` in its place: with none, it is deleted."""
        zones = self.problem.zones
        if zone not in zones:
            raise zone.refusal(phrase("It has been changed or deleted meanwhile."))
        index = zones.index(zone)
        self.use_terrain(zones=(*zones[:index], *changed, *zones[index + 1 :]), merges=True)

    def choose(self, name: str, value: Any) -> None:
        """Sets one of CHOICES."""
        if value != getattr(self, name):
            self._note("settings", merges=True)
            setattr(self, name, value)
            if name != "seconds" and (planned := self.planned) and planned.borrowed:
                self._show(replace(planned, borrowed=False))

    def use_settings(self, settings: Settings) -> None:
        if settings == self.problem.settings:
            return
        self._note("settings", merges=True)
        if settings.money != self.problem.settings.money and (planned := self.planned):
            self._show(planned.in_currency(settings.money.currency))
        self.problem = replace(self.problem, settings=settings)

    @property
    def plan_request(self) -> PlanRequest:
        k = None if self.method == "truck" else self.k
        paper_rules = self.paper_rules and self.method == "joint"
        return PlanRequest(self.problem, self.method, k, self.objective, self.seed, paper_rules)

    @property
    def planned(self) -> Planned | None:
        """While a search runs, the best so far."""
        return self.plan_job.answer() if self.plan_job else self._opened

    @property
    def is_planning(self) -> bool:
        return self.plan_job is not None and self.plan_job.running

    @property
    def plan_is_stale(self) -> bool:
        planned = self.planned
        return planned is not None and not planned.answers(self.plan_request)


def _differing(one: Problem, other: Problem) -> set[Part]:
    differs: dict[Part, bool] = {
        "file": one.places != other.places,
        "table": one.places != other.places,
        "settings": one.settings != other.settings,
        "terrain": (one.zones, one.roads) != (other.zones, other.roads),
    }
    return {part for part in differs if differs[part]}
