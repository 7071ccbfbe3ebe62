"""Results as text for a terminal."""

import sys
from collections.abc import Iterator
from dataclasses import asdict

from rich.console import Console
from rich.table import Table

from tdr.evaluate import Result
from tdr.model import Objective
from tdr.solve import Method
from tdr.studies.compare import Comparison
from tdr.studies.gap import bound_for
from tdr.views.words import currency, gap_sentence, rules_sentence


def print_result(result: Result) -> None:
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
        print("No broken rule.")


def print_gap(result: Result, method: Method, objective: Objective) -> None:
    gap = bound_for(result.problem, method).gap(result, objective)
    if gap is not None:
        print(gap_sentence(gap, objective))


def _items(items: dict[str, float], digits: int) -> str:
    named = {name.removesuffix("_h").replace("_", " "): value for name, value in items.items() if value}
    return ", ".join(f"{name} {value:.{digits}f}" for name, value in named.items()) or "nothing to do"


def comparison_rows(comparison: Comparison) -> list[list[object]]:
    """The header, a row for each K and method with its median run and its spread, and the truck alone."""
    rows: list[list[object]] = [
        [
            "method",
            "k",
            "time_h",
            "cost",
            "time_h_min",
            "time_h_max",
            "cost_min",
            "cost_max",
            "sorties",
            "unserved",
            "legal",
            "best",
        ]
    ]
    for method, k, typical, results, best in _entries(comparison):
        times_h, costs = [result.time_h for result in results], [result.cost for result in results]
        figures = [typical.time_h, typical.cost, min(times_h), max(times_h), min(costs), max(costs)]
        rows.append([method, k, *figures, len(typical.sorties), len(typical.plan.unserved), typical.legal, best])
    return rows


def _entries(comparison: Comparison) -> Iterator[tuple[Method, int | None, Result, tuple[Result, ...], bool]]:
    for row in comparison.rows:
        yield row.method, row.k, row.typical, row.results, row is comparison.best
    if comparison.truck_only:
        yield "truck", None, comparison.truck_only, (comparison.truck_only,), False


def print_comparison(comparison: Comparison) -> None:
    name = currency(comparison.best.typical.problem)
    money = name[0].upper() + name[1:]
    table = Table("Method", "K", "Hours", money, "Hours, range", f"{money}, range", "", box=None)
    for method, k, typical, results, best in _entries(comparison):
        unserved = len(typical.plan.unserved)
        marks = ["best"] * best + ["breaks rules"] * (not typical.legal) + [f"{unserved} unserved"] * bool(unserved)
        times_h, costs = [result.time_h for result in results], [result.cost for result in results]
        ranges = [f"{min(times_h):.3f}-{max(times_h):.3f}", f"{min(costs):.1f}-{max(costs):.1f}"]
        figures = [f"{typical.time_h:.3f}", f"{typical.cost:.1f}", *(ranges if len(results) > 1 else ["", ""])]
        table.add_row(method, str(k or ""), *figures, ", ".join(marks))
    Console().print(table)
    if joint := comparison.only("joint").rows:
        print(rules_sentence(joint[0].typical.problem))
    if comparison.stopped:
        print("Note: The comparison was stopped, so not every K had its full turn.", file=sys.stderr)
    for note in dict.fromkeys(note for row in comparison.rows for note in row.typical.plan.notes):
        print(f"Note: {note}", file=sys.stderr)
