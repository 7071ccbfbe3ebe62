"""What one battery can fly: the range of equation 8, and the endurance, which the paper states but never checks."""

import math
from collections.abc import Sequence

from tdr.model import Place
from tdr.model.settings import DroneSettings

SLACK = 1e-9  # forgives float noise at a limit, and stays well inside the tolerance of `evaluate`


def flight_min(drone: DroneSettings, legs_km: Sequence[float]) -> float:
    """Flying the legs, and serving a customer between each two."""
    return 60 * sum(legs_km) / drone.speed_kmh + drone.service_min * (len(legs_km) - 1)


def fits_battery(drone: DroneSettings, customers: Sequence[Place], legs_km: Sequence[float]) -> bool:
    """Whether the flight is possible for a drone that is recovered as soon as it arrives."""
    if math.inf in legs_km:  # no way round the zones, even for a drone without limits
        return False
    load_kg = sum(customer.delivery_kg for customer in customers)
    share = legs_km[0] / drone.reach_km(load_kg)
    for customer, km in zip(customers, legs_km[1:], strict=True):
        load_kg += customer.pickup_kg - customer.delivery_kg
        share += km / drone.reach_km(load_kg)
    return share <= 1 - drone.reserve + SLACK and flight_min(drone, legs_km) <= drone.usable_min + SLACK
