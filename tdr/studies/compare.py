"""Which K is best (the paper's section 3.2), over several seeds so that luck is not taken for a winner."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral

from tdr.evaluate import Result
from tdr.model import InputError, Objective
from tdr.problem import Problem
from tdr.solve import LARGEST_SEED, PAPER_KS, Method, solve


@dataclass(frozen=True)
class KRuns:
    method: Method
    k: int
    results: tuple[Result, ...]  # one for each seed, in the order of the seeds
    typical: Result  # the median run; of an even number, the worse of the middle two
    wins: int  # seeds on which this K was best. A tie goes to the smaller K.


@dataclass(frozen=True)
class Comparison:
    objective: Objective
    truck_only: Result
    rows: tuple[KRuns, ...]  # by rising K
    best: KRuns  # the one with the best typical run


def compare(
    problem: Problem, ks: Iterable[int] = PAPER_KS, *, objective: Objective = "balanced", seeds: int = 5, seed: int = 1
) -> Comparison:
    """Plan with each K on `seeds` seeds, counting up from `seed`, and once with the truck alone."""
    ks = list(ks)
    _check_options(ks, seeds, seed)
    truck_only = solve(problem, method="truck", objective=objective, seed=seed)
    runs = {
        k: tuple(solve(problem, method="paper", k=k, objective=objective, seed=seed + run) for run in range(seeds))
        for k in sorted(set(map(int, ks)))
    }
    winners = [min(runs, key=lambda k: runs[k][run].rank(objective)) for run in range(seeds)]
    rows = tuple(
        KRuns("paper", k, results, _median(results, objective), winners.count(k)) for k, results in runs.items()
    )
    return Comparison(objective, truck_only, rows, best=min(rows, key=lambda row: row.typical.rank(objective)))


def _median(results: Sequence[Result], objective: Objective) -> Result:
    return sorted(results, key=lambda result: result.rank(objective))[len(results) // 2]


def _check_options(ks: Sequence[int], seeds: int, seed: int) -> None:
    faults = [f"K is {k!r}, but must be a whole number from 1 up." for k in ks if not _is_whole(k, 1)]
    if not ks:
        faults.append("There is no K to compare. Give at least one, such as 3.")
    if not _is_whole(seeds, 1):
        faults.append(f"The number of seeds is {seeds!r}, but must be a whole number from 1 up.")
    elif not _is_whole(seed, 0) or seed + seeds - 1 > LARGEST_SEED:
        faults.append(f"The seed is {seed!r}, but must be a whole number from 0 to {LARGEST_SEED - seeds + 1}.")
    if faults:
        raise InputError(*faults)


def _is_whole(value: object, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least
