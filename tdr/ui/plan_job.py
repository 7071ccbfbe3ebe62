"""The steps to a plan: a quick one by the paper's method, the truck alone, and the joint search."""

from dataclasses import replace

from tdr.evaluate import Result
from tdr.search.budget import Budget
from tdr.search.watch import Watch
from tdr.solve import LARGEST_SEED, Method, solve
from tdr.studies.gap import bound_for
from tdr.studies.planned import Planned
from tdr.ui.engine import wait_for_engine
from tdr.ui.jobs import Steps, quick_turn, wait_if_large

PAPER_SHARE = 0.05  # of the progress bar
TRUCK_EFFORT = 0.15  # the truck alone gets this share of the budget, on top of it


def plan_steps(planned: Planned, budget: Budget, watch: Watch) -> Steps[Planned]:
    """Goes on from whatever `planned` already holds. The planner's own version is searched in place of the solver's."""
    asked = planned.request

    def run(method: Method, first: float, last: float, effort: float = 1.0, own: bool = False) -> Steps[Planned]:
        nonlocal planned
        before, part = planned, watch.part(first, last)
        start = planned.edited if own else planned.results.get(method)

        def with_found(result: Result | None) -> Planned:
            return replace(before, edited=result or start) if own else before.with_result(method, result)

        yield lambda: with_found(part.best()).if_any()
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
            pinned=planned.pins if own else (),
            watch=part,
        )
        planned = with_found(result)
        yield planned.if_any

    if not wait_if_large(watch, asked.problem):
        return
    if asked.method != "truck" and "paper" not in planned.results:
        with quick_turn(watch, asked.problem):
            yield from run("paper", 0.0, PAPER_SHARE)
    if not wait_for_engine(watch):
        return
    planned = replace(planned, bound=planned.bound or bound_for(asked.searched, asked.method))
    truck_is_all = asked.method != "joint" and not planned.edited
    truck_done = 1.0 if truck_is_all else PAPER_SHARE + TRUCK_EFFORT
    if not (planned.edited and "truck" in planned.results):
        effort = 1.0 if truck_is_all and asked.method == "truck" else TRUCK_EFFORT
        yield from run("truck", PAPER_SHARE, truck_done, effort)
    if planned.edited and not watch.stopped:
        alone = asked.method == "truck" and not planned.edited.sorties
        yield from run("truck" if alone else "joint", truck_done, 1.0, own=True)
    elif asked.method == "joint" and not watch.stopped:
        yield from run("joint", truck_done, 1.0)
    yield replace(planned, searches=planned.searches + 1).if_any
