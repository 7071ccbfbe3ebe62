"""Which customers and sorties differ between two versions of a day."""

from tdr.evaluate import Result, RouteResult, SortieResult
from tdr.model import Point


def moved_customers(before: Result, after: Result) -> list[str]:
    """Lists the customers of the new table that are new, or have another truck or sortie, or none."""
    old, new = (
        {name: (span.by.truck, span.sortie) for name, span in each.services.items()} for each in (before, after)
    )
    known = {place.id for place in before.problem.places.customers}
    ids = (place.id for place in after.problem.places.customers)
    return [name for name in ids if name not in known or old.get(name) != new.get(name)]


def stops_of(route: RouteResult) -> list[Point]:
    """Gives a route's stops as positions, since a site may stand in for a cancelled customer."""
    return [stop.place.point for stop in route.stops]


def changed_sorties(before: Result, after: Result) -> list[str]:
    """Lists the sorties that are new, gone, or fly another way. One that is only later has not changed."""
    old, new = ({sortie.id: _way(sortie) for sortie in result.sorties} for result in (before, after))
    return [name for name in old | new if old.get(name) != new.get(name)]


def _way(sortie: SortieResult) -> tuple[object, ...]:
    return sortie.truck, sortie.legs[0].origin.point, sortie.legs[-1].target.point, [c.id for c in sortie.customers]
