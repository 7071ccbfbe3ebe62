"""The sheets of a plan with their titles and notes, as the workbook and the report both show them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from tdr.evaluate import Result, RouteResult
from tdr.language import Phrase, phrase, plural
from tdr.views.plan.alarms import alarm, faults, overruns
from tdr.views.plan.replan_notes import cancellations, groundings, riding
from tdr.views.plan.savings import savings
from tdr.views.plan.sheets import customer_sheet, driver_sheet, loading_sheet, pilot_sheet
from tdr.views.table import Column, Field, Table, table_of
from tdr.views.words import METHOD_NAMES, clock, cost_heading, flaw, hours, money


@dataclass(frozen=True)
class HandOut:
    kind: Literal["driver", "pilot", "loading", "customers"]
    title: Phrase  # short enough for a worksheet's tab
    notes: Sequence[str]
    table: Table
    truck: int | None = None
    alarm: Phrase | None = None  # for each of its printed pages


def hand_outs(result: Result) -> Iterator[HandOut]:
    """Gives the driver's, the pilot's and the loader's sheet for each truck, and then that of the customers."""
    for route in result.routes:
        truck = route.truck
        of_truck = partial(HandOut, truck=truck, alarm=alarm(result, truck))
        urgent, grounded = overruns(result, truck), list(groundings(result, truck))
        dropped = [*cancellations(result, truck), *riding(result, truck)]
        notes = [*urgent, *_driver_notes(result, route), *dropped, *grounded]
        yield of_truck("driver", phrase("Truck {truck}, driver", truck=truck), notes, driver_sheet(result, truck))
        if route.sorties:
            flight = phrase("A sortie is one flight, from the truck back to the truck. Start each on a full battery.")
            notes = [*urgent, flight, *dropped, *grounded]
            yield of_truck("pilot", phrase("Truck {truck}, pilot", truck=truck), notes, pilot_sheet(result, truck))
        table, title = loading_sheet(result, truck), phrase("Truck {truck}, loading", truck=truck)
        notes = [*_loading_notes(result, route, table), *dropped]
        yield of_truck("loading", title, notes, table, alarm=alarm(result, truck) if faults(result, truck) else None)
    notes = [phrase("Each time is when the delivery or the pickup begins, if the day goes to plan.")]
    notes += cancellations(result)
    warning = alarm(result) if faults(result) else None
    yield HandOut("customers", phrase("Customers"), notes, customer_sheet(result), alarm=warning)


def _driver_notes(result: Result, route: RouteResult) -> Iterator[Phrase]:
    begin, end = clock(result, route.begin_min), clock(result, route.end_min)
    yield phrase("{km:.1f} km, from {begin} to {end}. Work from the top down.", km=route.km, begin=begin, end=end)
    if result.problem.places.geographic:
        yield phrase("Positions are latitude and longitude in WGS-84.")


def _loading_notes(result: Result, route: RouteResult, table: Table) -> Iterator[Phrase]:
    if result.plan.revision and result.plan.revision.follows(route.begin_min):
        yield phrase("The truck was loaded by {time}. Load nothing more.", time=clock(result, route.begin_min))
        return
    if not table.rows:
        yield phrase("There is nothing to load.")
        return
    yield plural(
        "Load {count:,} parcel, {kg:,.2f} kg in all, by {time}.",
        "Load {count:,} parcels, {kg:,.2f} kg in all, by {time}.",
        len(table.ids),
        kg=sum(result.problem.places.by_id[name].delivery_kg for name in table.ids),
        time=clock(result, route.begin_min),
    )
    yield phrase("Keep each pack together. Pack 1 is needed first, so load it last.")


def figures(result: Result) -> list[tuple[Phrase, str]]:
    """The day in a few numbers, each with its name. A plan that cannot be timed has none."""
    if not result.routes:
        return []
    begin, end = clock(result, min(route.begin_min for route in result.routes)), clock(result, 60 * result.time_h)
    return [
        (phrase("Working day"), phrase("{first} to {last}", first=begin, last=end)),
        (phrase("Time"), hours(result.time_h)),
        (phrase("Cost"), money(result.cost, result.problem)),
        (phrase("Customers"), f"{len(result.problem.places.customers):,}"),
        (phrase("Served by drone"), f"{result.customers_flown:,}"),
        (phrase("Unserved"), f"{len(result.plan.unserved):,}"),
        (phrase("Driving"), phrase("{km:,.1f} km", km=result.truck_km)),
        (phrase("Flying"), phrase("{km:,.1f} km", km=result.drone_km)),
    ]


def summary_tables(result: Result, rivals: Mapping[str, Result]) -> list[tuple[Phrase, Table]]:
    """Gives the summary's tables that have rows, with their titles. What is wrong comes first."""
    unserved = [[name, reason] for name, reason in result.plan.unserved.items()]
    tables = [
        (phrase("Act on this first"), Table([Column(phrase("What to do"))], [[each] for each in overruns(result)])),
        (phrase("Broken rules"), Table([Column(phrase("What is wrong"))], [[rule.message] for rule in faults(result)])),
        (phrase("Unserved customers"), Table([Column(phrase("Customer")), Column(phrase("Reason"))], unserved)),
        (phrase("Each truck's day"), _truck_table(result)),
        (phrase("Comparison"), _rival_table(result, rivals)),
    ]
    return [(title, table) for title, table in tables if table.rows]


def _truck_table(result: Result) -> Table:
    return table_of(
        result.routes,
        (Column(phrase("Truck"), 0), lambda route: route.truck),
        (Column(phrase("Starts")), lambda route: clock(result, route.begin_min)),
        (Column(phrase("Ends")), lambda route: clock(result, route.end_min)),
        (Column(phrase("Drive (km)"), 1), lambda route: route.km),
        (Column(phrase("Sorties"), 0), lambda route: len(route.sorties)),
        (Column(phrase("Drones"), 0), lambda route: route.drones_used),
        (Column(phrase("Peak load (kg)"), 1), lambda route: route.peak_load_kg),
    )


def _rival_table(result: Result, rivals: Mapping[str, Result]) -> Table:
    """Compares the plan with its rivals, in those columns that have something to show."""
    plans = {phrase("This plan"): result, **{METHOD_NAMES[key]: rival for key, rival in rivals.items()}}
    names, alone = list(plans) if rivals and result.routes else [], rivals.get("truck")
    saved = {name: each for name, plan in plans.items() if plan is not alone and (each := savings(plan, alone))}
    fields: list[Field[Phrase]] = [
        (Column(phrase("Plan")), lambda name: name),
        (Column(phrase("Time (h)"), 2), lambda name: plans[name].time_h),
        (Column(cost_heading(result.problem), 1), lambda name: plans[name].cost),
        (Column(phrase("Truck (km)"), 1), lambda name: plans[name].truck_km),
        (Column(phrase("Sorties"), 0), lambda name: len(plans[name].sorties)),
        (Column(phrase("Time saved (%)"), 0), lambda name: 100 * saved[name].time_share if name in saved else None),
        (Column(phrase("Cost saved (%)"), 0), lambda name: 100 * saved[name].cost_share if name in saved else None),
        (Column(phrase("Remark")), lambda name: flaw(plans[name])),
    ]
    return table_of(names, *(field for field in fields if any(field[1](name) is not None for name in names)))
