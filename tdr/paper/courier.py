"""The courier's work at one stop, timed so that the recovery rule can be applied and its choices checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from tdr.model.settings import Settings
from tdr.paper.battery import SLACK
from tdr.paper.sorties import Trip

Job = tuple[Literal["launch", "recover"], Trip]


@dataclass(frozen=True)
class Airborne:
    trip: Trip
    launch_stop: int  # index into the tour
    recovery_stop: int
    leave_min: float

    @property
    def back_min(self) -> float:
        return self.leave_min + self.trip.minutes


@dataclass
class Courier:
    settings: Settings
    stop: int = 0
    now_min: float = 0.0
    away: list[Airborne] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)  # done at this stop

    def moved_on(self, minutes: float) -> "Courier":
        """A copy at the next stop, this much later."""
        return replace(self, stop=self.stop + 1, now_min=self.now_min + minutes, away=self.away[:], jobs=[])

    def due(self) -> list[Airborne]:
        """The drones to be recovered at this stop, in turn."""
        return _in_turn((drone for drone in self.away if drone.recovery_stop == self.stop), self.now_min)

    def first_exhausted(self, queue: Sequence[Airborne], now_min: float) -> Airborne | None:
        """The first drone whose battery would run out while it hovers, if these were recovered from then on."""
        if not self.settings.rules.hover:
            return None
        for drone in queue:
            now_min = max(now_min, drone.back_min)
            if now_min - drone.leave_min > self.settings.drone.usable_min + 10 * SLACK:
                return drone
            now_min += self.settings.drone.recover_min
        return None

    def recover(self, drone: Airborne) -> None:
        self.now_min = max(self.now_min, drone.back_min) + self.settings.drone.recover_min
        self.away = [other for other in self.away if other is not drone]
        self.jobs.append(("recover", drone.trip))

    def launch(self, trip: Trip, recovery_stop: int) -> Airborne:
        self.now_min += self.settings.drone.launch_min
        self.away.append(Airborne(trip, self.stop, recovery_stop, self.now_min))
        self.jobs.append(("launch", trip))
        return self.away[-1]

    def fly_in_waves(self, trips: Iterable[Trip]) -> None:
        """Fly them all from this stop and back. Launch whenever a drone is free and none would run out meanwhile."""
        queue: list[Airborne] = []  # always an order in which all can be recovered in time
        for trip in trips:
            while queue and not self._may_launch(trip, queue):
                self.recover(queue.pop(0))
            drone = self.launch(trip, self.stop)
            queue = _in_turn([*queue, drone], self.now_min)
        for drone in queue:
            self.recover(drone)

    def _may_launch(self, trip: Trip, queue: list[Airborne]) -> bool:
        if len(self.away) >= self.settings.drone.count:
            return False
        leave_min = self.now_min + self.settings.drone.launch_min
        longer = _in_turn([*queue, Airborne(trip, self.stop, self.stop, leave_min)], leave_min)
        return self.first_exhausted(longer, leave_min) is None


def _in_turn(drones: Iterable[Airborne], now_min: float) -> list[Airborne]:
    """As they arrive; of those already there, the one that has been up longest."""
    return sorted(drones, key=lambda drone: (max(drone.back_min, now_min), drone.leave_min))
