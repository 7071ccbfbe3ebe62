"""What would happen if a customer on the truck flew: the numbers behind "why is it on the truck?"."""

from dataclasses import dataclass

import numpy as np

from tdr.edits.moves import to_new_sortie, to_sortie
from tdr.evaluate import BrokenRule, Result, why_not_flyable
from tdr.model import Objective
from tdr.travel import points_of

NEAREST_SORTIES = 2


@dataclass(frozen=True)
class FlightTried:
    sortie: str | None  # None: one of its own
    result: Result
    newly_broken: tuple[BrokenRule, ...]


def flights_tried(result: Result, objective: Objective, customer: str) -> list[FlightTried]:
    """Tries the customer in the nearest sorties and in a new one, and lists the best first, unless it can never fly."""
    problem = result.problem
    place = problem.places.by_id[customer]
    if why_not_flyable(problem, place):
        return []
    flown = [(sortie.id, each) for sortie in result.sorties for each in sortie.customers]
    km = problem.travel_of(problem.first_type).fly_km(points_of(each for _, each in flown), points_of([place]))
    nearest = list(dict.fromkeys(flown[index][0] for index in np.argsort(km, kind="stable")))[:NEAREST_SORTIES]
    results: dict[str | None, Result] = {name: to_sortie(result, objective, customer, name) for name in nearest}
    results[None] = to_new_sortie(result, objective, customer)
    known = {(rule.rule, rule.where) for rule in result.broken}
    tried = [
        FlightTried(name, each, tuple(rule for rule in each.broken if (rule.rule, rule.where) not in known))
        for name, each in results.items()
    ]
    return sorted(tried, key=lambda each: (bool(each.newly_broken), each.result.rank(objective)))
