"""A comparison over K as a table and in words."""

from collections.abc import Sequence

from tdr.evaluate import Result
from tdr.language import Phrase, joined, phrase, phrase_in, plural, sentences
from tdr.problem import Problem
from tdr.studies.compare import Comparison, KRuns
from tdr.views import words
from tdr.views.savings import less_or_more, savings
from tdr.views.table import Cell, Column, Table
from tdr.views.words import METHOD_NAMES, currency, flaw, hours, money

SHORT_METHOD_NAMES = {"joint": phrase_in("method", "joint"), "paper": phrase_in("method", "paper")}


def k_name(k: int) -> str:
    return f"K = {k}"


def row_name(row: KRuns) -> Phrase:
    return joined((k_name(row.k), SHORT_METHOD_NAMES[row.method]), ", ", "，")


def cost_heading(problem: Problem) -> Phrase:
    return phrase("Cost ({currency})", currency=currency(problem))


def launch_stops(result: Result) -> int:
    """Of the route that has most."""
    return max((len({stop.place.id for stop in route.stops if stop.launched}) for route in result.routes), default=0)


def verdict(comparison: Comparison) -> Phrase:
    best, k = comparison.best.typical, comparison.best.k
    if not best.legal:
        return phrase("No K gives a plan that keeps every rule")
    time, cost = hours(best.time_h), money(best.cost, best.problem)
    figures = phrase("K = {k} is best: {time} and {cost}", k=k, time=time, cost=cost)
    if comparison.best.method == "joint" and launch_stops(best) < k:
        used = words.launch_stops(launch_stops(best))
        if len(best.routes) > 1:
            used = phrase("at most {stops} per truck", stops=used)
        figures = phrase("K = {k} is enough: {time} and {cost} from {stops}", k=k, time=time, cost=cost, stops=used)
    return phrase("{verdict}, with {flaw}", verdict=figures, flaw=flaw(best)) if flaw(best) else figures


def saving_sentence(comparison: Comparison) -> str:
    alone = comparison.truck_only
    saved = savings(comparison.best.typical, alone)
    if alone is None or saved is None:
        return ""
    return phrase(
        "That is {less_time} time and {less_cost} cost than the truck alone ({time}, {cost}).",
        less_time=less_or_more(saved.time_share),
        less_cost=less_or_more(saved.cost_share),
        time=hours(alone.time_h),
        cost=money(alone.cost, alone.problem),
    )


def paper_sentence(comparison: Comparison) -> str:
    """How the paper's method did, and how much of that is luck."""
    paper = comparison.only("paper")
    best = paper.best.typical
    if comparison.best.method == "paper":
        return sentences((phrase("That plan is by the paper's method."), luck_sentence(paper))) if best.legal else ""
    if not best.legal:
        return phrase("The paper's method breaks rules with every K.")
    figures = joined((hours(best.time_h), money(best.cost, best.problem), flaw(best) or ""), ", ", "，")
    does = phrase("The paper's method does best with K = {k} ({figures}).", k=paper.best.k, figures=figures)
    return sentences((does, luck_sentence(paper)))


def luck_sentence(comparison: Comparison) -> Phrase:
    """For the rows of one method."""
    best, seeds = comparison.best, len(comparison.best.results)
    if seeds == 1:
        return phrase("Each K was run once, so luck may have decided this.")
    if len(comparison.rows) == 1 or not best.typical.legal:
        return phrase("Each figure is the median of {runs} runs.", runs=seeds)
    if best.wins == seeds:
        return phrase("It won {wins} of {runs} runs.", wins=best.wins, runs=seeds)
    rival = max((row for row in comparison.rows if row is not best), key=lambda row: row.wins)
    score = {"k": rival.k, "rival_wins": rival.wins, "wins": best.wins, "runs": seeds}
    if rival.wins >= best.wins:
        return phrase(
            "It is a close call: its median run is best, but K = {k} won {rival_wins} of {runs} runs.", **score
        )
    return phrase("It won {wins} of {runs} runs and K = {k} won {rival_wins}, so luck plays a part.", **score)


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
        phrase("Best") if best and typical.legal else None,
        flaw(typical),
        plural("{count:,} run breaks rules", "{count:,} runs break rules", illegal)
        if illegal and typical.legal
        else None,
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
        joined(filter(None, remarks), "; ", "；"),
    ]


def _spread(values: Sequence[float], decimals: int) -> str | None:
    if len(values) < 2:
        return None
    least, most = f"{min(values):.{decimals}f}", f"{max(values):.{decimals}f}"
    return phrase("{least} to {most}", least=least, most=most)
