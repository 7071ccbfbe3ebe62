"""Why a customer does not fly, with the numbers."""

from collections.abc import Sequence

import numpy as np

from tdr.evaluate.records import RouteResult
from tdr.model import TOLERANCE, Place, Plan
from tdr.problem import Problem
from tdr.travel import Floats, points_of


def why_not_flyable(problem: Problem, customer: Place) -> str | None:
    """What keeps this customer off the drones in every plan, or None."""
    drone, rules = problem.settings.drone, problem.settings.rules
    if customer.vehicle == "truck":
        return "The table says that it goes by truck."
    if drone.count == 0:
        return "The truck carries no drones."
    if rules.max_launch_stops == 0:
        return "The rules allow no launch stops."
    loads = {"Its delivery weighs": customer.delivery_kg, "Its pickup weighs": customer.pickup_kg}
    if rules.load == "total":
        loads["Its delivery and pickup together weigh"] = customer.delivery_kg + customer.pickup_kg
    for subject, kg in loads.items():
        if kg > drone.payload_kg + TOLERANCE:
            return f"{subject} {kg:g} kg, and a drone carries {drone.payload_kg:g} kg."
    if drone.service_min > drone.usable_min + TOLERANCE:
        return f"Serving it takes a drone {drone.service_min:g} min, and the battery lasts {drone.usable_min:g} min."
    return None


def truck_reasons(problem: Problem, plan: Plan, routes: Sequence[RouteResult]) -> dict[str, str]:
    stops = {stop.place.id: stop.place for route in routes for stop in route.stops}
    bases = [
        place for place in stops.values() if place.type != "customer" or problem.settings.rules.drone_stops != "sites"
    ]
    points, index = points_of(bases), {place.id: row for row, place in enumerate(bases)}
    return {
        name: why_not_flyable(problem, place)
        or plan.truck_reasons.get(name)
        or _out_of_reach(problem, place, np.delete(points, index[name], axis=0) if name in index else points)
        or (
            "This plan uses the truck alone."
            if plan.method == "truck"
            else "It could fly; this plan serves it by truck."
        )
        for name, place in stops.items()
        if place.type == "customer"
    }


def _out_of_reach(problem: Problem, customer: Place, stops: Floats) -> str | None:
    """Whether even a sortie of its own, from and to the plan's nearest other stops, is too long."""
    if not len(stops):
        return None
    drone, point = problem.settings.drone, np.array(customer.point)
    out_km, back_km = problem.travel.fly_km(stops, point).min(), problem.travel.fly_km(point, stops).min()
    battery_share = out_km / drone.reach_km(customer.delivery_kg) + back_km / drone.reach_km(customer.pickup_kg)
    flight_min = 60 * (out_km + back_km) / drone.speed_kmh + drone.service_min
    trip = f"From the nearest other stop and back is {out_km + back_km:.1f} km"
    if battery_share > 1 - drone.reserve + TOLERANCE:
        reach_km = (out_km + back_km) * (1 - drone.reserve) / battery_share
        return f"{trip}, and with its load a drone flies {reach_km:.1f} km."
    if flight_min > drone.usable_min + TOLERANCE:
        return f"{trip}, which takes {flight_min:.1f} min, and the battery lasts {drone.usable_min:g} min."
    return None
