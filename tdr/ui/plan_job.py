"""The steps to a plan: a quick one by the paper's method, the truck alone, and the joint search."""

from dataclasses import dataclass, replace

from tdr.bounds import Bound
from tdr.evaluate import Result
from tdr.model import Objective
from tdr.problem import Problem
from tdr.search.budget import Budget
from tdr.search.watch import Watch
from tdr.solve import LARGEST_SEED, PAPER_KS, Method, solve
from tdr.studies.fairness import for_joint_search
from tdr.studies.gap import bound_for
from tdr.ui.engine import wait_for_engine
from tdr.ui.jobs import Steps

PAPER_SHARE = 0.05  # of the progress bar
TRUCK_EFFORT = 0.15  # the truck alone gets this share of the budget, on top of it
MOST_CUSTOMERS_FOR_EVERY_K = 500  # past this, trying every K would keep the joint search waiting


@dataclass(frozen=True)
class PlanRequest:
    problem: Problem
    method: Method
    k: int | None
    objective: Objective
    seed: int
    paper_rules: bool

    @property
    def searched(self) -> Problem:
        return for_joint_search(self.problem, self.k, self.paper_rules) if self.method == "joint" else self.problem

    @property
    def paper_k(self) -> int | None:
        """None for the best of the paper's values."""
        large = len(self.problem.places.customers) > MOST_CUSTOMERS_FOR_EVERY_K
        return self.k or (PAPER_KS[-1] if large and self.method == "joint" else None)


@dataclass(frozen=True)
class Planned:
    request: PlanRequest
    table_name: str
    results: dict[Method, Result]  # of the methods that have run
    bound: Bound | None = None
    searches: int = 0  # each further one has another seed

    @property
    def method(self) -> Method:
        """Of the plan to show. The quick plan stands in for the joint search until that has one as good."""
        asked = self.request
        if asked.method != "joint":
            return asked.method
        rivals: list[Method] = [method for method in ("joint", "paper") if method in self.results]
        return min(rivals, key=lambda method: self.results[method].rank(asked.objective))

    @property
    def result(self) -> Result:
        return self.results[self.method]

    @property
    def gap(self) -> float | None:
        return self.bound.gap(self.result, self.request.objective) if self.bound else None

    def with_result(self, method: Method, result: Result | None) -> "Planned":
        return replace(self, results={**self.results, method: result}) if result else self

    def if_any(self) -> "Planned | None":
        return self if self.results else None


def plan_steps(planned: Planned, budget: Budget, watch: Watch) -> Steps[Planned]:
    """Goes on from whatever `planned` already holds."""
    asked = planned.request

    def run(method: Method, first: float, last: float, effort: float = 1.0) -> Steps[Planned]:
        nonlocal planned
        before, part, start = planned, watch.part(first, last), planned.results.get(method)
        yield lambda: before.with_result(method, part.best()).if_any()
        result = solve(
            asked.searched if method == "joint" else asked.problem,
            method=method,
            k=asked.paper_k if method == "paper" else None,
            objective=asked.objective,
            seed=asked.seed if method == "paper" else (asked.seed + planned.searches) % (LARGEST_SEED + 1),
            seconds=None if budget.iterations else effort * budget.seconds,
            iterations=max(1, round(effort * budget.iterations)) if budget.iterations else None,
            threads=budget.threads,
            start=start.plan if start else None,
            watch=part,
        )
        planned = planned.with_result(method, result)
        yield planned.if_any

    if asked.method != "truck" and "paper" not in planned.results:
        yield from run("paper", 0.0, PAPER_SHARE)
    if not wait_for_engine(watch):
        return
    planned = replace(planned, bound=planned.bound or bound_for(asked.searched, asked.method))
    truck_done = PAPER_SHARE + TRUCK_EFFORT if asked.method == "joint" else 1.0
    yield from run("truck", PAPER_SHARE, truck_done, 1.0 if asked.method == "truck" else TRUCK_EFFORT)
    if asked.method == "joint" and not watch.stopped:
        yield from run("joint", truck_done, 1.0)
    yield replace(planned, searches=planned.searches + 1).if_any
