"""A plan's stops, sorties, customers, time and cost as tables."""

from collections.abc import Mapping
from dataclasses import asdict

from tdr.evaluate import Result
from tdr.views.colours import sortie_colours
from tdr.views.table import Cell, Column, Table
from tdr.views.words import CURRENCY, clock, sortie_list

TIME_ITEMS: Mapping[str, str] = {
    "driving_h": "Driving",
    "launching_h": "Launching drones",
    "serving_h": "Serving by truck",
    "recovering_h": "Recovering drones",
    "waiting_h": "Waiting",
    "late_start_h": "Before the truck starts",
}
COST_ITEMS: Mapping[str, str] = {
    "wage": "Courier's wage",
    "drone_dispatch": "Drone dispatch",
    "truck_dispatch": "Truck dispatch",
    "drone_running": "Drone running",
    "truck_running": "Truck running",
}


def stop_table(result: Result) -> Table:
    columns = [
        Column("Truck", 0),
        Column("Stop", 0),
        Column("Place"),
        Column("Drive (km)", 2),
        Column("Arrive"),
        Column("Wait (min)", 1),
        Column("Work (min)", 1),
        Column("Leave"),
        Column("Load (kg)", 1),
        Column("Recover", width_px=170),
        Column("Launch", width_px=130),
    ]
    kinds = {"depot": "Depot", "site": "Site", "customer": "Customer"}
    rows: list[list[Cell]] = [
        [
            route.truck,
            number,
            f"{kinds[stop.place.type]} {stop.place.id}",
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
    return _with_trucks_if_several(result, columns, rows)


def sortie_table(result: Result) -> Table:
    columns = [
        Column("Truck", 0),
        Column("Sortie", colours=sortie_colours(result)),
        Column("Drone", 0),
        Column("From stop", 0),
        Column("To stop", 0),
        Column("Leave"),
        Column("Arrive"),
        Column("Length (km)", 2),
        Column("Peak load (kg)", 1),
        Column("Battery (%)", 0, help="The share of the range that the flight uses, at its load."),
        Column("In the air (min)", 1, help="It includes any hovering while the drone waits to be recovered."),
        Column(f"Cost ({CURRENCY})", 2),
        Column("Customers, in order"),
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
            sortie.km,
            sortie.peak_load_kg,
            100 * sortie.battery_share,
            sortie.airborne_min,
            sortie.cost,
            " → ".join(customer.id for customer in sortie.customers),
        ]
        for sortie in result.sorties
    ]
    return _with_trucks_if_several(result, columns, rows)


def _with_trucks_if_several(result: Result, columns: list[Column], rows: list[list[Cell]]) -> Table:
    first = 0 if len(result.routes) > 1 else 1
    return Table(columns[first:], [row[first:] for row in rows])


def customer_table(result: Result) -> Table:
    """Who serves each customer and when. Those who do not fly come first, with the reason."""
    places = result.problem.places
    timelines = [route.timeline for route in result.routes] + [sortie.timeline for sortie in result.sorties]
    services = {span.at: span for timeline in timelines for span in timeline if span.activity == "serve"}
    reasons = {**result.truck_reasons, **result.plan.unserved}
    columns = [
        Column("Customer"),
        *map(Column, places.extra_columns),
        Column("Delivery (kg)", 2),
        Column("Pickup (kg)", 2),
        Column("Served by"),
        Column("Sortie", colours=sortie_colours(result)),
        Column("At"),
        Column("Why not by drone"),
    ]
    rows: list[list[Cell]] = []
    for customer in sorted(places.customers, key=lambda place: (place.id in services, place.id not in reasons)):
        service = services.get(customer.id)
        rows.append(
            [
                customer.id,
                *(customer.extra.get(column) for column in places.extra_columns),
                customer.delivery_kg,
                customer.pickup_kg,
                "Nobody" if service is None else "Drone" if service.sortie else "Truck",
                (service.sortie,) if service and service.sortie else (),
                clock(result, service.start_min) if service else None,
                reasons.get(customer.id),
            ]
        )
    return Table(columns, rows)


def time_table(result: Result, rivals: Mapping[str, Result]) -> Table:
    """`rivals` are the plans to show beside it, by their names."""
    plans = {"This plan": result, **rivals}
    items = [asdict(plan.time_items) for plan in plans.values()]
    rows: list[list[Cell]] = [
        [name, *(float(each[item]) for each in items)]
        for item, name in TIME_ITEMS.items()
        if any(each[item] for each in items)
    ]
    columns = [Column("Time (h)"), *(Column(name, 3) for name in plans)]
    return Table(columns, [*rows, ["Total", *(plan.time_h for plan in plans.values())]])


def cost_table(result: Result, rivals: Mapping[str, Result]) -> Table:
    plans = {"This plan": result, **rivals}
    items = [asdict(plan.cost_items) for plan in plans.values()]
    rows: list[list[Cell]] = [[name, *(float(each[item]) for each in items)] for item, name in COST_ITEMS.items()]
    columns = [Column(f"Cost ({CURRENCY})"), *(Column(name, 2) for name in plans)]
    return Table(columns, [*rows, ["Total", *(plan.cost for plan in plans.values())]])
