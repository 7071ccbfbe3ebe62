"""Picks the method, and passes every plan through `evaluate`."""

from typing import Literal, get_args

from tdr.evaluate import Result, evaluate
from tdr.model import OBJECTIVES, InputError, Objective
from tdr.model.errors import suggest
from tdr.paper import plan_by_paper, plan_truck_only
from tdr.problem import Problem

Method = Literal["paper", "truck"]
METHODS: tuple[Method, ...] = get_args(Method)
PAPER_KS = range(3, 7)  # the values of K that the paper compares
LARGEST_SEED = 2**32 - 1


def solve(
    problem: Problem,
    *,
    method: Method = "paper",
    k: int | None = None,
    objective: Objective = "balanced",
    seed: int = 1,
) -> Result:
    """Plan the day. Without `k`, the paper's method gives the best of K = 3 to 6."""
    _check_options(method, k, objective, seed)
    if method == "truck":
        return evaluate(problem, plan_truck_only(problem, seed))
    results = (evaluate(problem, plan_by_paper(problem, each, objective, seed)) for each in ([k] if k else PAPER_KS))
    return min(results, key=lambda result: result.rank(objective))


def _check_options(method: str, k: int | None, objective: str, seed: int) -> None:
    faults = [
        f'There is no {name} "{value}". {suggest(value, known)}'
        for name, value, known in (("method", method, METHODS), ("objective", objective, OBJECTIVES))
        if value not in known
    ]
    if k is not None and k < 1:
        faults.append(f"K is {k}, but must be at least 1.")
    if not 0 <= seed <= LARGEST_SEED:
        faults.append(f"The seed is {seed}, but must be from 0 to {LARGEST_SEED}.")
    if faults:
        raise InputError(*faults)
