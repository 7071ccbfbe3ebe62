"""One drone's flight, from leaving the truck to reaching its recovery stop."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tdr.evaluate.records import FlightLeg, Span
from tdr.model import Place
from tdr.problem import Problem
from tdr.travel import StraightTravel, points_of


@dataclass(frozen=True)
class Flight:
    legs: tuple[FlightLeg, ...]
    timeline: tuple[Span, ...]
    back_min: float
    working_min: float  # without the waits for a window to open


def fly(problem: Problem, sortie: str, path: Sequence[Place], leave_min: float) -> Flight:
    """`path` is the launch stop, the customers, and the recovery stop."""
    drone, points = problem.settings.drone, points_of(path)
    customers = path[1:-1]
    load_kg = sum(customer.delivery_kg for customer in customers)
    legs, timeline, now_min = [], [], leave_min
    for index, km in enumerate(problem.travel.fly_km(points[:-1], points[1:]).tolist()):
        origin, target = path[index], path[index + 1]
        if blocked := km == math.inf:  # the plan is illegal, but still has figures to show
            straight = StraightTravel(problem.settings.truck, problem.places.geographic)
            km = float(straight.fly_km(points[index], points[index + 1]))
        legs.append(FlightLeg(origin, target, km, max(load_kg, 0.0), km / drone.reach_km(load_kg), blocked))
        arrive_min = now_min + 60 * km / drone.speed_kmh
        timeline.append(Span("fly", now_min, arrive_min, target.id, sortie))
        now_min = arrive_min
        if index < len(customers):
            serve_min = max(arrive_min, problem.window_min(target)[0])
            if serve_min > arrive_min:
                timeline.append(Span("wait", arrive_min, serve_min, target.id, sortie))
            now_min = serve_min + drone.service_min
            timeline.append(Span("serve", serve_min, now_min, target.id, sortie))
            load_kg += target.pickup_kg - target.delivery_kg
    working_min = 60 * sum(leg.km for leg in legs) / drone.speed_kmh + drone.service_min * len(customers)
    return Flight(tuple(legs), tuple(timeline), now_min, working_min)
