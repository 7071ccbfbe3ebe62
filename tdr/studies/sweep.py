"""The best plan for each value of one setting, or each pair of values of two."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from tdr.evaluate import Result, evaluate
from tdr.language import phrase
from tdr.model import InputError, Plan
from tdr.problem import Problem
from tdr.search.budget import Budget
from tdr.search.unserved import why_unserved
from tdr.search.watch import Watch
from tdr.studies.effort import short_search
from tdr.studies.planned import PlanRequest
from tdr.studies.sweep_axes import KINDS, Axis

MOST_POINTS = 64

Point = tuple[float, ...]  # a value for each axis


@dataclass(frozen=True)
class SweepRequest:
    base: PlanRequest  # of the joint search
    axes: tuple[Axis, ...]  # one or two

    @cached_property
    def points(self) -> Mapping[Point, PlanRequest]:
        """From the hardest to the easiest, so that a plan still fits the next. Raises InputError for any bad one."""
        if len({axis.key for axis in self.axes}) < len(self.axes):
            raise InputError(phrase("Both settings are the same. Choose two different ones."))
        points = list(product(*(axis.values()[:: 1 if axis.more_helps else -1] for axis in self.axes)))
        if len(points) > MOST_POINTS:
            words = phrase(
                "That is {count} points, and a sweep has at most {most}. Take larger steps.",
                count=len(points),
                most=MOST_POINTS,
            )
            raise InputError(words)
        return {point: self._request_at(point) for point in points}

    def _request_at(self, point: Point) -> PlanRequest:
        changes = {axis.key: value for axis, value in zip(self.axes, point, strict=True)}
        asked = replace(self.base, problem=self.base.problem.changed(changes))
        # A sweep past these caps would be flat, and that would read as "more does not pay".
        if asked.k and changes.get("rules.max_launch_stops", 0) > asked.k:
            raise InputError(phrase("K allows only {k} launch stops. Empty K, or end the sweep there.", k=asked.k))
        if changes.get("rules.max_span", 0) > (most := asked.searched.settings.rules.max_span):
            words = phrase(
                "The paper's rules allow only {most:g} stops from launch to recovery. "
                "Switch them off, or end the sweep there.",
                most=most,
            )
            raise InputError(words)
        return asked

    def fits(self, other: "SweepRequest") -> bool:
        """Whether both ask the same. The present value of a swept setting plays no part."""
        if self.axes != other.axes:
            return False
        point, asked = next(iter(self.points.items()))
        try:
            return other._request_at(point) == asked
        except InputError:
            return False


@dataclass(frozen=True)
class Sweep:
    request: SweepRequest
    results: Mapping[Point, Result]  # of the points that have had their search

    @property
    def finished(self) -> bool:
        return len(self.results) == len(self.request.points)


def sweep(asked: SweepRequest, budget: Budget, watch: Watch, start: Plan | None = None) -> Iterator[Sweep]:
    """Yields the sweep after each point. A point whose search is stopped is left out: it would look too poor.

    Every plan is tried at every point, so each search starts from the best of its neighbours' plans, and a higher
    limit never looks worse. Nor is a luckier search taken for the merit of a value, if its plan fits a lower one.
    """
    objective = asked.base.objective
    problems = {point: request.searched for point, request in asked.points.items()}
    only_limits = all(KINDS[axis.key] == "limit" for axis in asked.axes)
    best: dict[Point, Result] = {}

    def share(found: Result) -> None:
        for point, problem in problems.items():
            known = best.get(point)
            if known and only_limits and found.legal and known.rank(objective) <= found.rank(objective):
                continue  # its figures would be the same there
            tried = _tried(problem, found.plan)
            if known is None or not known.legal or tried.rank(objective) < known.rank(objective):
                best[point] = tried

    if start:
        share(evaluate(asked.base.searched, start))
    searched: list[Point] = []
    for number, (point, problem) in enumerate(problems.items()):
        if watch.stopped:
            return
        part = watch.part(number / len(problems), (number + 1) / len(problems))
        before = best[point].plan if point in best else None
        found = short_search(problem, objective, asked.base.seed, budget, part, before)
        if watch.stopped:
            return
        if found.plan != before:
            share(found)
        searched.append(point)
        yield Sweep(asked, {each: best[each] for each in sorted(searched)})


def _tried(problem: Problem, plan: Plan) -> Result:
    """The reasons for leaving customers out quote the settings, so they are given anew."""
    unserved = {name: why_unserved(problem, problem.places.by_id[name]) for name in plan.unserved}
    return evaluate(problem, replace(plan, unserved=unserved))
