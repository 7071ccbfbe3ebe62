"""A comparison over K as a table and in words."""

from collections.abc import Sequence

from tdr.evaluate import Result
from tdr.studies.compare import Comparison
from tdr.views.savings import less_or_more, savings
from tdr.views.table import Cell, Column, Table
from tdr.views.words import CURRENCY, METHOD_NAMES, counted, flaw, hours, money


def k_name(k: int) -> str:
    return f"K = {k}"


def verdict(comparison: Comparison) -> str:
    best = comparison.best.typical
    if not best.legal:
        return "No K gives a plan that keeps every rule"
    figures = f"{k_name(comparison.best.k)} is best: {hours(best.time_h)} and {money(best.cost)}"
    return f"{figures}, with {flaw(best)}" if flaw(best) else figures


def saving_sentence(comparison: Comparison) -> str:
    alone = comparison.truck_only
    saved = savings(comparison.best.typical, alone)
    if saved is None:
        return ""
    return (
        f"That is {less_or_more(saved.time_share)} time and {less_or_more(saved.cost_share)} cost "
        f"than the truck alone ({hours(alone.time_h)}, {money(alone.cost)})."
    )


def luck_sentence(comparison: Comparison) -> str:
    best, seeds = comparison.best, len(comparison.best.results)
    if seeds == 1:
        return "Each K was run once, so luck may have decided this."
    if len(comparison.rows) == 1 or not best.typical.legal:
        return f"Each figure is the median of {seeds} runs."
    won = f"It won {best.wins} of {seeds} runs"
    if best.wins == seeds:
        return f"{won}."
    rival = max((row for row in comparison.rows if row is not best), key=lambda row: row.wins)
    if rival.wins >= best.wins:
        rival_won = f"{k_name(rival.k)} won {rival.wins} of {seeds} runs"
        return f"It is a close call: its median run is best, but {rival_won}."
    return f"{won} and {k_name(rival.k)} won {rival.wins}, so luck plays a part."


def comparison_table(comparison: Comparison) -> Table:
    columns = [
        Column("Plan"),
        Column("Time (h)", 2),
        Column("Range (h)"),
        Column("Time saved (%)", 0),
        Column(f"Cost ({CURRENCY})", 1),
        Column(f"Range ({CURRENCY})"),
        Column("Cost saved (%)", 0),
        Column("Truck (km)", 1),
        Column("Sorties", 0),
        Column("Runs won", 0),
        Column("Remark"),
    ]
    alone = comparison.truck_only
    rows = [
        _row(k_name(runs.k), runs.typical, runs.results, alone, runs.wins, best=runs is comparison.best)
        for runs in comparison.rows
    ]
    return Table(columns, [*rows, _row(METHOD_NAMES["truck"], alone, (), alone, None, best=False)])


def _row(
    name: str, typical: Result, results: Sequence[Result], alone: Result, wins: int | None, best: bool
) -> list[Cell]:
    saved = None if typical is alone else savings(typical, alone)
    illegal = sum(not result.legal for result in results)
    remarks = [
        "Best" if best and typical.legal else None,
        flaw(typical),
        counted(illegal, "run breaks rules", "runs break rules") if illegal and typical.legal else None,
    ]
    return [
        name,
        typical.time_h,
        _spread([result.time_h for result in results], 2),
        100 * saved.time_share if saved else None,
        typical.cost,
        _spread([result.cost for result in results], 1),
        100 * saved.cost_share if saved else None,
        typical.truck_km,
        len(typical.sorties),
        wins,
        "; ".join(filter(None, remarks)),
    ]


def _spread(values: Sequence[float], decimals: int) -> str | None:
    return f"{min(values):.{decimals}f} to {max(values):.{decimals}f}" if values else None
