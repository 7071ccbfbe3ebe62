"""The rules, checked on a timed plan. docs/model.md states them."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tdr.evaluate.records import BrokenRule, RouteResult, SortieResult, Span
from tdr.model import TOLERANCE, Place, Plan, Route, format_clock
from tdr.problem import Problem

Broken = Iterator[BrokenRule]


def broken(problem: Problem, plan: Plan, routes: Sequence[RouteResult]) -> Broken:
    yield from _coverage(problem, plan, routes)
    yield from _at_most("fleet", "plan", "The number of trucks", len(routes), problem.settings.truck.count)
    for route, timed in zip(plan.routes, routes, strict=True):
        yield from _route(problem, timed)
        yield from _drones_away(problem, route, timed)
        yield from _services(problem, timed.timeline, "truck")
        for sortie in timed.sorties:
            yield from _flight(problem, sortie)
            yield from _ends(problem, sortie, last_stop=len(timed.stops) - 1)
            yield from _services(problem, sortie.timeline, "drone")


def _at_most(
    rule: str, where: str, subject: str, value: float, limit: float, unit: str = "", scale: float = 1
) -> Broken:
    """The tolerance applies to the values as given; `scale` only turns them into the unit shown."""
    if value > limit + TOLERANCE:
        shown, allowed, excess = (f"{scale * number:.5g}{unit}" for number in (value, limit, value - limit))
        yield BrokenRule(rule, where, f"{subject} is {shown}: {excess} over the limit of {allowed}.", value - limit)


def _coverage(problem: Problem, plan: Plan, routes: Sequence[RouteResult]) -> Broken:
    timelines = [route.timeline for route in routes]
    timelines += [sortie.timeline for route in routes for sortie in route.sorties]
    served = Counter(span.at for timeline in timelines for span in timeline if span.activity == "serve")
    for name in (customer.id for customer in problem.places.customers):
        if name not in plan.unserved and served[name] != 1:
            yield BrokenRule("coverage", name, f'Customer "{name}" is served {served[name]} times, not once.')
        elif name in plan.unserved and served[name]:
            yield BrokenRule("coverage", name, f'Customer "{name}" is served, but also listed as unserved.')
        elif name in plan.unserved and not plan.unserved[name].strip():
            yield BrokenRule("coverage", name, f'Customer "{name}" is listed as unserved without a reason.')


def _route(problem: Problem, route: RouteResult) -> Broken:
    truck, where, owner = problem.settings.truck, f"truck {route.truck}", f"Truck {route.truck}'s"
    launch_places = {stop.place.id for stop in route.stops if stop.launched}
    most_places = problem.settings.rules.max_launch_stops
    yield from _at_most("launch_stops", where, f"{owner} number of launch stops", len(launch_places), most_places)
    yield from _at_most("capacity", where, f"{owner} peak load", route.peak_load_kg, truck.capacity_kg, " kg")
    yield from _at_most(
        "shift", where, f"{owner} route time", route.end_min - route.begin_min, 60 * truck.shift_h, " min"
    )
    yield from _in_time(problem, problem.places.depot, route.end_min, f"Truck {route.truck} finishes at the depot")


def _drones_away(problem: Problem, route: Route, timed: RouteResult) -> Broken:
    away = 0
    for span in timed.timeline:
        away += (span.activity == "launch") - (span.activity == "recover")
        if span.activity == "launch":
            fit = problem.settings.drone.count - sum(since <= span.start_min for since in route.grounded_min)
            yield from _at_most(
                "drones", str(span.sortie), f'With sortie "{span.sortie}", the number of drones away', away, fit
            )


def _services(problem: Problem, timeline: Sequence[Span], vehicle: str) -> Broken:
    for span in timeline:
        customer = problem.places.by_id.get(span.at)
        if span.activity != "serve" or customer is None:
            continue
        if customer.vehicle not in ("any", vehicle):
            message = f'Customer "{customer.id}" must go by {customer.vehicle}, but goes by {vehicle}.'
            yield BrokenRule("vehicle", customer.id, message)
        yield from _in_time(problem, customer, span.start_min, f'Customer "{customer.id}" is served')


def _in_time(problem: Problem, place: Place, time_min: float, event: str) -> Broken:
    closes_min = problem.window_min(place)[1]
    if time_min > closes_min + TOLERANCE:
        when, closes = (format_clock(problem.settings.truck.start_min + minutes) for minutes in (time_min, closes_min))
        late_min = time_min - closes_min
        yield BrokenRule(
            "time_window", place.id, f"{event} at {when}: {late_min:.4g} min after it closes at {closes}.", late_min
        )


def _flight(problem: Problem, sortie: SortieResult) -> Broken:
    drone, rules, name = problem.settings.drone, problem.settings.rules, sortie.id
    of = f'of sortie "{name}"'
    if rules.load == "total":  # never less than the load on any leg
        total_kg = sum(customer.delivery_kg + customer.pickup_kg for customer in sortie.customers)
        yield from _at_most(
            "payload", name, f"The total of deliveries and pickups {of}", total_kg, drone.payload_kg, " kg"
        )
    else:
        yield from _at_most("payload", name, f"The peak load {of}", sortie.peak_load_kg, drone.payload_kg, " kg")
    yield from _at_most("range", name, f"The battery use {of}", sortie.battery_share, 1 - drone.reserve, "%", scale=100)
    yield from _at_most("endurance", name, f"The time in the air {of}", sortie.airborne_min, drone.usable_min, " min")
    yield from _at_most("parcels", name, f"The number of customers {of}", len(sortie.customers), rules.max_parcels)
    if not sortie.customers:
        yield BrokenRule("parcels", name, f'Sortie "{name}" has no customer.')


def _ends(problem: Problem, sortie: SortieResult, last_stop: int) -> Broken:
    rules, name = problem.settings.rules, sortie.id
    origin, target = sortie.legs[0].origin, sortie.legs[-1].target
    span = sortie.recovery_stop - sortie.launch_stop
    yield from _at_most(
        "span", name, f'The number of stops from launch to recovery of sortie "{name}"', span, rules.max_span
    )
    if not rules.same_stop and origin.id == target.id and (sortie.launch_stop, sortie.recovery_stop) != (0, last_stop):
        yield BrokenRule("same_stop", name, f'Sortie "{name}" returns to "{origin.id}", the place that it left.')
    for place in {origin.id: origin, target.id: target}.values():
        if rules.drone_stops != "anywhere" and place.id not in problem.places.by_id:
            yield BrokenRule("drone_stop", place.id, f'Sortie "{name}" uses "{place.id}", which is not in the table.')
        elif rules.drone_stops == "sites" and place.type == "customer":
            message = f'Sortie "{name}" uses customer "{place.id}", but drones may use only the depot and the sites.'
            yield BrokenRule("drone_stop", place.id, message)
