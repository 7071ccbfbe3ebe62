"""The shortest sortie that could serve one customer, for saying why none does."""

import math
from typing import NamedTuple

import numpy as np

from tdr.model import TOLERANCE, Place, TruckType
from tdr.problem import Problem
from tdr.travel import Floats


class RoundTrip(NamedTuple):
    km: float
    flight_min: float
    reach_km: float | None  # with this load; None if the battery's range is enough
    too_slow: bool  # for the battery's endurance


def round_trip(
    problem: Problem, customer: Place, stops: Floats, truck_type: TruckType | None = None
) -> RoundTrip | None:
    """Measures a flight from and to the nearest of the stops. Gives None if no-fly zones cut the customer off."""
    truck_type = truck_type or problem.first_type
    drone, travel, point = truck_type.drone, problem.travel_of(truck_type), np.array(customer.point)
    out_km, back_km = travel.fly_km(stops, point).min(), travel.fly_km(point, stops).min()
    km = out_km + back_km
    if math.isinf(km):
        return None
    battery_share = out_km / drone.reach_km(customer.delivery_kg) + back_km / drone.reach_km(customer.pickup_kg)
    reach_km = km * (1 - drone.reserve) / battery_share if battery_share > 1 - drone.reserve + TOLERANCE else None
    flight_min = 60 * km / drone.speed_kmh + drone.service_min
    return RoundTrip(km, flight_min, reach_km, flight_min > drone.usable_min + TOLERANCE)
