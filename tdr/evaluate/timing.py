"""Times a route: one courier does its actions one after another, each as early as it can start."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count, pairwise
from typing import assert_never

from tdr.evaluate.records import Activity, Actor, FlightLeg, RouteResult, SortieResult, Span, StopResult
from tdr.model import Place, Plan, Route, Stop
from tdr.model.plan import NOISE_MIN
from tdr.problem import Problem
from tdr.travel import StraightTravel, points_of


def time_route(problem: Problem, plan: Plan, route: Route, places: Mapping[str, Place]) -> RouteResult:
    """Works out a route's times and loads, and checks no rule. `places` has the plan's own sites too."""
    timer = _RouteTimer(problem, plan, route, places)
    points = points_of(places[stop.at] for stop in route.stops)
    legs_km, legs_min = timer.travel.drive(points[:-1], points[1:])
    timer.work_at(route.stops[0], 0.0)
    for leg, (stop, km, minutes) in enumerate(zip(route.stops[1:], legs_km.tolist(), legs_min.tolist(), strict=True)):
        if blocked := minutes == math.inf:  # the plan is illegal, but still has figures to show
            km, minutes = map(float, timer.straight.drive(points[leg], points[leg + 1]))
        timer.courier.spend("drive", minutes, stop.at)
        timer.courier.wait_until(stop.not_before_min, stop.at)
        timer.work_at(stop, km, blocked)
    sorties = tuple(sortie for _, sortie in sorted(timer.recovered.items()))
    return RouteResult(timer.truck, tuple(timer.stops), tuple(timer.courier.spans), sorties, timer.peak_load_kg)


class _Timeline:
    """The day of a courier or a drone, which grows span by span."""

    def __init__(self, by: Actor, now_min: float) -> None:
        self.by, self.now_min = by, now_min
        self.spans: list[Span] = []

    def spend(self, activity: Activity, minutes: float, at: str, sortie: str | None = None) -> Span:
        span = Span(self.by, activity, self.now_min, self.now_min + minutes, at, sortie)
        self.spans.append(span)
        self.now_min = span.end_min
        return span

    def wait_until(self, time_min: float | None, at: str, sortie: str | None = None) -> None:
        if time_min is not None and time_min > self.now_min:
            self.spans.append(Span(self.by, "wait", self.now_min, time_min, at, sortie))
            self.now_min = time_min


@dataclass(frozen=True)
class _Away:
    """A drone that has left."""

    order: int
    drone: int
    stop: int
    launch: Span
    customers: list[Place]


class _RouteTimer:
    def __init__(self, problem: Problem, plan: Plan, route: Route, places: Mapping[str, Place]) -> None:
        self.problem, self.plan, self.places, self.grounded = problem, plan, places, route.grounded
        self.truck = problem.truck_of(route)
        self.drone, self.travel = self.truck.type.drone, problem.travel_of(self.truck.type)
        self.straight = StraightTravel(self.truck.type.figures, problem.places.geographic)
        first = route.stops[0]
        begin_min = max(0.0, problem.window_min(places[first.at])[0], first.not_before_min or 0.0)
        self.courier = _Timeline(Actor(route.truck), begin_min)
        self.stops: list[StopResult] = []
        self.away: dict[str, _Away] = {}
        self.recovered: dict[int, SortieResult] = {}  # by order of launch
        deliveries_kg = sum(places[name].delivery_kg for name in plan.customers_on(route))
        self.load_kg = self.peak_load_kg = route.cancelled_kg + deliveries_kg

    def work_at(self, stop: Stop, km: float, blocked: bool = False) -> None:
        place, arrive_min, first_span = self.places[stop.at], self.courier.now_min, len(self.courier.spans)
        for action in stop.actions:
            self.courier.wait_until(action.not_before_min, stop.at, action.sortie)
            match action.do:
                case "serve":
                    self._serve(place)
                case "launch":
                    customers = [self.places[name] for name in self.plan.customers_of(stop, action)]
                    self._launch(place, str(action.sortie), customers)
                case "recover":
                    if action.sortie in self.away:  # otherwise the `structure` rule is broken
                        self._recover(place, action.sortie)
                case _:
                    assert_never(action.do)
            self.peak_load_kg = max(self.peak_load_kg, self.load_kg)
        spans = self.courier.spans[first_span:]
        self.stops.append(
            StopResult(
                place,
                km,
                arrive_min,
                wait_min=sum(span.minutes for span in spans if span.activity == "wait"),
                work_min=sum(span.minutes for span in spans if span.activity != "wait"),
                leave_min=self.courier.now_min,
                load_kg=max(self.load_kg, 0.0),
                served=stop.serves,
                launched=tuple(str(span.sortie) for span in spans if span.activity == "launch"),
                recovered=tuple(str(span.sortie) for span in spans if span.activity == "recover"),
                blocked=blocked,
            )
        )

    def _serve(self, customer: Place) -> None:
        self.courier.wait_until(self.problem.window_min(customer)[0], customer.id)
        self.courier.spend("serve", self.truck.type.service_min(customer), customer.id)
        self.load_kg += customer.pickup_kg - customer.delivery_kg

    def _launch(self, place: Place, name: str, customers: list[Place]) -> None:
        """Sends off the drone with the lowest number that is on board and not grounded."""
        busy, now_min = {away.drone for away in self.away.values()}, self.courier.now_min
        busy.update(drone for since_min, drone in self.grounded if drone and since_min - NOISE_MIN <= now_min)
        drone = next(number for number in count(1) if number not in busy)
        launch = self.courier.spend("launch", self.drone.launch_min, place.id, name)
        self.away[name] = _Away(len(self.courier.spans), drone, len(self.stops), launch, customers)
        self.load_kg -= sum(customer.delivery_kg for customer in customers)

    def _recover(self, place: Place, name: str) -> None:
        """Times the whole flight, since only now is it known where that ends, and takes the drone in."""
        away, drone = self.away.pop(name), self.drone
        flight = _Timeline(Actor(self.truck.number, away.drone), away.launch.end_min)
        legs = self._fly(flight, name, [self.places[away.launch.at], *away.customers, place])
        leave_min, back_min = away.launch.end_min, flight.now_min
        self.courier.wait_until(back_min, place.id, name)
        flight.wait_until(self.courier.now_min, place.id, name)
        recovery = self.courier.spend("recover", drone.recover_min, place.id, name)
        self.load_kg += sum(customer.pickup_kg for customer in away.customers)
        working_min = 60 * sum(leg.km for leg in legs) / drone.speed_kmh + drone.service_min * len(away.customers)
        self.recovered[away.order] = SortieResult(
            name,
            self.truck,
            away.drone,
            launch_stop=away.stop,
            recovery_stop=len(self.stops),
            legs=tuple(legs),
            timeline=(away.launch, *flight.spans, recovery),
            leave_min=leave_min,
            back_min=back_min,
            airborne_min=(recovery.start_min if self.problem.settings.rules.hover else back_min) - leave_min,
            working_min=working_min,
            cost=drone.dispatch_cost + drone.cost_per_min * working_min,
        )

    def _fly(self, flight: _Timeline, sortie: str, path: list[Place]) -> list[FlightLeg]:
        """Adds the flight to the drone's timeline. `path` is the launch stop, the customers and the recovery stop."""
        drone, points, customers, legs = self.drone, points_of(path), path[1:-1], []
        load_kg = sum(customer.delivery_kg for customer in customers)
        legs_km = self.travel.fly_km(points[:-1], points[1:]).tolist()
        for index, (km, (origin, target)) in enumerate(zip(legs_km, pairwise(path), strict=True)):
            if blocked := km == math.inf:  # the plan is illegal, but still has figures to show
                km = float(self.straight.fly_km(points[index], points[index + 1]))
            legs.append(FlightLeg(origin, target, km, max(load_kg, 0.0), km / drone.reach_km(load_kg), blocked))
            flight.spend("fly", 60 * km / drone.speed_kmh, target.id, sortie)
            if index < len(customers):
                flight.wait_until(self.problem.window_min(target)[0], target.id, sortie)
                flight.spend("serve", drone.service_min, target.id, sortie)
                load_kg += target.pickup_kg - target.delivery_kg
        return legs
