"""The paper's published figures beside ours, and why they differ."""

from tdr.evaluate import Result
from tdr.language import phrase
from tdr.paper import published
from tdr.paper.accounting import paper_accounting
from tdr.studies.compare import Comparison
from tdr.views.plan.tables import COST_ITEMS, TIME_ITEMS, itemised
from tdr.views.studies.comparison import k_name
from tdr.views.table import Cell, Column, Table
from tdr.views.words import METHOD_NAMES, YUAN, cost_heading

_SOURCES = [Column(name, 3) for name in (phrase("Published"), phrase("Recomputed"), phrase("Fully timed"))]


def time_table(table2: Result) -> Table:
    account, printed = paper_accounting(table2), published.BY_K[published.BEST_K]
    items = published.TIME_ITEMS, account.time_items, table2.time_items
    columns = [Column(phrase("Time (h)")), *_SOURCES]
    return itemised(columns, TIME_ITEMS, items, [printed.time_h, account.time_h, table2.time_h])


def cost_table(table2: Result) -> Table:
    account, printed = paper_accounting(table2), published.BY_K[published.BEST_K]
    items = published.COST_ITEMS, account.cost_items, table2.cost_items
    columns = [Column(cost_heading(table2.problem)), *_SOURCES]
    return itemised(columns, COST_ITEMS, items, [printed.cost, account.cost, table2.cost])


def rerun_table(rerun: Comparison, alone: Result) -> Table:
    """Each published K beside our own median run of the method."""
    pairs = [(k_name(row.k), published.BY_K[row.k], row.typical) for row in rerun.rows]
    pairs.append((METHOD_NAMES["truck"], published.TRUCK_ONLY, alone))
    rows: list[list[Cell]] = []
    for name, printed, ours in pairs:
        account = paper_accounting(ours)
        rows.append([name, printed.time_h, account.time_h, ours.time_h, printed.cost, account.cost, ours.cost])
    sources = (phrase("Published"), phrase("Rerun, its clock"), phrase("Rerun, fully timed"))
    columns = [
        Column(phrase("{name} ({unit})", name=source, unit=unit), 3)
        for unit in (phrase("h"), YUAN)
        for source in sources
    ]
    return Table([Column(phrase("Plan")), *columns], rows)


def table2_differences(table2: Result) -> dict[str, str]:
    """Explains, under headings, why our figures for the paper's own plan differ from the printed ones."""
    account, printed = paper_accounting(table2), published.BY_K[published.BEST_K]
    at_depot = [sortie for sortie in table2.sorties if sortie.legs[-1].target.type == "depot"]
    flying_min = sum(sortie.working_min for sortie in table2.sorties)
    printed_flying_min = published.COST_ITEMS.drone_running / table2.problem.first_type.drone.cost_per_min
    return {
        phrase("Its arithmetic holds"): phrase(
            "By the paper's own accounting its plan takes {ours_h:.3f} h, against a printed {printed_h:.3f} h. "
            "The cost differs by {cost:.2f} yuan, nearly all of it drone time: its Table 2 adds up to "
            "{ours_min:.1f} min, and its text uses {printed_min:.1f} min.",
            ours_h=account.time_h,
            printed_h=printed.time_h,
            cost=printed.cost - account.cost,
            ours_min=flying_min,
            printed_min=printed_flying_min,
        ),
        phrase("Its clock stops early"): phrase(
            "The paper's day ends when the truck is home, while {drones} drones are still out. Here it ends "
            "when the last drone is stowed, each drone leaves as soon as it is launched, and none is recovered before "
            "it is back. The same plan then takes {time_h:.3f} h and costs {cost:.2f} yuan. "
            "Every other page uses this clock.",
            drones=len(at_depot),
            time_h=table2.time_h,
            cost=table2.cost,
        ),
    }


def rerun_differences(rerun: Comparison, alone: Result) -> dict[str, str]:
    printed = published.TRUCK_ONLY
    truck = alone.problem.first_type.figures
    printed_km = (printed.time_h - alone.time_items.serving_h) * truck.speed_kmh
    return {
        phrase("A rerun gives other clusters"): phrase(
            "The method makes random choices, and the paper prints one plan for each K. Ours are the medians of "
            "{runs} runs, so its best K need not be ours. It found K = {printed_k} best; "
            "on cost × time, fully timed, these runs find K = {our_k}.",
            runs=len(rerun.best.results),
            printed_k=published.BEST_K,
            our_k=rerun.best.k,
        ),
        phrase("Its truck alone is a weak rival"): phrase(
            "Its {time_h:.3f} h means a tour of {printed_km:.0f} km, and ours is {our_km:.1f} km. "
            "Its cost also leaves out the truck's dispatch of {cost:g} yuan.",
            time_h=printed.time_h,
            printed_km=printed_km,
            our_km=alone.truck_km,
            cost=truck.dispatch_cost,
        ),
    }
