"""What each setting is called, and what it means."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from tdr.language import phrase
from tdr.problem import Problem
from tdr.views import words


@dataclass(frozen=True)
class Label:
    text: str
    help: str | None = None
    step: float = 1  # of a number's plus and minus buttons
    empty: str | None = None  # what an empty field means, if it may be empty
    choices: Mapping[str, str] = field(default_factory=dict)  # the words for each value


NO_LIMIT = phrase("No limit")


def labels(problem: Problem) -> Mapping[str, Label]:
    """By key. The words are phrases, and costs are in this problem's currency."""
    return _labels(words.currency(problem))


def _labels(currency: str) -> Mapping[str, Label]:
    return {
        "truck.count": Label(phrase("Trucks"), phrase("The most that a plan may use.")),
        "truck.start": Label(phrase("Start of the day (HH:MM)")),
        "truck.speed_kmh": Label(phrase("Truck speed (km/h)"), step=5),
        "truck.service_min": Label(
            phrase("Truck time per customer (min)"), phrase("Unless the table gives a customer its own.")
        ),
        "truck.capacity_kg": Label(phrase("Truck capacity (kg)"), step=50, empty=NO_LIMIT),
        "truck.shift_h": Label(phrase("Longest shift (h)"), step=0.5, empty=NO_LIMIT),
        "truck.metric": Label(
            phrase("The truck drives"),
            phrase("A street grid applies only to tables in km."),
            choices={"straight": phrase("In straight lines"), "grid": phrase("On a street grid")},
        ),
        "truck.detour": Label(phrase("Detour factor"), phrase("1.3 makes every drive 30% longer."), step=0.1),
        "truck.wage_per_h": Label(phrase("Courier's wage ({currency}/h)", currency=currency)),
        "truck.dispatch_cost": Label(phrase("Truck dispatch ({currency}/truck)", currency=currency)),
        "truck.cost_per_min": Label(
            phrase("Truck running ({currency}/min)", currency=currency),
            phrase("For each minute of driving."),
            step=0.05,
        ),
        "drone.count": Label(phrase("Drones per truck")),
        "drone.payload_kg": Label(phrase("Drone payload (kg)"), empty=NO_LIMIT),
        "drone.range_km": Label(phrase("Drone range (km)"), phrase("When fully loaded."), empty=NO_LIMIT),
        "drone.empty_range_km": Label(phrase("Range when empty (km)"), empty=phrase("As when loaded")),
        "drone.speed_kmh": Label(phrase("Drone speed (km/h)"), step=5),
        "drone.endurance_min": Label(
            phrase("Endurance (min)"), phrase("How long a drone can stay up."), step=5, empty=NO_LIMIT
        ),
        "drone.reserve": Label(
            phrase("Battery reserve (share)"), phrase("0.2 keeps back 20% of the range and the endurance."), step=0.05
        ),
        "drone.margin_m": Label(phrase("Margin round no-fly zones (m)"), step=10),
        "drone.cruise_m": Label(
            phrase("Cruise height (m)"), phrase("Above the ground. A zone that begins higher up is ignored."), step=10
        ),
        "drone.service_min": Label(phrase("Drone time per customer (min)"), step=0.5),
        "drone.launch_min": Label(phrase("Time to launch (min)"), step=0.5),
        "drone.recover_min": Label(phrase("Time to recover (min)"), step=0.5),
        "drone.dispatch_cost": Label(phrase("Drone dispatch ({currency}/sortie)", currency=currency)),
        "drone.cost_per_min": Label(
            phrase("Drone running ({currency}/min)", currency=currency),
            phrase("For each minute of flying or serving."),
            step=0.01,
        ),
        "rules.load": Label(
            phrase("The payload limits"),
            phrase("The paper adds up all of a sortie's deliveries and pickups."),
            choices={"per_leg": phrase("The load on each leg"), "total": phrase("Deliveries plus pickups")},
        ),
        "rules.max_parcels": Label(phrase("Most customers per sortie"), empty=NO_LIMIT),
        "rules.max_span": Label(
            phrase("Most stops from launch to recovery"), phrase("The paper allows 2."), empty=NO_LIMIT
        ),
        "rules.max_launch_stops": Label(phrase("Most launch stops per truck"), empty=NO_LIMIT),
        "rules.drone_stops": Label(
            phrase("Drones launch and land"),
            choices={
                "anywhere": phrase("Anywhere"),
                "listed": phrase("At places in the table"),
                "sites": phrase("At the depot and sites"),
            },
        ),
        "rules.hover": Label(
            phrase("Drones hover while they wait"), phrase("Otherwise they land, and waiting uses no endurance.")
        ),
        "rules.same_stop": Label(phrase("A drone may return to where it left")),
        "money.currency": Label(
            phrase("Currency"), phrase("A name such as yuan, USD or €. It labels every cost, and converts nothing.")
        ),
    }
