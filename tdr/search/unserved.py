"""Why the search left a customer out, with the numbers."""

import math

from tdr.evaluate import why_not_flyable
from tdr.evaluate.access import access_of
from tdr.evaluate.reasons import round_trip
from tdr.language import listed, phrase, sentences
from tdr.model import TOLERANCE, Place, TruckType
from tdr.problem import Problem
from tdr.travel import points_of

CUT_OFF = phrase("No-fly zones cut it off from every place where a drone may launch.")


def why_unserved(problem: Problem, customer: Place) -> str:
    (truck_type,) = problem.fleet
    truck = truck_type.figures
    kg = max(customer.delivery_kg, customer.pickup_kg)
    if kg > truck.capacity_kg + TOLERANCE:
        return phrase(
            "Its parcel weighs {kg:g} kg, and a truck carries {capacity_kg:g} kg.", kg=kg, capacity_kg=truck.capacity_kg
        )
    by_truck, by_drone = _why_no_truck(problem, truck_type, customer), _why_no_drone(problem, truck_type, customer)
    if by_truck:
        return sentences([by_truck, by_drone or phrase("No sortie to it was found that keeps the rules.")])
    limits = {
        phrase("the number of trucks ({count})", count=truck.count): True,
        phrase("the capacity ({kg:g} kg)", kg=truck.capacity_kg): math.isfinite(truck.capacity_kg),
        phrase("the shift ({hours:g} h)", hours=truck.shift_h): math.isfinite(truck.shift_h),
        phrase("the time windows"): any(place.latest_min is not None for place in problem.places.rows),
    }
    named = listed(limit for limit, in_use in limits.items() if in_use)
    return phrase(
        "It could be served alone, but no plan was found that fits it in with the others. The limits: {named}.",
        named=named,
    )


def _why_no_truck(problem: Problem, truck_type: TruckType, customer: Place) -> str | None:
    """What keeps even a truck of its own from serving it."""
    if customer.vehicle == "drone":
        return phrase("The table says that it goes by drone.")
    if no_road := access_of(problem).no_truck.get(customer.id):
        return no_road
    truck, depot = truck_type.figures, truck_type.depot
    ends = points_of([depot, customer])
    there_min, back_min = problem.travel_of(truck_type).drive(ends, ends[::-1])[1].tolist()
    if math.isinf(there_min + back_min):
        return phrase("No truck can drive there and back.")
    (opens_min, closes_min), (depot_opens_min, depot_closes_min) = map(problem.window_min, (customer, depot))
    arrive_min, service_min = max(depot_opens_min, 0) + there_min, truck_type.service_min(customer)
    home_min = max(arrive_min, opens_min) + service_min + back_min

    if arrive_min > closes_min + TOLERANCE:
        return phrase(
            "Its window closes at {closes}, and a truck cannot be there before {arrives}.",
            closes=problem.clock(closes_min),
            arrives=problem.clock(arrive_min),
        )
    if home_min > depot_closes_min + TOLERANCE:
        return phrase(
            "A truck would be back at {back}, and the depot closes at {closes}.",
            back=problem.clock(home_min),
            closes=problem.clock(depot_closes_min),
        )
    if (trip_h := (there_min + service_min + back_min) / 60) > truck.shift_h + TOLERANCE / 60:
        return phrase(
            "A truck needs {trip_h:.2f} h there and back, and a shift is {shift_h:g} h.",
            trip_h=trip_h,
            shift_h=truck.shift_h,
        )
    return None


def _why_no_drone(problem: Problem, truck_type: TruckType, customer: Place) -> str | None:
    if reason := why_not_flyable(problem, customer):
        return reason
    drone, places, drone_stops = truck_type.drone, problem.places, problem.settings.rules.drone_stops
    if drone_stops == "anywhere":
        return None
    others = [place for place in places.customers if place is not customer and place.vehicle != "drone"]
    listed_places = [places.depot, *places.sites, *(others if drone_stops == "listed" else ())]
    stops = points_of(filter(access_of(problem).may_host, listed_places))
    if not len(stops):
        return CUT_OFF
    trip = round_trip(problem, customer, stops, truck_type)
    if trip is None:
        return CUT_OFF
    if trip.reach_km is not None:
        return phrase(
            "From the nearest place where a drone may launch and back is {km:.1f} km, and with its load a drone "
            "flies {reach_km:.1f} km.",
            km=trip.km,
            reach_km=trip.reach_km,
        )
    if trip.too_slow:
        return phrase(
            "From the nearest place where a drone may launch and back is {km:.1f} km, which takes "
            "{flight_min:.1f} min, and the battery lasts {usable_min:g} min.",
            km=trip.km,
            flight_min=trip.flight_min,
            usable_min=drone.usable_min,
        )
    return None
