"""The best plan of a tiny problem, found by trying every plan. It shares no code with any solver.

The truck stops only at places of the table, and at each site at most MOST_SITE_VISITS times in a route. So with
`drone_stops = "anywhere"` the answer is a legal plan, but a plan that adds a site may beat it.

Trucks do not affect each other, so each set of customers gets its own list of routes: those that no other route beats
in both end and cost. The arithmetic here only skips hopeless routes and finds the delays; `evaluate` has the last word.
"""

import math
import random
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

from tdr.evaluate import Result, evaluate
from tdr.model import TOLERANCE, Action, Objective, Plan, Route, Sortie, Stop
from tdr.problem import Problem
from tdr.travel import points_of
from tests.random_problems import random_problem

MOST_CUSTOMERS, MOST_SITES, MOST_SITE_VISITS = 4, 1, 2
NOISE = 1e-9
REASON = "No legal plan serves it as well as the others."


def tiny_problem(seed: int, customers: int | None = None) -> Problem:
    """A random problem of 1 to 3 customers, whose true optimum `best_plan` finds."""
    problem = random_problem(seed, customers or random.Random(f"size {seed}").choice([1, 2, 2, 3, 3, 3]))
    places = problem.places
    problem = replace(
        problem, places=replace(places, rows=(places.depot, *places.customers, *places.sites[:MOST_SITES]))
    )
    anywhere = problem.settings.rules.drone_stops == "anywhere"
    return problem.changed({"rules.drone_stops": "listed"}) if anywhere else problem


def best_plan(problem: Problem, objective: Objective) -> Result:
    """The first of all plans by `Result.rank`. It is always legal, if need be by leaving customers unserved."""
    if len(problem.places.customers) > MOST_CUSTOMERS or len(problem.places.sites) > MOST_SITES:
        raise ValueError(f"Brute force takes at most {MOST_CUSTOMERS} customers and {MOST_SITES} site.")
    return min(_fullest_plans(problem), key=lambda result: result.rank(objective))


@lru_cache(maxsize=8)  # the three objectives choose from the same plans
def _fullest_plans(problem):
    names = [customer.id for customer in problem.places.customers]
    routes_for = cache(_Routes(problem).unbeaten)
    for size in range(len(names), 0, -1):
        results = [
            evaluate(problem, _joined(problem, [route.plan for route in routes]))
            for served in combinations(names, size)
            for shares in _partitions(served)
            if len(shares) <= problem.settings.truck.count
            for routes in product(*map(routes_for, shares))
        ]
        if results:
            return results
    return [evaluate(problem, _joined(problem, []))]


def _joined(problem, plans):
    """The routes of these plans as one plan, which lists everyone else as unserved."""
    routes = tuple(route for plan in plans for route in plan.routes)
    sorties = tuple(sortie for plan in plans for sortie in plan.sorties)
    served = {stop.at for route in routes for stop in route.stops}.union(*(sortie.customers for sortie in sorties))
    return Plan(routes, sorties, unserved={c.id: REASON for c in problem.places.customers if c.id not in served})


def _partitions(names):
    """Every way to split the names into groups."""
    if not names:
        yield ()
        return
    for groups in _partitions(names[1:]):
        yield ((names[0],), *groups)
        for index, group in enumerate(groups):
            yield (*groups[:index], (names[0], *group), *groups[index + 1 :])


@dataclass(frozen=True)
class _Flight:
    """A drone that leaves at t is back at max(t + working_min, back_from_min), if t is at most leave_by_min."""

    sortie: Sortie
    launch_stop: int
    recovery_stop: int
    working_min: float
    back_from_min: float
    leave_by_min: float


