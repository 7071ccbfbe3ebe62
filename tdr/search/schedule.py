"""How a budget is spent: on many anneals and then the best few again, or on one that all threads share."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

TYPICAL_TRIALS_PER_S = 120_000  # on one core. It only shapes the rounds: the clock ends each run.
T = dict(hot=0.5, warm=0.1, cold=0.012, per=40, n=24, power=0.3, least=0.4, first=0.7, hotter=3)


@dataclass(frozen=True)
class Round:
    runs: int  # a multiple of the threads
    parents: int  # its runs start from this many of the best plans so far; 0 for first plans
    share: float  # of the budget
    hot: float  # the first temperature and the last, in typical legs
    cold: float
    shared: bool = False  # it goes on from where the last round ended, and the threads split the routes


def rounds_for(customers: int, trials: float, threads: int, flies: bool) -> list[Round]:
    anneals = trials / threads / (T["per"] * customers**2)  # whole ones, that each thread has time for
    if anneals < 1:
        hot = T["hot"] * (1 if flies else 6) * max(anneals ** T["power"], T["least"])
        count = int(min(T["n"], max(trials / threads / (10 * customers), 1)))
        steps = pairwise(np.geomspace(hot, T["cold"], count + 1).tolist())
        return [Round(threads, 0, 1 / count, *step, shared=at > 0) for at, step in enumerate(steps)]
    runs = threads * round(min(anneals, 40))
    return [
        Round(runs, 0, T["first"], T["hot"] * (T["hotter"] ** min(anneals / 40, 1) if flies else 6), T["cold"]),
        Round(runs, max(runs // 3, 2), (1 - T["first"]) / 2, T["warm"], T["cold"]),
        Round(2 * runs, 1, (1 - T["first"]) / 2, T["warm"] / 2, T["cold"]),
    ]
