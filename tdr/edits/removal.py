"""Taking customers out of a plan, so that what is left still has a plan's shape."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from tdr.language import phrase
from tdr.model import Action, Places, Plan, Route, Stop


def without(plan: Plan, ids: Collection[str], onwards: bool = False) -> Plan:
    """The drone work of a stop that goes moves to the stop before it or, with `onwards`, to the one after."""
    sorties = [
        replace(sortie, customers=kept)
        for sortie in plan.sorties
        if (kept := tuple(name for name in sortie.customers if name not in ids))
    ]
    flying = {sortie.id for sortie in sorties}
    return replace(
        plan,
        routes=tuple(replace(route, stops=_stops_without(route.stops, ids, flying, onwards)) for route in plan.routes),
        sorties=tuple(sorties),
        unserved={name: reason for name, reason in plan.unserved.items() if name not in ids},
        truck_reasons={name: reason for name, reason in plan.truck_reasons.items() if name not in ids},
    )


def _stops_without(stops: Sequence[Stop], ids: Collection[str], flying: set[str], onwards: bool) -> tuple[Stop, ...]:
    kept: list[Stop] = []
    moving: tuple[Action, ...] = ()
    for index, stop in enumerate(stops):
        work = tuple(action for action in stop.actions if action.do == "serve" or action.sortie in flying)
        if stop.at not in ids or index in (0, len(stops) - 1):
            kept.append(stop if work == stop.actions and not moving else replace(stop, actions=moving + work))
            moving = ()
            continue
        work = tuple(action for action in work if action.do != "serve")
        if onwards:
            moving += work
        else:
            kept[-1] = replace(kept[-1], actions=kept[-1].actions + work)
    return tuple(kept)


def tidied(plan: Plan) -> Plan:
    """Without stops that have no work, routes that have none, and added sites that nobody visits."""
    routes: list[Route] = []
    for route in plan.routes:
        stops = (route.stops[0], *(stop for stop in route.stops[1:-1] if stop.actions), route.stops[-1])
        if any(stop.actions for stop in stops):
            routes.append(replace(route, stops=stops))
    visited = {stop.at for route in routes for stop in route.stops}
    return replace(plan, routes=tuple(routes), sites=tuple(site for site in plan.sites if site.id in visited))


def served_in(plan: Plan) -> set[str]:
    stops = (stop for route in plan.routes for stop in route.stops)
    by_truck = {stop.at for stop in stops if any(action.do == "serve" for action in stop.actions)}
    return by_truck.union(*(sortie.customers for sortie in plan.sorties))


def carried_over(plan: Plan, places: Places) -> Plan:
    """A plan for an earlier state of this table, with the new customers listed as unserved."""
    customers = {place.id for place in places.customers}
    sites = tuple(site for site in plan.sites if site.id not in places.by_id)
    parking = {site.id for site in (*sites, *places.sites)}
    served = served_in(plan)
    stops = {stop.at for route in plan.routes for stop in route.stops[1:-1]}
    left = without(plan, ((served | plan.unserved.keys()) - customers) | (stops - served - parking))

    def from_the_depot(route: Route) -> Route:
        first, last = (replace(stop, at=places.depot.id) for stop in (route.stops[0], route.stops[-1]))
        return replace(route, stops=(first, *route.stops[1:-1], last))

    new = {place.id: phrase("It is not planned yet.") for place in places.customers if place.id not in served}
    routes = tuple(map(from_the_depot, left.routes))
    return tidied(replace(left, routes=routes, sites=sites, unserved=new | dict(left.unserved)))
