"""Checks the rules on a plan that has been timed. docs/model.md states them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from tdr.evaluate import limits
from tdr.evaluate.access import access_of
from tdr.evaluate.obstacles import obstructed
from tdr.evaluate.records import BrokenRule, RouteResult, SortieResult, Span
from tdr.language import phrase
from tdr.model import TOLERANCE, Place, Plan, Route
from tdr.problem import Problem

Broken = Iterator[BrokenRule]


def broken(problem: Problem, plan: Plan, routes: Sequence[RouteResult]) -> Broken:
    yield from _coverage(problem, plan, routes)
    for truck_type in problem.fleet:
        used = sum(route.vehicle.type is truck_type for route in routes)
        yield from limits.FLEET.check("plan", used, truck_type.count)
    access_for = cache(partial(access_of, problem, plan.sites))
    has_obstacles = problem.roads is not None or problem.avoided_zones
    for route, timed in zip(plan.routes, routes, strict=True):
        on_the_way = obstructed(problem, access_for(timed.vehicle.type), timed) if has_obstacles else ()
        yield from (replace(rule, truck=timed.truck) for rule in (*on_the_way, *_work(problem, route, timed)))


def _work(problem: Problem, route: Route, timed: RouteResult) -> Broken:
    yield from _route(problem, timed)
    yield from _drones_away(route, timed)
    yield from _services(problem, timed.timeline)
    for sortie in timed.sorties:
        yield from _flight(problem, sortie)
        yield from _ends(problem, sortie, last_stop=len(timed.stops) - 1)
        yield from _services(problem, sortie.timeline)


def _coverage(problem: Problem, plan: Plan, routes: Sequence[RouteResult]) -> Broken:
    served = Counter(span.at for route in routes for span in route.spans if span.activity == "serve")
    for name in (customer.id for customer in problem.places.customers):
        if name not in plan.unserved and served[name] != 1:
            message = phrase('Customer "{name}" is served {times} times, not once.', name=name, times=served[name])
        elif name in plan.unserved and served[name]:
            message = phrase('Customer "{name}" is served, but also listed as unserved.', name=name)
        elif name in plan.unserved and not plan.unserved[name].strip():
            message = phrase('Customer "{name}" is listed as unserved without a reason.', name=name)
        else:
            continue
        yield BrokenRule("coverage", name, message)


def _route(problem: Problem, route: RouteResult) -> Broken:
    truck = route.vehicle.type.figures
    launch_places = {stop.place.id for stop in route.stops if stop.launched}
    yield from limits.LAUNCH_STOPS.check(route.truck, len(launch_places), problem.settings.rules.max_launch_stops)
    yield from limits.CAPACITY.check(route.truck, route.peak_load_kg, truck.capacity_kg)
    yield from limits.SHIFT.check(route.truck, route.end_min - route.begin_min, 60 * truck.shift_h)
    yield from _in_time(problem, route.vehicle.type.end_depot, route.end_min, route.truck)


def _drones_away(route: Route, timed: RouteResult) -> Broken:
    away = 0
    for span in timed.timeline:
        away += (span.activity == "launch") - (span.activity == "recover")
        if span.activity == "launch":
            fit = timed.vehicle.type.drone.count - sum(since <= span.start_min for since in route.grounded_min)
            yield from limits.DRONES.check(str(span.sortie), away, fit)


def _services(problem: Problem, timeline: Sequence[Span]) -> Broken:
    for span in timeline:
        customer = problem.places.by_id.get(span.at)
        if span.activity != "serve" or customer is None:
            continue
        name = customer.id
        if customer.vehicle == "drone" and not span.by.drone:
            yield BrokenRule("vehicle", name, phrase('Customer "{id}" must go by drone, but goes by truck.', id=name))
        elif customer.vehicle == "truck" and span.by.drone:
            yield BrokenRule("vehicle", name, phrase('Customer "{id}" must go by truck, but goes by drone.', id=name))
        yield from _in_time(problem, customer, span.start_min)


def _in_time(problem: Problem, place: Place, time_min: float, finishing_truck: int | None = None) -> Broken:
    closes_min = problem.window_min(place)[1]
    if time_min > closes_min + TOLERANCE:
        when, closes, late_min = problem.clock(time_min), problem.clock(closes_min), time_min - closes_min
        late = phrase("{late_min:.4g} min after it closes at {closes}", late_min=late_min, closes=closes)
        if finishing_truck:
            message = phrase(
                "Truck {truck} finishes at the depot at {when}: {late}.", truck=finishing_truck, when=when, late=late
            )
        else:
            message = phrase('Customer "{id}" is served at {when}: {late}.', id=place.id, when=when, late=late)
        yield BrokenRule("time_window", place.id, message, late_min)


def _flight(problem: Problem, sortie: SortieResult) -> Broken:
    drone, rules, name = sortie.vehicle.type.drone, problem.settings.rules, sortie.id
    if rules.load == "total":  # never less than the load on any leg
        total_kg = sum(customer.delivery_kg + customer.pickup_kg for customer in sortie.customers)
        yield from limits.TOTAL_LOAD.check(name, total_kg, drone.payload_kg)
    else:
        yield from limits.PEAK_LOAD.check(name, sortie.peak_load_kg, drone.payload_kg)
    yield from limits.RANGE.check(name, sortie.battery_share, 1 - drone.reserve)
    yield from limits.ENDURANCE.check(name, sortie.airborne_min, drone.usable_min)
    yield from limits.PARCELS.check(name, len(sortie.customers), rules.max_parcels)
    if not sortie.customers:
        yield BrokenRule("parcels", name, phrase('Sortie "{name}" has no customer.', name=name))


def _ends(problem: Problem, sortie: SortieResult, last_stop: int) -> Broken:
    rules, name = problem.settings.rules, sortie.id
    origin, target = sortie.legs[0].origin, sortie.legs[-1].target
    yield from limits.SPAN.check(name, sortie.recovery_stop - sortie.launch_stop, rules.max_span)
    if not rules.same_stop and origin.id == target.id and (sortie.launch_stop, sortie.recovery_stop) != (0, last_stop):
        message = phrase('Sortie "{name}" returns to "{at}", the place that it left.', name=name, at=origin.id)
        yield BrokenRule("same_stop", name, message)
    for place in {origin.id: origin, target.id: target}.values():
        if rules.drone_stops != "anywhere" and place.id not in problem.places.by_id:
            message = phrase('Sortie "{name}" uses "{id}", which is not in the table.', name=name, id=place.id)
            yield BrokenRule("drone_stop", place.id, message)
        elif rules.drone_stops == "sites" and place.type == "customer":
            message = phrase(
                'Sortie "{name}" uses customer "{id}", but drones may use only the depot and the sites.',
                name=name,
                id=place.id,
            )
            yield BrokenRule("drone_stop", place.id, message)
