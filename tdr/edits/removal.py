"""Taking customers out of a plan, so that what is left still has a plan's shape."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import assert_never

from tdr.language import phrase
from tdr.model import Action, Plan, Route, Stop
from tdr.problem import Problem


def without(plan: Plan, ids: Collection[str], onwards: bool = False) -> Plan:
    """Takes these places out. A removed stop's drone work moves to the stop before or, with `onwards`, the next."""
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
        stays = stop.at not in ids or index in (0, len(stops) - 1)
        work = tuple(action for action in stop.actions if _is_still_needed(action, stays, flying))
        if stays:
            kept.append(stop if work == stop.actions and not moving else replace(stop, actions=moving + work))
            moving = ()
        elif onwards:
            moving += work
        else:
            kept[-1] = replace(kept[-1], actions=kept[-1].actions + work)
    return tuple(kept)


def _is_still_needed(action: Action, stop_stays: bool, flying: set[str]) -> bool:
    match action.do:
        case "serve":
            return stop_stays
        case "launch" | "recover":
            return action.sortie in flying
        case _:
            assert_never(action.do)


def without_idle_stops(route: Route) -> Route:
    ends = 0, len(route.stops) - 1
    return replace(route, stops=tuple(stop for at, stop in enumerate(route.stops) if stop.actions or at in ends))


def tidied(plan: Plan) -> Plan:
    """Drops the stops and routes that have no work, and added sites that nobody visits. Trucks keep their numbers."""
    routes = [without_idle_stops(route) for route in plan.routes if any(stop.actions for stop in route.stops)]
    visited = {stop.at for route in routes for stop in route.stops}
    return replace(plan, routes=tuple(routes), sites=tuple(site for site in plan.sites if site.id in visited))


def served_in(plan: Plan) -> set[str]:
    by_truck = {stop.at for route in plan.routes for stop in route.stops if stop.serves}
    return by_truck.union(*(sortie.customers for sortie in plan.sorties))


def carried_over(plan: Plan, problem: Problem) -> Plan:
    """Fits a plan for an earlier state of the table to this one, and lists the new customers as unserved."""
    places = problem.places
    customers = {place.id for place in places.customers}
    sites = tuple(site for site in plan.sites if site.id not in places.by_id)
    parking = {site.id for site in (*sites, *places.sites)}
    served = served_in(plan)
    stops = {stop.at for route in plan.routes for stop in route.stops[1:-1]}
    left = without(plan, ((served | plan.unserved.keys()) - customers) | (stops - served - parking))

    def from_the_depot(route: Route) -> Route:
        truck_type = problem.truck_of(route).type
        first, last = (
            replace(route.stops[0], at=truck_type.depot.id),
            replace(route.stops[-1], at=truck_type.end_depot.id),
        )
        return replace(route, stops=(first, *route.stops[1:-1], last))

    new = {place.id: phrase("It is not planned yet.") for place in places.customers if place.id not in served}
    routes = tuple(map(from_the_depot, left.routes))
    return tidied(replace(left, routes=routes, sites=sites, unserved=new | dict(left.unserved)))
