"""Stage 3, the recovery rule (section 1.2.3, and step 11 of section 2.2): where each cluster's drones land."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from tdr.evaluate.access import access_of, finite
from tdr.model import Place
from tdr.paper.courier import Courier, Job
from tdr.paper.sorties import Trip, sorties_needed
from tdr.problem import Problem
from tdr.travel import points_of

Search = Callable[[Place, Place, float], list[Trip] | None]  # sorties from a centre to a stop, at most so many


@dataclass(frozen=True)
class Schedule:
    tour: tuple[Place, ...]
    jobs: tuple[tuple[Job, ...], ...]  # at each stop, after serving it
    in_waves: tuple[Place, ...]  # centres at which the truck waits for its drones
    stranded: tuple[Place, ...]  # centres whose drones can be recovered nowhere, and so are not launched


def schedule(
    problem: Problem, tour: tuple[Place, ...], flyers: Mapping[str, Sequence[Place]], search: Search
) -> Schedule:
    """Launch each centre's `flyers` along the tour, and recover them by the paper's rule where that is legal."""
    return _Scheduler(problem, tour, flyers, search).run()


class _Scheduler:
    def __init__(
        self, problem: Problem, tour: tuple[Place, ...], flyers: Mapping[str, Sequence[Place]], search: Search
    ) -> None:
        self.settings, self.tour, self.search = problem.settings, tour, search
        self.flyers = [*(flyers.get(place.id, ()) for place in tour[:-1]), ()]  # the depot launches only at the start
        points = points_of(tour)
        drive_min = [0.0, *finite(problem.travel.drive(points[:-1], points[1:])[1]).tolist()]
        self.no_drone = access_of(problem).no_drone
        self.reach_min = [  # driving to each stop, and serving it
            minutes + (problem.truck_service_min(place) if place.type == "customer" else 0)
            for minutes, place in zip(drive_min, tour, strict=True)
        ]
        self.ruled_out: set[tuple[int, int]] = set()  # (launch stop, recovery stop)

    def run(self) -> Schedule:
        # A choice may prove illegal only a stop or two later. It is then ruled out, and the truck is wound back to it.
        done: list[Courier] = []
        while len(done) < len(self.tour):
            courier = done[-1].moved_on(self.reach_min[len(done)]) if done else Courier(self.settings)
            if illegal := self._work(courier):
                self.ruled_out.add(illegal)
                del done[illegal[0] :]
            else:
                done.append(courier)
        centres = [courier for courier in done if self.flyers[courier.stop]]
        waited = [courier for courier in centres if all(drone.launch_stop != courier.stop for drone in courier.away)]
        return Schedule(
            self.tour,
            tuple(tuple(courier.jobs) for courier in done),
            in_waves=tuple(self.tour[courier.stop] for courier in waited if self.settings.rules.same_stop),
            stranded=tuple(self.tour[courier.stop] for courier in waited if not self.settings.rules.same_stop),
        )

    def _work(self, courier: Courier) -> tuple[int, int] | None:
        """Recover, then launch. Returns an earlier choice that makes this impossible, if there is one."""
        due = courier.due()
        if exhausted := courier.first_exhausted(due, courier.now_min):
            return exhausted.launch_stop, exhausted.recovery_stop
        for drone in due:
            courier.recover(drone)
        if not self.flyers[courier.stop]:
            return None
        here, count = self.tour[courier.stop], self.settings.drone.count
        choice = self._choose(courier)
        if choice is None and not self.settings.rules.same_stop:
            return None
        recovery_stop, trips = choice or (courier.stop, self.search(here, here, math.inf))
        assert trips, "everyone left in a cluster is within reach of its centre"
        if len(courier.away) + min(len(trips), count) > count:  # drones that are passing over are needed here
            return courier.away[0].launch_stop, courier.away[0].recovery_stop
        if choice is None:
            courier.fly_in_waves(trips)
        else:
            for trip in trips:
                courier.launch(trip, recovery_stop)
        return None

    def _choose(self, courier: Courier) -> tuple[int, list[Trip]] | None:
        """The first stop where the truck need not wait for the slowest drone, or else the one with least wait."""
        rules, start, options = self.settings.rules, courier.stop, []
        for end in range(start + 1, min(start + int(rules.max_span) + 1, len(self.tour))):
            if (start, end) in self.ruled_out or (rules.drone_stops == "sites" and self.tour[end].type == "customer"):
                continue
            if self.tour[end].id in self.no_drone:
                continue
            if trips := self.search(self.tour[start], self.tour[end], self.settings.drone.count):  # equation 6
                late_min = self._late_min(courier, trips, end)
                if late_min <= 0:
                    return end, trips
                options.append((late_min, end, trips))
        return min(options)[1:] if options else None

    def _late_min(self, courier: Courier, trips: list[Trip], end: int) -> float:
        """The paper's time difference: the slowest drone's arrival, less the time when the truck is ready to leave."""
        drone = self.settings.drone
        trial = Courier(self.settings, courier.stop, courier.now_min, courier.away[:])
        slowest_min = max(trial.launch(trip, end).back_min for trip in trips)
        for between in range(courier.stop + 1, end):
            trial = trial.moved_on(self.reach_min[between])
            for earlier in trial.due():
                trial.recover(earlier)
            # Its sorties are not searched yet, so step 1 says how many there will be.
            trial.now_min += drone.launch_min * sorties_needed(self.settings, self.flyers[between])
        trial = trial.moved_on(self.reach_min[end])
        return slowest_min - (trial.now_min + drone.recover_min * len(trial.due()))
