"""Which customers and sorties differ between two versions of a day."""

from typing import NamedTuple

from tdr.evaluate import Result, RouteResult, SortieResult
from tdr.model import Point


class Visit(NamedTuple):
    truck: int
    sortie: str | None
    time_min: float


def visits(result: Result) -> dict[str, Visit]:
    """By customer."""
    days = [(route.truck, None, route.timeline) for route in result.routes]
    flights = [(sortie.truck, sortie.id, sortie.timeline) for sortie in result.sorties]
    return {
        span.at: Visit(truck, sortie, span.start_min)
        for truck, sortie, timeline in (*days, *flights)
        for span in timeline
        if span.activity == "serve"
    }


def moved_customers(before: Result, after: Result) -> list[str]:
    """Those of the new table that are new, or have another vehicle or none."""
    old, new = ({name: visit[:2] for name, visit in visits(result).items()} for result in (before, after))
    known = {place.id for place in before.problem.places.customers}
    ids = (place.id for place in after.problem.places.customers)
    return [name for name in ids if name not in known or old.get(name) != new.get(name)]


def stops_of(route: RouteResult) -> list[Point]:
    """By position, since a cancelled customer's door may stay as a site."""
    return [stop.place.point for stop in route.stops]


def changed_sorties(before: Result, after: Result) -> list[str]:
    """Those that are new, gone, or fly another way. One that is only later has not changed."""
    old, new = ({sortie.id: _way(sortie) for sortie in result.sorties} for result in (before, after))
    return [name for name in old | new if old.get(name) != new.get(name)]


def _way(sortie: SortieResult) -> tuple[object, ...]:
    return sortie.truck, sortie.legs[0].origin.point, sortie.legs[-1].target.point, [c.id for c in sortie.customers]
