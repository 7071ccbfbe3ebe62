"""A planner says what is to change, and leaves the details open. The best of a few ways to do it is chosen here."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from tdr.edits.removal import tidied
from tdr.evaluate import Result, evaluate
from tdr.model import Objective, Plan, Route, rank
from tdr.problem import Problem

CUSTOMERS_JUDGED = 3000  # for one edit, over all its ways, so that it shows at once on a large day too
FEWEST_WAYS, MOST_WAYS = 2, 24


def best_way(problem: Problem, objective: Objective, ways: Iterable[Plan]) -> Result:
    """The likeliest ways must come first."""

    def merit(result: Result) -> tuple[float, ...]:
        return len(result.broken), *rank(objective, result.time_h, result.cost)

    most = min(max(CUSTOMERS_JUDGED // len(problem.places.customers), FEWEST_WAYS), MOST_WAYS)
    best = min((evaluate(problem, tidied(plan)) for plan in islice(ways, most)), key=merit)
    # The delays that suited the plan as it was may now be in the way.
    prompt = replace(best.plan, routes=tuple(map(_without_delays, best.plan.routes)))
    return best if prompt == best.plan else min(best, evaluate(problem, prompt), key=merit)


def _without_delays(route: Route) -> Route:
    stops = (
        replace(stop, actions=tuple(replace(action, not_before_min=None) for action in stop.actions))
        if any(action.not_before_min is not None for action in stop.actions)
        else stop
        for stop in route.stops
    )
    return replace(route, stops=tuple(stops))
