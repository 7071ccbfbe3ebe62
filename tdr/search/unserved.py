"""Why the search left a customer out, with the numbers."""

import math

import numpy as np

from tdr.evaluate import why_not_flyable
from tdr.model import TOLERANCE, Place, format_clock
from tdr.problem import Problem
from tdr.travel import points_of


def why_unserved(problem: Problem, customer: Place) -> str:
    truck = problem.settings.truck
    kg = max(customer.delivery_kg, customer.pickup_kg)
    if kg > truck.capacity_kg + TOLERANCE:
        return f"Its parcel weighs {kg:g} kg, and a truck carries {truck.capacity_kg:g} kg."
    by_truck, by_drone = _why_no_truck(problem, customer), _why_no_drone(problem, customer)
    if by_truck:
        return f"{by_truck} {by_drone or 'No sortie to it was found that keeps the rules.'}"
    limits = {
        f"the number of trucks ({truck.count})": True,
        f"the capacity ({truck.capacity_kg:g} kg)": math.isfinite(truck.capacity_kg),
        f"the shift ({truck.shift_h:g} h)": math.isfinite(truck.shift_h),
        "the time windows": any(place.latest_min is not None for place in problem.places.rows),
    }
    named = ", ".join(limit for limit, in_use in limits.items() if in_use)
    return f"It could be served alone, but no plan was found that fits it in with the others. The limits: {named}."


def _why_no_truck(problem: Problem, customer: Place) -> str | None:
    """What keeps even a truck of its own from serving it."""
    if customer.vehicle == "drone":
        return "The table says that it goes by drone."
    truck, depot = problem.settings.truck, problem.places.depot
    ends = points_of([depot, customer])
    there_min, back_min = problem.travel.drive(ends, ends[::-1])[1].tolist()
    if math.isinf(there_min + back_min):
        return "No truck can drive there and back."
    (opens_min, closes_min), (depot_opens_min, depot_closes_min) = map(problem.window_min, (customer, depot))
    arrive_min, service_min = max(depot_opens_min, 0) + there_min, problem.truck_service_min(customer)
    home_min = max(arrive_min, opens_min) + service_min + back_min

    def clock(minutes: float) -> str:
        return format_clock(truck.start_min + minutes)

    if arrive_min > closes_min + TOLERANCE:
        return f"Its window closes at {clock(closes_min)}, and a truck cannot be there before {clock(arrive_min)}."
    if home_min > depot_closes_min + TOLERANCE:
        return f"A truck would be back at {clock(home_min)}, and the depot closes at {clock(depot_closes_min)}."
    if (trip_h := (there_min + service_min + back_min) / 60) > truck.shift_h + TOLERANCE / 60:
        return f"A truck needs {trip_h:.2f} h there and back, and a shift is {truck.shift_h:g} h."
    return None


def _why_no_drone(problem: Problem, customer: Place) -> str | None:
    if reason := why_not_flyable(problem, customer):
        return reason
    drone, places, drone_stops = problem.settings.drone, problem.places, problem.settings.rules.drone_stops
    if drone_stops == "anywhere":
        return None
    others = [place for place in places.customers if place is not customer and place.vehicle != "drone"]
    stops = points_of([places.depot, *places.sites, *(others if drone_stops == "listed" else ())])
    point = np.array(customer.point)
    out_km, back_km = problem.travel.fly_km(stops, point).min(), problem.travel.fly_km(point, stops).min()
    battery_share = out_km / drone.reach_km(customer.delivery_kg) + back_km / drone.reach_km(customer.pickup_kg)
    flight_min = 60 * (out_km + back_km) / drone.speed_kmh + drone.service_min
    trip = f"From the nearest place where a drone may launch and back is {out_km + back_km:.1f} km"
    if battery_share > 1 - drone.reserve + TOLERANCE:
        reach_km = (out_km + back_km) * (1 - drone.reserve) / battery_share
        return f"{trip}, and with its load a drone flies {reach_km:.1f} km."
    if flight_min > drone.usable_min + TOLERANCE:
        return f"{trip}, which takes {flight_min:.1f} min, and the battery lasts {drone.usable_min:g} min."
    return None
