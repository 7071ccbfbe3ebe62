"""The clock: one courier does a route's actions one after another, each as early as it can start."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from tdr.evaluate.flight import fly
from tdr.evaluate.records import Activity, RouteResult, SortieResult, Span, StopResult
from tdr.model import Place, Route, Stop
from tdr.model.plan import NOISE_MIN
from tdr.problem import Problem
from tdr.travel import StraightTravel, points_of


def time_route(
    problem: Problem, truck: int, route: Route, places: Mapping[str, Place], flights: Mapping[str, Sequence[Place]]
) -> RouteResult:
    """`flights` gives each sortie's customers. No rule is checked here."""
    points = points_of(places[stop.at] for stop in route.stops)
    legs_km, legs_min = problem.travel.drive(points[:-1], points[1:])
    courier = _Courier(problem, truck, route, places, flights)
    courier.work_at(route.stops[0], 0.0)
    for leg, (stop, km, minutes) in enumerate(zip(route.stops[1:], legs_km.tolist(), legs_min.tolist(), strict=True)):
        if blocked := minutes == math.inf:  # the plan is illegal, but still has figures to show
            straight = StraightTravel(problem.settings.truck, problem.places.geographic)
            km, minutes = map(float, straight.drive(points[leg], points[leg + 1]))
        courier.spend("drive", minutes, stop.at)
        courier.wait_until(stop.not_before_min, stop.at)
        courier.work_at(stop, km, blocked)
    sorties = tuple(sortie for _, sortie in sorted(courier.recovered.items()))
    return RouteResult(truck, tuple(courier.stops), tuple(courier.timeline), sorties, courier.peak_load_kg)


@dataclass(frozen=True)
class _Away:
    """A drone that has left."""

    order: int
    drone: int
    stop: int
    place: Place
    launch: Span


class _Courier:
    def __init__(
        self,
        problem: Problem,
        truck: int,
        route: Route,
        places: Mapping[str, Place],
        flights: Mapping[str, Sequence[Place]],
    ) -> None:
        self.problem, self.truck, self.places, self.flights = problem, truck, places, flights
        first, self.grounded = route.stops[0], route.grounded
        self.now_min = max(0.0, problem.window_min(places[first.at])[0], first.not_before_min or 0.0)
        self.timeline: list[Span] = []
        self.stops: list[StopResult] = []
        self.away: dict[str, _Away] = {}
        self.recovered: dict[int, SortieResult] = {}  # by order of launch
        self.load_kg = self.peak_load_kg = route.cancelled_kg + sum(
            customer.delivery_kg
            for stop in route.stops
            for action in stop.actions
            if action.do != "recover"
            for customer in ([places[stop.at]] if action.do == "serve" else flights[str(action.sortie)])
        )

    def spend(self, activity: Activity, minutes: float, at: str, sortie: str | None = None) -> Span:
        span = Span(activity, self.now_min, self.now_min + minutes, at, sortie)
        self.timeline.append(span)
        self.now_min = span.end_min
        return span

    def wait_until(self, time_min: float | None, at: str, sortie: str | None = None) -> None:
        if time_min is not None and time_min > self.now_min:
            self.timeline.append(Span("wait", self.now_min, time_min, at, sortie))
            self.now_min = time_min

    def work_at(self, stop: Stop, km: float, blocked: bool = False) -> None:
        place, arrive_min, first_span = self.places[stop.at], self.now_min, len(self.timeline)
        for action in stop.actions:
            self.wait_until(action.not_before_min, stop.at, action.sortie)
            if action.do == "serve":
                self._serve(place)
            elif action.do == "launch":
                self._launch(place, str(action.sortie))
            elif action.sortie in self.away:
                self._recover(place, action.sortie)
            self.peak_load_kg = max(self.peak_load_kg, self.load_kg)
        spans = self.timeline[first_span:]
        self.stops.append(
            StopResult(
                place,
                km,
                arrive_min,
                wait_min=sum(span.end_min - span.start_min for span in spans if span.activity == "wait"),
                work_min=sum(span.end_min - span.start_min for span in spans if span.activity != "wait"),
                leave_min=self.now_min,
                load_kg=max(self.load_kg, 0.0),
                served=any(span.activity == "serve" for span in spans),
                launched=tuple(str(span.sortie) for span in spans if span.activity == "launch"),
                recovered=tuple(str(span.sortie) for span in spans if span.activity == "recover"),
                blocked=blocked,
            )
        )

    def _serve(self, customer: Place) -> None:
        self.wait_until(self.problem.window_min(customer)[0], customer.id)
        self.spend("serve", self.problem.truck_service_min(customer), customer.id)
        self.load_kg += customer.pickup_kg - customer.delivery_kg

    def _launch(self, place: Place, name: str) -> None:
        busy = {away.drone for away in self.away.values()}
        busy.update(drone for since_min, drone in self.grounded if drone and since_min - NOISE_MIN <= self.now_min)
        drone = next(number for number in count(1) if number not in busy)
        launch = self.spend("launch", self.problem.settings.drone.launch_min, place.id, name)
        self.away[name] = _Away(len(self.timeline), drone, len(self.stops), place, launch)
        self.load_kg -= sum(customer.delivery_kg for customer in self.flights[name])

    def _recover(self, place: Place, name: str) -> None:
        settings, away = self.problem.settings, self.away.pop(name)
        leave_min = away.launch.end_min
        flight = fly(self.problem, name, [away.place, *self.flights[name], place], leave_min)
        self.wait_until(flight.back_min, place.id, name)
        waits = [Span("wait", flight.back_min, self.now_min, place.id, name)] if self.now_min > flight.back_min else []
        recovery = self.spend("recover", settings.drone.recover_min, place.id, name)
        self.load_kg += sum(customer.pickup_kg for customer in self.flights[name])
        self.recovered[away.order] = SortieResult(
            name,
            self.truck,
            away.drone,
            launch_stop=away.stop,
            recovery_stop=len(self.stops),
            legs=flight.legs,
            timeline=(away.launch, *flight.timeline, *waits, recovery),
            leave_min=leave_min,
            back_min=flight.back_min,
            airborne_min=(recovery.start_min if settings.rules.hover else flight.back_min) - leave_min,
            working_min=flight.working_min,
            cost=settings.drone.dispatch_cost + settings.drone.cost_per_min * flight.working_min,
        )
