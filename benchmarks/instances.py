"""Public instances, as their authors publish them, with the rules that their published figures assume."""

import math
import re
from pathlib import Path

import vrplib

import tdr
from tdr.model import Objective, Place, Places

DRIVING_ONLY = {"truck.service_min": 0, "truck.dispatch_cost": 0, "truck.wage_per_h": 0, "truck.cost_per_min": 1}
ONE_FREE_DRONE = {
    "truck.service_min": 0,
    "drone.count": 1,
    "drone.range_km": math.inf,
    "drone.endurance_min": math.inf,
    "drone.launch_min": 0,
    "drone.recover_min": 0,
    "drone.service_min": 0,
    "rules.max_parcels": 1,
    "rules.same_stop": False,
    "rules.drone_stops": "listed",
}


def load(path: Path, settings: Path | None = None) -> tuple[tdr.Problem, Objective]:
    """At 60 km/h, one unit of an instance's distance is one km and one minute."""
    if path.suffix == ".vrp":
        return _capacitated(path), "cost"
    if path.suffix == ".txt":
        return _one_drone(path), "time"
    return tdr.read(path, settings=settings), "balanced"


def _capacitated(path: Path) -> tdr.Problem:
    """VRPLIB, such as the X set. The fleet is free, and the cost is the unrounded distance."""
    instance = vrplib.read_instance(path, compute_edge_weights=False)
    points, demands = instance["node_coord"].tolist(), instance["demand"].tolist()
    trucks = 2 * math.ceil(sum(demands) / instance["capacity"])  # no good plan has two routes that are half empty
    fleet = {"truck.count": trucks, "truck.capacity_kg": float(instance["capacity"]), "drone.count": 0}
    return _problem(points, demands).changed(DRIVING_ONLY | fleet)


def _one_drone(path: Path) -> tdr.Problem:
    """Agatz, Bouman and Schmidt's format: the truck's time for a unit, the drone's, a count, lines of x y name."""
    lines = [line.split() for line in re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S).splitlines()]
    (truck_min,), (drone_min,), _, *rows = filter(None, lines)
    speeds = {"truck.speed_kmh": 60 / float(truck_min), "drone.speed_kmh": 60 / float(drone_min)}
    points = [[float(row[0]), float(row[1])] for row in rows]
    return _problem(points, [1] * len(points)).changed(ONE_FREE_DRONE | speeds)


def _problem(points: list[list[float]], demands: list[float]) -> tdr.Problem:
    """The first point is the depot."""
    customers = (
        Place(str(at), "customer", points[at][0], points[at][1], delivery_kg=demands[at])
        for at in range(1, len(points))
    )
    return tdr.Problem(Places((Place("0", "depot", points[0][0], points[0][1]), *customers)))
