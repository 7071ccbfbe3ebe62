"""A comparison over K as a table and in words."""

from collections.abc import Sequence

from tdr.evaluate import Result
from tdr.studies.compare import Comparison, KRuns
from tdr.views.savings import less_or_more, savings
from tdr.views.table import Cell, Column, Table
from tdr.views.words import CURRENCY, METHOD_NAMES, counted, flaw, hours, money


def k_name(k: int) -> str:
    return f"K = {k}"


def row_name(row: KRuns) -> str:
    return f"{k_name(row.k)}, {row.method}"


def launch_stops(result: Result) -> int:
    """Of the route that has most."""
    return max((len({stop.place.id for stop in route.stops if stop.launched}) for route in result.routes), default=0)


def verdict(comparison: Comparison) -> str:
    best = comparison.best.typical
    if not best.legal:
        return "No K gives a plan that keeps every rule"
    figures = f"{k_name(comparison.best.k)} is best: {hours(best.time_h)} and {money(best.cost, best.problem)}"
    if comparison.best.method == "joint" and launch_stops(best) < comparison.best.k:
        used = counted(launch_stops(best), "launch stop", "launch stops")
        figures = f"{k_name(comparison.best.k)} is enough: {hours(best.time_h)} and {money(best.cost, best.problem)} from {used}"
    return f"{figures}, with {flaw(best)}" if flaw(best) else figures


def saving_sentence(comparison: Comparison) -> str:
    alone = comparison.truck_only
    saved = savings(comparison.best.typical, alone)
    if alone is None or saved is None:
        return ""
    return (
        f"That is {less_or_more(saved.time_share)} time and {less_or_more(saved.cost_share)} cost "
        f"than the truck alone ({hours(alone.time_h)}, {money(alone.cost, alone.problem)})."
    )


def paper_sentence(comparison: Comparison) -> str:
    """How the paper's method did, and how much of that is luck."""
    paper = comparison.only("paper")
    best = paper.best.typical
    if comparison.best.method == "paper":
        return f"That plan is by the paper's method. {luck_sentence(paper)}" if best.legal else ""
    if not best.legal:
        return "The paper's method breaks rules with every K."
    figures = ", ".join(filter(None, (hours(best.time_h), money(best.cost, best.problem), flaw(best))))
    return f"The paper's method does best with {k_name(paper.best.k)} ({figures}). {luck_sentence(paper)}"


def luck_sentence(comparison: Comparison) -> str:
    """For the rows of one method."""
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
        Column("Launch stops", 0),
        Column("Runs won", 0),
        Column("Remark"),
    ]
    alone = comparison.truck_only
    rows = [
        _row(row_name(runs), runs.typical, runs.results, alone, runs.wins, best=runs is comparison.best)
        for runs in comparison.rows
    ]
    if alone:
        rows.append(_row(METHOD_NAMES["truck"], alone, (), alone, None, best=False))
    return Table(columns, rows)


def _row(
    name: str, typical: Result, results: Sequence[Result], alone: Result | None, wins: int | None, best: bool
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
        launch_stops(typical),
        wins if len(results) > 1 else None,
        "; ".join(filter(None, remarks)),
    ]


def _spread(values: Sequence[float], decimals: int) -> str | None:
    return f"{min(values):.{decimals}f} to {max(values):.{decimals}f}" if len(values) > 1 else None
