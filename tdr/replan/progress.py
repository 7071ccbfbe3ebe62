"""How far each truck has got at a given time: its route is cut into what has started, and the rest."""

from dataclasses import dataclass, replace

from tdr.evaluate import Result, RouteResult
from tdr.model import Route, Stop
from tdr.model.plan import ACTION_KINDS, NOISE_MIN


@dataclass(frozen=True)
class Progress:
    """A route cut in two. The last stop of `past` is the first of `rest`: the truck is there, or driving there."""

    past: tuple[Stop, ...]  # none if the truck has not left
    rest: Route
    begin_min: float
    ready_min: float  # when something new can start at that stop
    usual_min: float  # when it would, if the plan did not say otherwise
    driving: bool = False
    finished: bool = False

    @property
    def departed(self) -> bool:
        return bool(self.past)

    @property
    def actions(self) -> int:
        return sum(len(stop.actions) for stop in self.past)

    @property
    def bound(self) -> bool:
        """Whether its next work must be at that stop."""
        return self.departed and (self.driving or bool(self.rest.stops[0].actions) or len(self.rest.stops) == 1)


def stays_home(route: Route) -> bool:
    """Whether the truck has no work and no load, so that it can still be sent out."""
    return len(route.stops) == 2 and not (route.cancelled_kg or any(stop.actions for stop in route.stops))


def progress_of(result: Result, timed: RouteResult, now_min: float, late_min: float) -> Progress:
    route, since_min = result.plan.route(timed.truck), now_min - NOISE_MIN
    # In a replanned day, a hold may be an earlier delay, which must not be forgotten.
    replanned = result.plan.method == "replan"
    if timed.begin_min >= since_min or stays_home(route):
        opens_min = max(result.problem.window_min(timed.vehicle.type.depot)[0], 0.0)
        ready_min = (max(timed.begin_min, now_min) if late_min or replanned else max(now_min, opens_min)) + late_min
        return Progress((), route, ready_min, ready_min, opens_min)

    at = next((at for at, stop in enumerate(timed.stops) if stop.leave_min >= since_min), len(timed.stops) - 1)
    stop, reached = route.stops[at], timed.stops[at]
    work = [span for span in timed.timeline if span.activity in ACTION_KINDS]
    here = work[sum(len(each.actions) for each in route.stops[:at]) :][: len(stop.actions)]
    started = [span for span in here if span.start_min < since_min]
    done, to_do = stop.actions[: len(started)], stop.actions[len(started) :]
    finished, driving = timed.end_min < since_min, reached.arrive_min >= since_min
    usual_min = started[-1].end_min if started else reached.arrive_min
    ready_min = usual_min if finished else max(usual_min, now_min)
    if replanned and to_do and not driving:
        ready_min = max(ready_min, to_do[0].not_before_min or 0.0)
    elif replanned and not driving and at + 1 < len(route.stops):
        drive = next(span for span in timed.timeline if span.activity == "drive" and span.start_min >= since_min)
        ready_min += max((route.stops[at + 1].not_before_min or 0.0) - drive.end_min, 0.0)
    rest = replace(route, stops=(Stop(stop.at, to_do), *route.stops[at + 1 :]))
    past = (*route.stops[:at], replace(stop, actions=done))
    return Progress(past, rest, timed.begin_min, ready_min + late_min, usual_min, driving, finished)
