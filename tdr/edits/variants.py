"""Chooses the best of a few variants of an edit, since a planner says what is to change but not every detail."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from tdr.edits.removal import tidied
from tdr.evaluate import Result, evaluate
from tdr.model import Action, Objective, Plan, rank
from tdr.problem import Problem

CUSTOMERS_EVALUATED = 3000  # for one edit, over all its variants, so that it shows at once on a large day too
FEWEST_VARIANTS, MOST_VARIANTS = 2, 24


def best_variant(problem: Problem, objective: Objective, variants: Iterable[Plan]) -> Result:
    """Evaluates the first few variants and gives the best, so the likeliest must come first."""

    def merit(result: Result) -> tuple[float, ...]:
        return len(result.broken), *rank(objective, result.time_h, result.cost)

    most = min(max(CUSTOMERS_EVALUATED // len(problem.places.customers), FEWEST_VARIANTS), MOST_VARIANTS)
    best = min((evaluate(problem, tidied(plan)) for plan in islice(variants, most)), key=merit)
    # The delays that suited the plan as it was may now be in the way.
    prompt = replace(best.plan, routes=tuple(route.with_actions(_without_delay) for route in best.plan.routes))
    return best if prompt == best.plan else min(best, evaluate(problem, prompt), key=merit)


def _without_delay(action: Action) -> Action:
    return action if action.not_before_min is None else replace(action, not_before_min=None)
