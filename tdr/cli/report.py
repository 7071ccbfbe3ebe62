"""Results as text for a terminal."""

import sys
from collections.abc import Sequence
from dataclasses import asdict

from tdr.evaluate import Result
from tdr.formats.documents.travel_record import OtherTravel
from tdr.model import Fault, Objective
from tdr.scenario.gap import bound_for
from tdr.solve import Method
from tdr.views.words import currency, gap_sentence

ELSEWHERE = "The rules hold with the roads and zones given here. The plan was not checked against its own."


def print_result(result: Result, doubts: Sequence[Fault] = ()) -> None:
    """Prints the totals and what is wrong. `doubts` are about whether the plan was made for this problem."""
    for note in result.plan.notes:
        print(f"Note: {note}", file=sys.stderr)
    if result.routes or result.legal:
        by_truck = sum(stop.served for route in result.routes for stop in route.stops)
        print(f"Time    {result.time_h:.4f} h ({_items(asdict(result.time_items), 4)})")
        print(f"Cost    {result.cost:.3f} {currency(result.problem)} ({_items(asdict(result.cost_items), 3)})")
        print(f"Trucks  {len(result.routes)}; {result.truck_km:.3f} km; customers: {by_truck}")
        print(f"Sorties {len(result.sorties)}; {result.drone_km:.3f} km; customers: {result.customers_flown}")
    for name, reason in result.plan.unserved.items():
        print(f"Unserved {name}: {reason}")
    for broken in result.broken:
        print(f"Broken rule {broken.rule}: {broken.message}")
    if result.legal:
        print(ELSEWHERE if any(isinstance(doubt, OtherTravel) for doubt in doubts) else "No broken rule.")


def print_gap(result: Result, method: Method, objective: Objective) -> None:
    gap = bound_for(result.problem, method).gap(result, objective)
    if gap is not None:
        print(gap_sentence(gap, objective))


def _items(items: dict[str, float], digits: int) -> str:
    named = {name.removesuffix("_h").replace("_", " "): value for name, value in items.items() if value}
    return ", ".join(f"{name} {value:.{digits}f}" for name, value in named.items()) or "nothing to do"
