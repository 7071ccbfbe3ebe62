"""Gives a customer to a truck or to a sortie, at the best place there, and tries what would happen if it flew."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from tdr.edits.removal import without
from tdr.edits.routes import with_action, with_stops
from tdr.edits.variants import best_variant
from tdr.evaluate import BrokenRule, Result, why_not_flyable
from tdr.evaluate.access import finite
from tdr.model import Action, Objective, Plan, Route, Sortie, Stop
from tdr.problem import Problem
from tdr.travel import Floats, points_of

NEAREST_STOPS = 4  # from which a new sortie is tried
NEAREST_SORTIES = 2


def to_truck(result: Result, objective: Objective, customer: str, truck: int) -> Result:
    """Puts a customer on a truck's route. A number that is not in use starts a new route."""
    problem = result.problem

    def variants(plan: Plan) -> Iterator[Plan]:
        plan = _with_route(problem, plan, truck)
        stops, travel = plan.route(truck).stops, problem.travel_of(problem.truck_of(plan.route(truck)).type)
        points, point = _points(problem, plan, [stop.at for stop in stops]), _points(problem, plan, [customer])
        for at in _cheapest_insertions(points, point, lambda *leg: travel.drive(*leg)[1]):
            yield with_stops(plan, truck, [*stops[: at + 1], Stop(customer, (Action("serve"),)), *stops[at + 1 :]])

    return best_variant(problem, objective, _in_turn([variants(plan) for plan in _freed(result.plan, customer)]))


def to_sortie(result: Result, objective: Objective, customer: str, sortie: str) -> Result:
    problem = result.problem
    flown = next(each for each in result.sorties if each.id == sortie)
    path = [flown.legs[0].origin, *(place for place in flown.customers if place.id != customer), flown.legs[-1].target]
    if len(path) == 2:  # it is that sortie's only customer already
        return result
    points, point = points_of(path), _points(problem, result.plan, [customer])
    positions = _cheapest_insertions(points, point, problem.travel_of(flown.vehicle.type).fly_km)
    others = tuple(place.id for place in path[1:-1])

    def variants(plan: Plan) -> Iterator[Plan]:
        for at in positions:
            longer = Sortie(sortie, (*others[:at], customer, *others[at:]))
            yield replace(plan, sorties=tuple(longer if each.id == sortie else each for each in plan.sorties))

    return best_variant(problem, objective, _in_turn([variants(plan) for plan in _freed(result.plan, customer)]))


def to_new_sortie(result: Result, objective: Objective, customer: str) -> Result:
    problem, taken = result.problem, {sortie.id for sortie in result.plan.sorties}
    name = next(name for number in count(len(taken) + 1) if (name := f"S{number}") not in taken)
    plan = without(result.plan, {customer})
    plan = plan if plan.routes else _with_route(problem, plan, 1)
    plan = replace(plan, sorties=(*plan.sorties, Sortie(name, (customer,))))
    point, bases = _points(problem, plan, [customer]), []
    for route in plan.routes:
        points = _points(problem, plan, [stop.at for stop in route.stops[:-1]])
        for number, km in enumerate(problem.travel_of(problem.truck_of(route).type).fly_km(points, point).tolist()):
            if problem.settings.rules.drone_stops != "sites" or not route.stops[number].serves:
                bases.append((km, route.truck, number))

    def variants(truck: int, number: int) -> Iterator[Plan]:
        stops = plan.route(truck).stops
        for landing in (number + 1, number, number + 2):
            for turn in dict.fromkeys([len(stops[number].actions), 0]) if landing < len(stops) else ():
                away = with_action(stops, number, turn, Action("launch", name))
                back = with_action(away, landing, len(away[landing].actions), Action("recover", name))
                yield with_stops(plan, truck, back)

    nearest = sorted(bases)[:NEAREST_STOPS]
    return best_variant(problem, objective, _in_turn([variants(truck, number) for _, truck, number in nearest]))


def _cheapest_insertions(path: Floats, point: Floats, length: Callable[[Floats, Floats], Floats]) -> list[int]:
    """Sorts the legs of a path by how much longer each gets when it passes through the point."""
    legs = (path[:-1], point), (point, path[1:]), (path[:-1], path[1:])
    there, onwards, direct = (finite(length(*leg)) for leg in legs)
    return [int(at) for at in np.argsort(there + onwards - direct, kind="stable")]


def _freed(plan: Plan, customer: str) -> list[Plan]:
    """Takes the customer out. If drones use its stop, their work can move either way, which gives two plans."""
    back, onwards = without(plan, {customer}), without(plan, {customer}, onwards=True)
    return [back] if back == onwards else [back, onwards]


def _with_route(problem: Problem, plan: Plan, truck: int) -> Plan:
    if any(route.truck == truck for route in plan.routes):
        return plan
    truck_type = problem.first_type
    new = Route((Stop(truck_type.depot.id), Stop(truck_type.end_depot.id)), truck=truck, type=truck_type.name)
    return replace(plan, routes=tuple(sorted([*plan.routes, new], key=lambda route: route.truck)))


def _points(problem: Problem, plan: Plan, ids: Sequence[str]) -> Floats:
    sites = {site.id: site for site in plan.sites}
    return points_of(sites.get(name) or problem.places.by_id[name] for name in ids)


def _in_turn(sources: list[Iterator[Plan]]) -> Iterator[Plan]:
    while sources:
        source = sources.pop(0)
        if plan := next(source, None):
            yield plan
            sources.append(source)


@dataclass(frozen=True)
class FlightTried:
    sortie: str | None  # None: one of its own
    result: Result
    newly_broken: tuple[BrokenRule, ...]


def flights_tried(result: Result, objective: Objective, customer: str) -> list[FlightTried]:
    """Tries the customer in the nearest sorties and in a new one, and lists the best first, unless it can never fly."""
    problem = result.problem
    place = problem.places.by_id[customer]
    if why_not_flyable(problem, place):
        return []
    flown = [(sortie.id, each) for sortie in result.sorties for each in sortie.customers]
    km = problem.travel_of(problem.first_type).fly_km(points_of(each for _, each in flown), points_of([place]))
    nearest = list(dict.fromkeys(flown[index][0] for index in np.argsort(km, kind="stable")))[:NEAREST_SORTIES]
    results: dict[str | None, Result] = {name: to_sortie(result, objective, customer, name) for name in nearest}
    results[None] = to_new_sortie(result, objective, customer)
    known = {(rule.rule, rule.where) for rule in result.broken}
    tried = [
        FlightTried(name, each, tuple(rule for rule in each.broken if (rule.rule, rule.where) not in known))
        for name, each in results.items()
    ]
    return sorted(tried, key=lambda each: (bool(each.newly_broken), each.result.rank(objective)))
