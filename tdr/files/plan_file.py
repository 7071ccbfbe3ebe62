"""The plan file. docs/files.md describes it."""

import json
import math
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from tdr.evaluate import Result
from tdr.files.limits import check_size
from tdr.files.meaning.findings import shortened
from tdr.files.plan_match import fingerprint_of
from tdr.files.readers.encoding import decode
from tdr.files.readers.json_text import parse_json
from tdr.model import Action, InputError, Place, Plan, Route, Sortie, Stop
from tdr.model.places import LARGEST_VALUE

FORMAT, VERSION = "tdr-plan", 1

MOST_FAULTS = 100
_REMARKS = ("method", "notes", "reason", "truck_reasons", "table_fingerprint")  # no figure depends on these
_ANY_NUMBER = f"a number from {-LARGEST_VALUE:,.0f} to {LARGEST_VALUE:,.0f}"
_RANGES = {
    "lat": "a number from -90 to 90",
    "lon": "a number from -180 to 180",
    "cancelled_kg": f"a number from 0 to {LARGEST_VALUE:,.0f}",
}

Number = Annotated[float, Field(ge=-LARGEST_VALUE, le=LARGEST_VALUE)]


class _Entry(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)  # further keys are welcome, and ignored

    @model_validator(mode="before")
    @classmethod
    def _has_no_misspelt_key(cls, given: Any) -> Any:
        if isinstance(given, dict):
            lacking = tuple(key for key in cls.model_fields if key not in given and key not in _REMARKS)
            for key in given:
                if key not in cls.model_fields and (meant := _misspelling_of(key, lacking)):
                    raise ValueError(f'There is no key "{key}". Did you mean "{meant}"?')
        return given


@lru_cache(maxsize=256)
def _misspelling_of(key: str, known: tuple[str, ...]) -> str | None:
    return next(iter(get_close_matches(shortened(key).lower(), known, n=1, cutoff=0.82)), None)


class _Action(_Entry):
    do: Literal["serve", "launch", "recover"]
    sortie: str | None = None
    not_before_min: Number | None = None


class _Stop(_Entry):
    at: str
    actions: list[_Action] = []
    not_before_min: Number | None = None


class _Route(_Entry):
    stops: list[_Stop]
    cancelled_kg: Number = Field(0.0, ge=0)
    grounded_min: list[Number] = []


class _Sortie(_Entry):
    id: str
    customers: list[str]


class _Site(_Entry):
    id: str
    x_km: Number | None = None
    y_km: Number | None = None
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=180)


class _Unserved(_Entry):
    id: str
    reason: str = ""


class _Plan(_Entry):
    routes: list[_Route]
    sorties: list[_Sortie]
    sites: list[_Site] = []
    unserved: list[_Unserved] = []
    method: str | None = None
    notes: list[str] = []
    truck_reasons: dict[str, str] = {}
    table_fingerprint: str | None = None


def read_plan(data: bytes, geographic: bool) -> Plan:
    """`geographic` says how the plan's table gives coordinates. Whether the plan is legal is for `evaluate` to say."""
    return read_stamped_plan(data, geographic)[0]


def read_stamped_plan(data: bytes, geographic: bool) -> tuple[Plan, str | None]:
    """With the fingerprint of the table that it was made for, if it has one."""
    stored = _validated(data)
    unserved = {entry.id: entry.reason for entry in stored.unserved}
    if len(unserved) < len(stored.unserved):
        raise InputError('The plan file lists a customer twice under "unserved". Keep one entry for each.')
    plan = Plan(
        routes=tuple(
            Route(tuple(map(_stop, route.stops)), route.cancelled_kg, tuple(route.grounded_min))
            for route in stored.routes
        ),
        sorties=tuple(Sortie(sortie.id, tuple(sortie.customers)) for sortie in stored.sorties),
        sites=tuple(_site(site, geographic) for site in stored.sites),
        unserved=unserved,
        method=stored.method,
        notes=tuple(stored.notes),
        truck_reasons=stored.truck_reasons,
    )
    return plan, stored.table_fingerprint


def _validated(data: bytes) -> _Plan:
    check_size(data)
    document = parse_json(decode(data)[0])
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f'This is not a plan file: it lacks "format": "{FORMAT}".')
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(f"The plan file comes from a newer tdr: this one reads version {VERSION}. Update tdr.")
    if version != VERSION:
        raise InputError(f'The plan file has no version, or an impossible one. Write "version": {VERSION}.')
    try:
        return _Plan.model_validate(document)
    except ValidationError as error:
        raise InputError(*map(_explain, error.errors(include_url=False)[:MOST_FAULTS])) from None


def _explain(detail: Mapping[str, Any]) -> str:
    where, kind = _path(detail["loc"]) or "the top level", detail["type"]
    if kind == "value_error":
        return f"The plan file has a fault at {where}. {detail['ctx']['error']}"
    if kind == "missing":
        return f"The plan file lacks {where}. Add it."
    if kind in ("float_type", "finite_number", "greater_than_equal", "less_than_equal"):
        return f"In the plan file, {where} must be {_RANGES.get(detail['loc'][-1], _ANY_NUMBER)}."
    if kind == "model_type":
        return f"In the plan file, {where} must be an object, in curly brackets."
    return f"In the plan file, {where}: {detail['msg']}."


def _path(location: tuple[int | str, ...]) -> str:
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location).lstrip(".")


def _stop(stop: _Stop) -> Stop:
    actions = tuple(Action(action.do, action.sortie, action.not_before_min) for action in stop.actions)
    return Stop(stop.at, actions, stop.not_before_min)


def _site(site: _Site, geographic: bool) -> Place:
    x, y = (site.lon, site.lat) if geographic else (site.x_km, site.y_km)
    if x is None or y is None:
        columns = "lat and lon" if geographic else "x_km and y_km"
        raise InputError(
            f'Site "{site.id}" of the plan lacks {columns}, which the table uses. Is it a plan for another table?'
        )
    return Place(site.id, "site", x, y)


def plan_json(result: Result) -> str:
    plan, problem = result.plan, result.problem
    x_key, y_key = ("lon", "lat") if problem.places.geographic else ("x_km", "y_km")
    document = {
        "format": FORMAT,
        "version": VERSION,
        "method": plan.method,
        "table_fingerprint": fingerprint_of(problem.places),
        "totals": {
            "time_h": result.time_h,
            "cost": result.cost,
            "truck_km": result.truck_km,
            "drone_km": result.drone_km,
        },
        "notes": plan.notes,
        "sites": [{"id": site.id, x_key: site.x, y_key: site.y} for site in plan.sites],
        "routes": [_route_entry(route) for route in plan.routes],
        "sorties": [{"id": sortie.id, "customers": sortie.customers} for sortie in plan.sorties],
        "unserved": [{"id": name, "reason": reason} for name, reason in plan.unserved.items()],
        "truck_reasons": dict(plan.truck_reasons),
        # For the record only. JSON has no infinity.
        "settings": {key: "inf" if value == math.inf else value for key, value in problem.settings.flat().items()},
    }
    return json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False) + "\n"


def _route_entry(route: Route) -> dict[str, Any]:
    stops = [
        _given(
            at=stop.at, not_before_min=stop.not_before_min, actions=[_given(**vars(action)) for action in stop.actions]
        )
        for stop in route.stops
    ]
    return _given(stops=stops, cancelled_kg=route.cancelled_kg or None, grounded_min=route.grounded_min or None)


def _given(**values: Any) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}
