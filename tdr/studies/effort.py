"""One of the many short searches that a sweep or a frontier is made of."""

from tdr.evaluate import Result
from tdr.model import Objective, Plan
from tdr.problem import Problem
from tdr.search.budget import Budget
from tdr.search.watch import Watch
from tdr.solve import solve

EFFORT = 0.2  # of the budget for one plan. It is enough, because each search goes on from a good plan


def short_search(
    problem: Problem,
    objective: Objective,
    seed: int,
    budget: Budget,
    watch: Watch,
    start: Plan | None = None,
) -> Result:
    return solve(
        problem,
        objective=objective,
        seed=seed,
        seconds=None if budget.iterations else EFFORT * budget.seconds,
        iterations=max(1, round(EFFORT * budget.iterations)) if budget.iterations else None,
        threads=budget.threads,
        start=start,
        watch=watch,
    )


def expected_seconds(searches: int, budget: Budget) -> float | None:
    """None if the searches are limited by iterations."""
    return None if budget.iterations else searches * EFFORT * budget.seconds
