"""Seeded problems that mix every column, setting and rule."""

import random

from tdr.model import Place, Places
from tdr.problem import Problem

CHOICES = {
    "truck.count": [2, 3],
    "truck.speed_kmh": [25, 40],
    "truck.service_min": [0, 6],
    "truck.dispatch_cost": [0, 50],
    "truck.wage_per_h": [0, 90],
    "truck.capacity_kg": [15, 30],
    "truck.shift_h": [0.8, 1.5],
    "truck.start": ["07:40", "08:10"],
    "truck.metric": ["grid"],
    "truck.detour": [1.4],
    "drone.count": [0, 1, 1, 2, 3],
    "drone.speed_kmh": [35, 120],
    "drone.service_min": [0, 2],
    "drone.dispatch_cost": [0, 1],
    "drone.launch_min": [0, 1],
    "drone.recover_min": [0, 2],
    "drone.payload_kg": [4, 6],
    "drone.range_km": [6, 12],
    "drone.empty_range_km": [25],
    "drone.endurance_min": [10, 20],
    "drone.reserve": [0.2],
    "rules.load": ["total"],
    "rules.hover": [False],
    "rules.max_parcels": [1, 2],
    "rules.max_span": [0, 1, 2],
    "rules.max_launch_stops": [1, 2],
    "rules.same_stop": [False],
    "rules.drone_stops": ["listed", "sites"],
}


def random_problem(seed, customers=None):
    rng = random.Random(seed)
    geographic, windows = rng.random() < 0.25, rng.random() < 0.4

    def point():
        x, y = rng.uniform(0, 10), rng.uniform(0, 10)
        return (117 + x / 90, 36 + y / 111) if geographic else (x, y)

    def sometimes(chance, value):
        return value if rng.random() < chance else None

    hours = (sometimes(0.3, 490), sometimes(0.4, 640)) if windows else (None, None)
    rows = [Place("D", "depot", *point(), earliest_min=hours[0], latest_min=hours[1])]
    for number in range(customers or rng.randint(1, 14)):
        opens = rng.randint(480, 560)
        rows.append(
            Place(
                f"C{number}",
                "customer",
                *point(),
                delivery_kg=rng.choice([0, 0.5, 1, 2, 3, 5, 12]),
                pickup_kg=rng.choice([0, 0, 0, 1, 4]),
                vehicle=rng.choice(["any"] * 10 + ["truck", "drone"]),
                service_min=sometimes(0.2, rng.randint(0, 8)),
                earliest_min=sometimes(0.5 * windows, opens),
                latest_min=sometimes(0.5 * windows, opens + rng.randint(5, 60)),
            )
        )
    rows += [Place(f"P{number}", "site", *point()) for number in range(rng.choice([0, 0, 1, 3]))]
    changes = {key: rng.choice(values) for key, values in CHOICES.items() if rng.random() < 0.3}
    return Problem(Places(tuple(rows), geographic)).changed(changes)
