"""A plan's stops, sorties, customers, time and cost as tables."""

from collections.abc import Mapping, Sequence
from itertools import accumulate

from tdr.evaluate import Result, SortieResult
from tdr.language import phrase, phrase_in
from tdr.views.colours import sortie_colours
from tdr.views.table import Cell, Column, Table
from tdr.views.words import clock, cost_heading, place_name, sortie_list

TIME_ITEMS: Mapping[str, str] = {
    "driving_h": phrase("Driving"),
    "launching_h": phrase("Launching drones"),
    "serving_h": phrase("Serving by truck"),
    "recovering_h": phrase("Recovering drones"),
    "waiting_h": phrase("Waiting"),
    "late_start_h": phrase("Before the truck starts"),
}
COST_ITEMS: Mapping[str, str] = {
    "wage": phrase("Courier's wage"),
    "drone_dispatch": phrase("Drone dispatch"),
    "truck_dispatch": phrase("Truck dispatch"),
    "drone_running": phrase("Drone running"),
    "truck_running": phrase("Truck running"),
}


def stop_table(result: Result) -> Table:
    columns = [
        Column(phrase("Truck"), 0),
        Column(phrase_in("place on a route", "Stop"), 0),
        Column(phrase("Place")),
        Column(phrase("Drive (km)"), 2),
        Column(phrase("Arrive")),
        Column(phrase("Wait (min)"), 1),
        Column(phrase("Work (min)"), 1),
        Column(phrase("Leave")),
        Column(phrase("Load (kg)"), 1),
        Column(phrase("Recover"), width_px=170),
        Column(phrase("Launch"), width_px=130),
    ]
    rows: list[list[Cell]] = [
        [
            route.truck,
            number,
            place_name(stop.place),
            stop.km,
            clock(result, stop.arrive_min),
            stop.wait_min,
            stop.work_min,
            clock(result, stop.leave_min),
            stop.load_kg,
            sortie_list(stop.recovered),
            sortie_list(stop.launched),
        ]
        for route in result.routes
        for number, stop in enumerate(route.stops)
    ]
    ids = [stop.place.id for route in result.routes for stop in route.stops]
    return _with_trucks_if_several(result, columns, rows, ids)


def sortie_table(result: Result) -> Table:
    columns = [
        Column(phrase("Truck"), 0),
        Column(phrase("Sortie"), colours=sortie_colours(result)),
        Column(phrase("Drone"), 0),
        Column(phrase("From stop"), 0),
        Column(phrase("To stop"), 0),
        Column(phrase("Leave")),
        Column(phrase("Arrive")),
        Column(cost_heading(result.problem), 2),
        Column(phrase("Length (km)"), 2),
        Column(phrase("Peak load (kg)"), 1),
        Column(phrase("Battery (%)"), 0, help=phrase("The share of the range that the flight uses, at its load.")),
        Column(
            phrase("In the air (min)"),
            1,
            help=phrase("It includes any hovering while the drone waits to be recovered."),
        ),
        Column(phrase("Customers, in order")),
    ]
    rows: list[list[Cell]] = [
        [
            sortie.truck,
            (sortie.id,),
            sortie.drone,
            sortie.launch_stop,
            sortie.recovery_stop,
            clock(result, sortie.leave_min),
            clock(result, sortie.back_min),
            sortie.cost,
            sortie.km,
            sortie.peak_load_kg,
            100 * sortie.battery_share,
            sortie.airborne_min,
            " → ".join(customer.id for customer in sortie.customers),
        ]
        for sortie in result.sorties
    ]
    return _with_trucks_if_several(result, columns, rows, [sortie.id for sortie in result.sorties])


def _with_trucks_if_several(result: Result, columns: list[Column], rows: list[list[Cell]], ids: list[str]) -> Table:
    first = 0 if len(result.routes) > 1 else 1
    return Table(columns[first:], [row[first:] for row in rows], ids)


def leg_table(sortie: SortieResult) -> Table:
    columns = [
        Column(phrase("To")),
        Column(phrase("km"), 1),
        Column(phrase("Load (kg)"), 1),
        Column(phrase("Battery left (%)"), 0),
    ]
    used = accumulate(leg.battery_share for leg in sortie.legs)
    rows: list[list[Cell]] = [
        [leg.target.id, leg.km, leg.load_kg, 100 * (1 - share)] for leg, share in zip(sortie.legs, used, strict=True)
    ]
    return Table(columns, rows)


def customer_table(result: Result) -> Table:
    """Who serves each customer and when. Those who do not fly come first, with the reason."""
    places = result.problem.places
    services = result.services
    reasons = {**result.truck_reasons, **result.plan.unserved}
    columns = [
        Column(phrase("Customer")),
        *map(Column, places.extra_columns),
        Column(phrase("Delivery (kg)"), 2),
        Column(phrase("Pickup (kg)"), 2),
        Column(phrase("Served by")),
        Column(phrase("Sortie"), colours=sortie_colours(result)),
        Column(phrase("At")),
        Column(phrase("Why not by drone")),
    ]
    nobody, drone, truck = phrase("Nobody"), phrase("Drone"), phrase("Truck")
    rows: list[list[Cell]] = []
    for customer in sorted(places.customers, key=lambda place: (place.id in services, place.id not in reasons)):
        service = services.get(customer.id)
        rows.append(
            [
                customer.id,
                *(customer.extra.get(column) for column in places.extra_columns),
                customer.delivery_kg,
                customer.pickup_kg,
                nobody if service is None else drone if service.by.drone else truck,
                (service.sortie,) if service and service.sortie else (),
                clock(result, service.start_min) if service else None,
                reasons.get(customer.id),
            ]
        )
    return Table(columns, rows, [str(row[0]) for row in rows])


def time_table(result: Result, rivals: Mapping[str, Result]) -> Table:
    """Itemises the plan's time, beside that of the `rivals`, which are given by their names."""
    plans = {phrase("This plan"): result, **rivals}
    columns = [Column(phrase("Time (h)")), *(Column(name, 3) for name in plans)]
    items, totals = zip(*((plan.time_items, plan.time_h) for plan in plans.values()), strict=True)
    return itemised(columns, TIME_ITEMS, items, totals)


def cost_table(result: Result, rivals: Mapping[str, Result]) -> Table:
    plans = {phrase("This plan"): result, **rivals}
    columns = [Column(cost_heading(result.problem)), *(Column(name, 2) for name in plans)]
    items, totals = zip(*((plan.cost_items, plan.cost) for plan in plans.values()), strict=True)
    return itemised(columns, COST_ITEMS, items, totals, with_zeros=True)


def itemised(
    columns: list[Column],
    names: Mapping[str, str],
    items: Sequence[object],
    totals: Sequence[float],
    with_zeros: bool = False,
) -> Table:
    """Makes a row for each named field of the `items`, which have a column each, and a row of totals."""
    rows: list[list[Cell]] = [[name, *(float(getattr(each, field)) for each in items)] for field, name in names.items()]
    return Table(columns, [*(row for row in rows if with_zeros or any(row[1:])), [phrase("Total"), *totals]])
