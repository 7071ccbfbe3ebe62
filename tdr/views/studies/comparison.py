"""A comparison over K as a table, and the names of its rows."""

import math
from collections.abc import Sequence

from tdr.evaluate import Result
from tdr.language import Phrase, joined, phrase, phrase_in, plural
from tdr.studies.compare import Comparison, KRuns
from tdr.studies.standing import Standing
from tdr.views.plan.savings import savings
from tdr.views.studies.sweep_words import PARTIAL
from tdr.views.table import Cell, Column, Table
from tdr.views.words import METHOD_NAMES, cost_heading, currency, flaw

SHORT_METHOD_NAMES = {"joint": phrase_in("method", "joint"), "paper": phrase_in("method", "paper")}


def k_name(k: int) -> str:
    return f"K = {k}"


def row_name(row: KRuns) -> Phrase:
    return joined((k_name(row.k), SHORT_METHOD_NAMES[row.method]), ", ", "，")


def launch_stops(result: Result) -> int:
    """Counts the launch stops of the route that has most."""
    return max((len({stop.place.id for stop in route.stops if stop.launched}) for route in result.routes), default=0)


def place_of(standing: Standing, row: KRuns) -> Phrase | None:
    """How a row stands among those of its method, in a word or two."""
    excess = standing.excess(row.typical)
    if not row.typical.legal or math.isinf(excess):
        return None
    if row is standing.choice:
        return phrase("Recommended")
    return phrase("Ties") if excess <= standing.tolerance else phrase("{share:.1%} worse", share=excess)


def shared_plan(standing: Standing, row: KRuns) -> Phrase | None:
    first = standing.first_with_plan_of(row)
    return None if first is row else phrase("Same plan as K = {k}", k=first.k)


def comparison_table(comparison: Comparison) -> Table:
    problem = comparison.best.typical.problem
    columns = [
        Column(phrase("Plan")),
        Column(phrase("Time (h)"), 2),
        Column(phrase("Range (h)")),
        Column(phrase("Time saved (%)"), 0),
        Column(cost_heading(problem), 1),
        Column(phrase("Range ({currency})", currency=currency(problem))),
        Column(phrase("Cost saved (%)"), 0),
        Column(phrase("Truck (km)"), 1),
        Column(phrase("Sorties"), 0),
        Column(phrase("Launch stops"), 0),
        Column(phrase("Runs won"), 0),
        Column(phrase("Remark")),
    ]
    alone = comparison.truck_only
    partial = PARTIAL if comparison.stopped else None
    rows = []
    for row in comparison.rows:
        standing = comparison.standings[row.method]
        remarks = place_of(standing, row), shared_plan(standing, row), partial
        rows.append(_row(row_name(row), row.typical, row.results, alone, row.wins, remarks))
    if alone:
        rows.append(_row(METHOD_NAMES["truck"], alone, (), alone, None, [partial]))
    return Table(columns, rows)


def _row(
    name: str,
    typical: Result,
    results: Sequence[Result],
    alone: Result | None,
    wins: int | None,
    remarks: Sequence[Phrase | None],
) -> list[Cell]:
    saved = None if typical is alone else savings(typical, alone)
    illegal = sum(not result.legal for result in results) if typical.legal else 0
    breaks = plural("{count:,} run breaks rules", "{count:,} runs break rules", illegal) if illegal else None
    return [
        name,
        typical.time_h,
        spread([result.time_h for result in results], 2),
        100 * saved.time_share if saved else None,
        typical.cost,
        spread([result.cost for result in results], 1),
        100 * saved.cost_share if saved else None,
        typical.truck_km,
        len(typical.sorties),
        launch_stops(typical),
        wins if len(results) > 1 else None,
        joined(filter(None, [flaw(typical), *remarks, breaks]), "; ", "；"),
    ]


def spread(values: Sequence[float], decimals: int) -> str | None:
    if len(values) < 2:
        return None
    least, most = f"{min(values):.{decimals}f}", f"{max(values):.{decimals}f}"
    return phrase("{least} to {most}", least=least, most=most)
