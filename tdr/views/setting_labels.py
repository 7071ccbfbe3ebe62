"""What each setting is called, and what it means."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tdr.views.words import CURRENCY


@dataclass(frozen=True)
class Label:
    text: str
    help: str | None = None
    step: float = 1  # of a number's plus and minus buttons
    empty: str | None = None  # what an empty field means, if it may be empty
    choices: Mapping[str, str] = field(default_factory=dict)  # the words for each value


NO_LIMIT = "No limit"

LABELS: Mapping[str, Label] = {
    "truck.count": Label("Trucks", "The most that a plan may use."),
    "truck.start": Label("Start of the day (HH:MM)"),
    "truck.speed_kmh": Label("Truck speed (km/h)", step=5),
    "truck.service_min": Label("Truck time per customer (min)", "Unless the table gives a customer its own."),
    "truck.capacity_kg": Label("Truck capacity (kg)", step=50, empty=NO_LIMIT),
    "truck.shift_h": Label("Longest shift (h)", step=0.5, empty=NO_LIMIT),
    "truck.metric": Label(
        "The truck drives",
        "A street grid applies only to tables in km.",
        choices={"straight": "In straight lines", "grid": "On a street grid"},
    ),
    "truck.detour": Label("Detour factor", "1.3 makes every drive 30% longer.", step=0.1),
    "truck.wage_per_h": Label(f"Courier's wage ({CURRENCY}/h)"),
    "truck.dispatch_cost": Label(f"Truck dispatch ({CURRENCY}/truck)"),
    "truck.cost_per_min": Label(f"Truck running ({CURRENCY}/min)", "For each minute of driving.", step=0.05),
    "drone.count": Label("Drones per truck"),
    "drone.payload_kg": Label("Drone payload (kg)", empty=NO_LIMIT),
    "drone.range_km": Label("Drone range (km)", "When fully loaded.", empty=NO_LIMIT),
    "drone.empty_range_km": Label("Range when empty (km)", empty="As when loaded"),
    "drone.speed_kmh": Label("Drone speed (km/h)", step=5),
    "drone.endurance_min": Label("Endurance (min)", "How long a drone can stay up.", step=5, empty=NO_LIMIT),
    "drone.reserve": Label("Battery reserve (share)", "0.2 keeps back 20% of the range and the endurance.", step=0.05),
    "drone.service_min": Label("Drone time per customer (min)", step=0.5),
    "drone.launch_min": Label("Time to launch (min)", step=0.5),
    "drone.recover_min": Label("Time to recover (min)", step=0.5),
    "drone.dispatch_cost": Label(f"Drone dispatch ({CURRENCY}/sortie)"),
    "drone.cost_per_min": Label(f"Drone running ({CURRENCY}/min)", "For each minute of flying or serving.", step=0.01),
    "rules.load": Label(
        "The payload limits",
        "The paper adds up all of a sortie's deliveries and pickups.",
        choices={"per_leg": "The load on each leg", "total": "Deliveries plus pickups"},
    ),
    "rules.max_parcels": Label("Most customers per sortie", empty=NO_LIMIT),
    "rules.max_span": Label("Most stops from launch to recovery", "The paper allows 2.", empty=NO_LIMIT),
    "rules.max_launch_stops": Label("Most launch stops per truck", empty=NO_LIMIT),
    "rules.drone_stops": Label(
        "Drones launch and land",
        choices={"anywhere": "Anywhere", "listed": "At places in the table", "sites": "At the depot and sites"},
    ),
    "rules.hover": Label("Drones hover while they wait", "Otherwise they land, and waiting uses no endurance."),
    "rules.same_stop": Label("A drone may return to where it left"),
}