class _Routes:
    """All that one truck can do."""

    def __init__(self, problem):
        self.problem, self.places = problem, problem.places.by_id
        self.truck, self.drone, self.rules = problem.settings.truck, problem.settings.drone, problem.settings.rules
        points, pairs = points_of(problem.places.rows), list(product(self.places, repeat=2))
        self.drive_min = dict(zip(pairs, problem.travel.drive(points[:, None], points[None])[1].flat, strict=True))
        self.fly_km = dict(zip(pairs, problem.travel.fly_km(points[:, None], points[None]).flat, strict=True))
        self.window = {name: problem.window_min(place) for name, place in self.places.items()}
        opens_min, self.closes_min = self.window[problem.places.depot.id]
        self.opens_min = max(opens_min, 0.0)

    def unbeaten(self, names):
        """The results of the legal routes that serve just these customers, less those beaten in both end and cost."""
        kept = []

        def hopeless(end_min, route_min, other_cost):
            cost = other_cost + self.truck.wage_per_h * route_min / 60
            return (
                end_min > self.closes_min + TOLERANCE
                or route_min > 60 * self.truck.shift_h + TOLERANCE
                or any(kept_min <= end_min + NOISE and kept_cost <= cost + NOISE for kept_min, kept_cost, _ in kept)
            )

        for stops, flights in self._layouts(names):
            least_min, other_cost = self._without_waiting(stops, flights)
            for steps in self._orders(stops, flights):
                if hopeless(self.opens_min + least_min, least_min, other_cost):
                    break
                times = self._timetable(stops, steps)
                if times is None or hopeless(times[-1], times[-1] - times[0], other_cost):
                    continue
                result = evaluate(self.problem, self._plan(stops, flights, steps, times))
                if result.legal:
                    end_min, cost = 60 * result.time_h, result.cost
                    kept = [old for old in kept if old[0] < end_min or old[1] < cost] + [(end_min, cost, result)]
        return [result for _, _, result in kept]

    def _layouts(self, names):
        """Each (stops, flights): who goes by truck and in which order, and who flies from where to where."""
        customers = [self.places[name] for name in names]
        heaviest_kg = max(sum(c.delivery_kg for c in customers), sum(c.pickup_kg for c in customers))
        if heaviest_kg > self.truck.capacity_kg + TOLERANCE:
            return
        for size in range(len(names) + 1):
            for flown in combinations(names, size):
                if any(c.vehicle == ("truck" if c.id in flown else "drone") for c in customers):
                    continue
                for stops, groups in product(self._tours([n for n in names if n not in flown]), _partitions(flown)):
                    for flights in product(*(self._flights(stops, group) for group in groups)):
                        if len({stops[flight.launch_stop] for flight in flights}) <= self.rules.max_launch_stops:
                            yield stops, flights

    def _tours(self, driven):
        depot = self.problem.places.depot.id
        for visits in range(MOST_SITE_VISITS + 1 if self.problem.places.sites else 1):
            for order in dict.fromkeys(
                permutations([*driven, *[site.id for site in self.problem.places.sites] * visits])
            ):
                if all(here != there for here, there in pairwise(order)):  # twice in a row is one visit
                    yield depot, *order, depot

    def _flights(self, stops, group):
        usable = [
            index
            for index, name in enumerate(stops)
            if self.rules.drone_stops != "sites" or self.places[name].type != "customer"
        ]
        for first, last in combinations_with_replacement(usable, 2):
            returns = stops[first] == stops[last] and (first, last) != (0, len(stops) - 1)
            if last - first > self.rules.max_span or (returns and not self.rules.same_stop):
                continue
            for order in permutations(group):
                if timing := self._fly(stops[first], order, stops[last]):
                    yield _Flight(Sortie("+".join(order), order), first, last, *timing)

    def _fly(self, origin, order, target):
        """The three times of a _Flight, or None if no drone can fly it."""
        drone, customers = self.drone, [self.places[name] for name in order]
        load_kg = sum(customer.delivery_kg for customer in customers)
        peak_kg = load_kg + (sum(customer.pickup_kg for customer in customers) if self.rules.load == "total" else 0)
        battery, working_min, from_min, leave_by_min = 0.0, 0.0, -math.inf, math.inf
        for leg, customer in zip(pairwise([origin, *order, target]), [*customers, None], strict=True):
            battery += self.fly_km[leg] / drone.reach_km(load_kg)
            leg_min = 60 * self.fly_km[leg] / drone.speed_kmh
            working_min, from_min = working_min + leg_min, from_min + leg_min
            if customer:
                opens_min, closes_min = self.window[customer.id]
                if from_min > closes_min + TOLERANCE:
                    return None
                leave_by_min = min(leave_by_min, closes_min - working_min)
                working_min, from_min = working_min + drone.service_min, max(from_min, opens_min) + drone.service_min
                load_kg += customer.pickup_kg - customer.delivery_kg
                peak_kg = max(peak_kg, load_kg)
        excess = max(
            peak_kg - drone.payload_kg,
            battery - (1 - drone.reserve),
            working_min - drone.usable_min,
            len(order) - self.rules.max_parcels,
        )
        return None if excess > TOLERANCE else (working_min, from_min, leave_by_min)

    def _without_waiting(self, stops, flights):
        """The least that the route can take in any order of actions, and its cost apart from the wage."""
        truck, drone = self.truck, self.drone
        legs_min = [self.drive_min[leg] for leg in pairwise(stops)]
        handling_min = drone.launch_min + drone.recover_min
        busy_min = sum(legs_min) + handling_min * len(flights)
        busy_min += sum(self._work_min("serve", name) for name in stops if self.places[name].type == "customer")
        by_air_min = [
            sum(legs_min[: flight.launch_stop] + legs_min[flight.recovery_stop :]) + flight.working_min + handling_min
            for flight in flights
        ]
        cost = truck.dispatch_cost + truck.cost_per_min * sum(legs_min)
        cost += sum(drone.dispatch_cost + drone.cost_per_min * flight.working_min for flight in flights)
        return max([busy_min, *by_air_min]), cost

    def _work_min(self, do, at):
        if do == "serve":
            return self.problem.first_type.service_min(self.places[at])
        return self.drone.launch_min if do == "launch" else self.drone.recover_min

    def _orders(self, stops, flights):
        """Each order of the steps (stop, what to do, flight) in which no drone is missing."""

        def extend(done, left, away):
            if not left:
                yield done
            for index, step in enumerate(left):
                stop, do, flight = step
                if stop > left[0][0]:
                    break
                if (do == "launch" and away == self.drone.count) or (
                    do == "recover" and (flight.launch_stop, "launch", flight) in left
                ):
                    continue
                rest = left[:index] + left[index + 1 :]
                yield from extend([*done, step], rest, away + (do == "launch") - (do == "recover"))

        steps = [(flight.launch_stop, "launch", flight) for flight in flights]
        steps += [(stop, "serve", None) for stop, name in enumerate(stops) if self.places[name].type == "customer"]
        steps += [(flight.recovery_stop, "recover", flight) for flight in flights]
        return extend([], sorted(steps, key=lambda step: step[0]), 0)

    def _timetable(self, stops, steps):
        """When the route begins, each step starts and the route ends; None if no delay makes this order legal.

        The end is the earliest possible, and the beginning the latest that keeps that end. Beginning later still moves
        the end by as much, so it saves no wage: this timetable is best for every objective and any number of trucks.
        """
        end, zero = len(steps) + 1, len(steps) + 2  # event 0 is the beginning, and `zero` is the settings' start
        gaps = [(zero, 0, self.opens_min), (end, zero, -self.closes_min)]  # (a, b, g): b is at least g after a
        here, work_min, launches = 0, 0.0, {}
        for event, (stop, do, flight) in enumerate([*steps, (len(stops) - 1, "end", None)], 1):
            gaps.append(
                (event - 1, event, work_min + sum(self.drive_min[leg] for leg in pairwise(stops[here : stop + 1])))
            )
            here, work_min = stop, self._work_min(do, stops[stop])
            if do == "serve":
                opens_min, closes_min = self.window[stops[stop]]
                gaps += [(zero, event, opens_min), (event, zero, -closes_min)]
            elif do == "launch":
                launches[flight.sortie.id] = event
                gaps.append((event, zero, work_min - flight.leave_by_min))
                gaps.append((zero, event, flight.back_from_min - self.drone.usable_min - work_min))
            elif do == "recover":
                launch, launch_min = launches[flight.sortie.id], self.drone.launch_min
                gaps += [(launch, event, launch_min + flight.working_min), (zero, event, flight.back_from_min)]
                if self.rules.hover:
                    gaps.append((event, launch, -launch_min - self.drone.usable_min))
        gaps = [gap for gap in gaps if gap[2] > -math.inf]
        earliest = _longest_paths(gaps, zero)
        if earliest is None:
            return None
        backwards = [(b, a, gap) for a, b, gap in reversed([*gaps, (end, zero, -earliest[end])])]
        begin_min = -_longest_paths(backwards, zero)[0]
        return _longest_paths([(zero, 0, begin_min), *gaps], zero)[:zero]

    def _plan(self, stops, flights, steps, times):
        actions = [[] for _ in stops]
        for (stop, do, flight), start_min in zip(steps, times[1:-1], strict=True):
            actions[stop].append(Action(do, flight and flight.sortie.id, float(start_min) if do == "launch" else None))
        route = [Stop(name, tuple(todo)) for name, todo in zip(stops, actions, strict=True)]
        route[0] = replace(route[0], not_before_min=float(times[0]))
        return _joined(self.problem, [Plan((Route(tuple(route)),), tuple(flight.sortie for flight in flights))])


def _longest_paths(gaps, zero):
    """Bellman and Ford's earliest time of events 0 to `zero`, or None if the gaps contradict each other."""
    times = [-math.inf] * zero + [0.0]
    for _ in range(zero + 2):
        settled = True
        for before, after, gap in gaps:
            if times[before] + gap > times[after] + NOISE:
                times[after], settled = times[before] + gap, False
        if settled:
            return times
        if times[zero] > 0:
            break
    return None
