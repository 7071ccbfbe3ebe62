"""The truck alone, which every saving is measured against. It is one plan, whichever page or command asks."""

from functools import lru_cache

from tdr.evaluate import Result, evaluate
from tdr.model import Objective, Plan
from tdr.problem import Problem
from tdr.search.watch import Watch
from tdr.solve import solve

TRIALS_PER_CUSTOMER, MOST_TRIALS = 2000, 400_000
MOST_TRIALS_TIMES_STOPS = 80_000_000  # a trial's time grows with the length of a route


def truck_alone(problem: Problem, objective: Objective, watch: Watch) -> Result | None:
    """None if it is stopped: half a search would flatter every other plan.

    The seed, the trials and the one thread are fixed, so that no budget, machine or restart changes the figure.
    """
    if watch.stopped:
        return None
    truck, roads = problem.settings.truck, problem.roads
    known = _known(problem.places, truck, None if roads is None else roads.fingerprint, objective)
    if known:
        return evaluate(problem, known[0])
    customers = len(problem.places.customers) or 1  # `solve` refuses a day without any
    trials = min(TRIALS_PER_CUSTOMER * customers, MOST_TRIALS, MOST_TRIALS_TIMES_STOPS * truck.count // customers)
    result = solve(problem, method="truck", objective=objective, iterations=trials, threads=1, watch=watch)
    if watch.stopped:
        return None
    known[:] = [result.plan]
    return result


@lru_cache(maxsize=16)
def _known(*all_that_matters_to_a_truck: object) -> list[Plan]:
    """Empty until a search has run to its end."""
    return []
