"""Seeded towns of any size."""

import numpy as np

from tdr.model import Place, Places


def generated_town(customers: int, side_km: float, seed: int, villages: int = 0) -> Places:
    """Customers in a square with the depot in its middle: evenly spread, or gathered in villages.

    Parcels are log-normal around 1.4 kg, 3% are too heavy to fly, and 10% are pickups: much as in the paper's town.
    """
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, side_km, (customers, 2))
    if villages:
        centres = rng.uniform(0.1 * side_km, 0.9 * side_km, (villages, 2))
        points = rng.normal(centres[rng.integers(villages, size=customers)], 0.04 * side_km)
    light_kg = rng.lognormal(np.log(1.4), 0.6, customers).clip(0.1, 9)
    weights_kg = np.where(rng.random(customers) < 0.03, rng.uniform(11, 25, customers), light_kg).round(1)
    pickups = rng.random(customers) < 0.1
    rows = [
        Place(f"C{number}", "customer", x, y, delivery_kg=0 if pickup else kg, pickup_kg=kg if pickup else 0)
        for number, ((x, y), kg, pickup) in enumerate(
            zip(points.round(3).tolist(), weights_kg.tolist(), pickups, strict=True), 1
        )
    ]
    return Places((Place("D", "depot", side_km / 2, side_km / 2), *rows))
