"""The paper's published figures beside ours, and why they differ."""

from collections.abc import Mapping
from dataclasses import asdict

from tdr.evaluate import Result
from tdr.paper import published
from tdr.paper.accounting import paper_accounting
from tdr.studies.compare import Comparison
from tdr.views.comparison import k_name
from tdr.views.plan_tables import COST_ITEMS, TIME_ITEMS
from tdr.views.table import Cell, Column, Table
from tdr.views.words import CURRENCY, METHOD_NAMES

_SOURCES = ("Published", "Recomputed", "Fully timed")


def time_table(table2: Result) -> Table:
    account, printed = paper_accounting(table2), published.BY_K[published.BEST_K]
    items = [asdict(each) for each in (published.TIME_ITEMS, account.time_items, table2.time_items)]
    return _itemised("Time (h)", TIME_ITEMS, items, [printed.time_h, account.time_h, table2.time_h])


def cost_table(table2: Result) -> Table:
    account, printed = paper_accounting(table2), published.BY_K[published.BEST_K]
    items = [asdict(each) for each in (published.COST_ITEMS, account.cost_items, table2.cost_items)]
    return _itemised(f"Cost ({CURRENCY})", COST_ITEMS, items, [printed.cost, account.cost, table2.cost])


def _itemised(heading: str, names: Mapping[str, str], items: list[dict[str, float]], totals: list[float]) -> Table:
    rows: list[list[Cell]] = [
        [name, *(float(source[item]) for source in items)]
        for item, name in names.items()
        if any(source[item] for source in items)
    ]
    return Table([Column(heading), *(Column(source, 3) for source in _SOURCES)], [*rows, ["Total", *totals]])


def rerun_table(rerun: Comparison, alone: Result) -> Table:
    """Each published K beside our own median run of the method."""
    pairs = [(k_name(row.k), published.BY_K[row.k], row.typical) for row in rerun.rows]
    pairs.append((METHOD_NAMES["truck"], published.TRUCK_ONLY, alone))
    rows: list[list[Cell]] = []
    for name, printed, ours in pairs:
        account = paper_accounting(ours)
        rows.append([name, printed.time_h, account.time_h, ours.time_h, printed.cost, account.cost, ours.cost])
    sources = ("Published", "Rerun, its clock", "Rerun, fully timed")
    columns = [Column(f"{source} ({unit})", 3) for unit in ("h", CURRENCY) for source in sources]
    return Table([Column("Plan"), *columns], rows)


def table2_differences(table2: Result) -> dict[str, str]:
    """An explanation under each heading."""
    account, printed = paper_accounting(table2), published.BY_K[published.BEST_K]
    at_depot = [sortie for sortie in table2.sorties if sortie.legs[-1].target.type == "depot"]
    flying_min = sum(sortie.working_min for sortie in table2.sorties)
    printed_flying_min = published.COST_ITEMS.drone_running / table2.problem.settings.drone.cost_per_min
    return {
        "Its arithmetic holds": (
            f"By the paper's own accounting its plan takes {account.time_h:.3f} h, against a printed "
            f"{printed.time_h:.3f} h. The cost differs by {printed.cost - account.cost:.2f} {CURRENCY}, nearly all of "
            f"it drone time: its Table 2 adds up to {flying_min:.1f} min, "
            f"and its text uses {printed_flying_min:.1f} min."
        ),
        "Its clock stops early": (
            f"The paper's day ends when the truck is home, while {len(at_depot)} drones are still out. Here it ends "
            "when the last drone is stowed, each drone leaves as soon as it is launched, and none is recovered before "
            f"it is back. The same plan then takes {table2.time_h:.3f} h and costs {table2.cost:.2f} {CURRENCY}. "
            "Every other page uses this clock."
        ),
    }


def rerun_differences(rerun: Comparison, alone: Result) -> dict[str, str]:
    printed = published.TRUCK_ONLY
    truck = alone.problem.settings.truck
    printed_km = (printed.time_h - alone.time_items.serving_h) * truck.speed_kmh
    return {
        "A rerun gives other clusters": (
            "The method makes random choices, and the paper prints one plan for each K. Ours are the medians of "
            f"{len(rerun.best.results)} runs, so its best K need not be ours. It found {k_name(published.BEST_K)} "
            f"best; on cost × time, fully timed, these runs find {k_name(rerun.best.k)}."
        ),
        "Its truck alone is a weak rival": (
            f"Its {printed.time_h:.3f} h means a tour of {printed_km:.0f} km, and ours is {alone.truck_km:.1f} km. "
            f"Its cost also leaves out the truck's dispatch of {truck.dispatch_cost:g} {CURRENCY}."
        ),
    }
