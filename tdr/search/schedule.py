"""How a budget is spent: many short anneals to find a good kind of plan, then longer ones on the best few."""

import math
from dataclasses import dataclass

TYPICAL_TRIALS_PER_S = 70_000  # on one core. It only sizes the first round: the clock ends each run.
T = dict(hot=0.4, warm=0.1, cold=0.012, per=600, shrink=3, rounds=3)


@dataclass(frozen=True)
class Round:
    runs: int  # a multiple of the threads
    parents: int  # its runs start from this many of the best plans so far; 0 for first plans
    share: float  # of the budget
    hot: float  # the first temperature and the last, in typical legs
    cold: float


def rounds_for(customers: int, trials: float, threads: int) -> list[Round]:
    count = int(T["rounds"])
    per_thread = trials / count / threads / (T["per"] * customers)
    if per_thread < 1:
        effort = min(trials / threads / (T["per"] * customers), 1.0)
        return [Round(threads, 0, 1.0, T["hot"] * max(math.sqrt(effort), 0.1), T["cold"])]
    rounds = []
    for number in range(count):
        runs = threads * max(1, round(min(per_thread, 32) / T.get("longer", 1.5) ** number))
        parents = max(1, round(runs / T["shrink"])) if number else 0
        rounds.append(Round(runs, parents, 1 / count, T["warm"] if number else T["hot"], T["cold"]))
    return rounds
