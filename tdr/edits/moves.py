"""Giving a customer to a truck or to a sortie, at the best place there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from tdr.edits.variants import best_way
from tdr.edits.removal import without
from tdr.edits.routes import with_action, with_stops
from tdr.evaluate import Result
from tdr.evaluate.access import finite
from tdr.model import Action, Objective, Plan, Route, Sortie, Stop
from tdr.problem import Problem
from tdr.travel import Floats, points_of

NEAREST_STOPS = 4  # from which a new sortie is tried


def to_truck(result: Result, objective: Objective, customer: str, truck: int) -> Result:
    """The truck after the last one in use starts a new route."""
    problem = result.problem

    def ways(plan: Plan) -> Iterator[Plan]:
        plan = _with_route(problem, plan, truck)
        stops = plan.routes[truck - 1].stops
        points, point = _points(problem, plan, [stop.at for stop in stops]), _points(problem, plan, [customer])
        legs = ((points[:-1], point), (point, points[1:]), (points[:-1], points[1:]))
        there_min, onwards_min, direct_min = (finite(problem.travel.drive(*leg)[1]) for leg in legs)
        for at in (np.argsort(there_min + onwards_min - direct_min, kind="stable") + 1).tolist():
            yield with_stops(plan, truck, [*stops[:at], Stop(customer, (Action("serve"),)), *stops[at:]])

    return best_way(problem, objective, _in_turn([ways(plan) for plan in _freed(result.plan, customer)]))


def to_sortie(result: Result, objective: Objective, customer: str, sortie: str) -> Result:
    problem = result.problem
    legs = next(each for each in result.sorties if each.id == sortie).legs
    path = [legs[0].origin, *(leg.target for leg in legs[:-1] if leg.target.id != customer), legs[-1].target]
    if len(path) == 2:  # it is that sortie's only customer already
        return result
    points, point = points_of(path), _points(problem, result.plan, [customer])
    ends = ((points[:-1], point), (point, points[1:]), (points[:-1], points[1:]))
    there_km, onwards_km, direct_km = (finite(problem.travel.fly_km(*leg)) for leg in ends)
    detours_km = there_km + onwards_km - direct_km
    others = tuple(place.id for place in path[1:-1])

    def ways(plan: Plan) -> Iterator[Plan]:
        for at in np.argsort(detours_km, kind="stable").tolist():
            longer = Sortie(sortie, (*others[:at], customer, *others[at:]))
            yield replace(plan, sorties=tuple(longer if each.id == sortie else each for each in plan.sorties))

    return best_way(problem, objective, _in_turn([ways(plan) for plan in _freed(result.plan, customer)]))


def to_new_sortie(result: Result, objective: Objective, customer: str) -> Result:
    problem, taken = result.problem, {sortie.id for sortie in result.plan.sorties}
    name = next(name for number in count(len(taken) + 1) if (name := f"S{number}") not in taken)
    plan = _with_route(problem, without(result.plan, {customer}), 1)
    plan = replace(plan, sorties=(*plan.sorties, Sortie(name, (customer,))))
    bases = [
        (truck, number, stop.at)
        for truck, route in enumerate(plan.routes, 1)
        for number, stop in enumerate(route.stops[:-1])
        if problem.settings.rules.drone_stops != "sites" or all(action.do != "serve" for action in stop.actions)
    ]
    km = problem.travel.fly_km(_points(problem, plan, [at for *_, at in bases]), _points(problem, plan, [customer]))

    def ways(truck: int, number: int) -> Iterator[Plan]:
        stops = plan.routes[truck - 1].stops
        for landing in (number + 1, number, number + 2):
            for turn in dict.fromkeys([len(stops[number].actions), 0]) if landing < len(stops) else ():
                away = with_action(stops, number, turn, Action("launch", name))
                back = with_action(away, landing, len(away[landing].actions), Action("recover", name))
                yield with_stops(plan, truck, back)

    nearest = np.argsort(km, kind="stable")[:NEAREST_STOPS].tolist()
    return best_way(problem, objective, _in_turn([ways(*bases[index][:2]) for index in nearest]))


def _freed(plan: Plan, customer: str) -> list[Plan]:
    """The plan without the customer: in two ways, if drones use its stop."""
    back, onwards = without(plan, {customer}), without(plan, {customer}, onwards=True)
    return [back] if back == onwards else [back, onwards]


def _with_route(problem: Problem, plan: Plan, truck: int) -> Plan:
    depot = Stop(problem.places.depot.id)
    return plan if truck <= len(plan.routes) else replace(plan, routes=(*plan.routes, Route((depot, depot))))


def _points(problem: Problem, plan: Plan, ids: Sequence[str]) -> Floats:
    sites = {site.id: site for site in plan.sites}
    return points_of(sites.get(name) or problem.places.by_id[name] for name in ids)


def _in_turn(sources: list[Iterator[Plan]]) -> Iterator[Plan]:
    while sources:
        source = sources.pop(0)
        if plan := next(source, None):
            yield plan
            sources.append(source)
