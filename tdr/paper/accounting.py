"""The paper's own clock and costs (section 3.2; H4 and H5). It explains the published figures, and judges no plan.

It differs from `evaluate` in three ways. A stop's drones all leave after its last launch. Recoveries are done while
the truck waits, even of drones that are not there yet. Drones that end at the depot are neither awaited nor recovered.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace

from tdr.evaluate import CostItems, Result, RouteResult, SortieResult, TimeItems
from tdr.model import TruckType


@dataclass(frozen=True)
class PaperAccount:
    time_h: float
    cost: float
    time_items: TimeItems
    cost_items: CostItems


def paper_accounting(result: Result) -> PaperAccount:
    (truck_type,) = result.problem.fleet
    days = [_day(truck_type, route) for route in result.routes]
    longest = max(days, key=_hours, default=TimeItems())
    # Only the wage depends on the clock.
    cost_items = replace(result.cost_items, wage=truck_type.figures.wage_per_h * sum(map(_hours, days)))
    return PaperAccount(_hours(longest), sum(astuple(cost_items)), longest, cost_items)


def _hours(items: TimeItems) -> float:
    return sum(astuple(items))


def _day(truck_type: TruckType, route: RouteResult) -> TimeItems:
    drone = truck_type.drone
    drives_min = [0.0, *(span.end_min - span.start_min for span in route.timeline if span.activity == "drive")]
    counted = [sortie for sortie in route.sorties if sortie.recovery_stop < len(route.stops) - 1]
    leave_min: dict[int, float] = {}  # when each stop's drones leave
    now_min = waiting_min = 0.0

    def recover(sorties: Sequence[SortieResult]) -> None:
        nonlocal now_min, waiting_min
        ready_min = now_min + drone.recover_min * len(sorties)
        now_min = max([ready_min, *(leave_min[sortie.launch_stop] + sortie.working_min for sortie in sorties)])
        waiting_min += now_min - ready_min

    for index, (stop, drive_min) in enumerate(zip(route.stops, drives_min, strict=True)):
        now_min += drive_min + (truck_type.service_min(stop.place) if stop.served else 0)
        recover([sortie for sortie in counted if sortie.launch_stop < sortie.recovery_stop == index])
        leave_min[index] = now_min = now_min + drone.launch_min * len(stop.launched)
        # The paper has no sortie that returns to its own stop. Any such are counted as one wave.
        recover([sortie for sortie in counted if sortie.launch_stop == sortie.recovery_stop == index])
    return TimeItems(
        driving_h=sum(drives_min) / 60,
        launching_h=route.minutes_of("launch") / 60,
        serving_h=route.minutes_of("serve") / 60,
        recovering_h=drone.recover_min * len(counted) / 60,
        waiting_h=waiting_min / 60,
    )
