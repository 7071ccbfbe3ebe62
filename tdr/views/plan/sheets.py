"""What the driver, the pilot and the loader of a truck work from, and when each customer is served.

A stop, a sortie or a pack takes a row for each of its steps. Its own cells are in its first row only.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import assert_never

from tdr.evaluate import Result, Span
from tdr.language import Phrase, phrase, phrase_in
from tdr.model import Place
from tdr.views.plan.steps import REST_BEGINS, flight_steps, marked, stop_steps, window, with_progress
from tdr.views.plan.tables import own_columns, service_time
from tdr.views.table import Cell, Column, Table, table_of
from tdr.views.words import clock, place_name


def driver_sheet(result: Result, truck: int) -> Table:
    """Lists the work at each stop of a truck. Stops count from 0, as on the map."""
    route = result.route(truck)
    columns = [
        Column(phrase_in("place on a route", "Stop"), 0),
        Column(phrase("Place")),
        *_detail_column(result),
        Column(phrase("Position")),
        Column(phrase("Drive (km)"), 1),
        Column(phrase("Arrive")),
        Column(phrase("Leave")),
        Column(phrase("At")),
        Column(phrase("What to do")),
    ]
    rows: list[list[Cell]] = []
    ids: list[str] = []
    work = with_progress(result, stop_steps(result, route))
    for number, (stop, steps) in enumerate(zip(route.stops, work, strict=True)):
        own = [
            number,
            place_name(stop.place),
            *_details(result, stop.place),
            _position(result, stop.place),
            stop.km if number else None,
            clock(result, stop.arrive_min),
            clock(result, stop.leave_min),
        ]
        rows += _group(own, [[clock(result, step.start_min), step.words] for step in steps])
        ids += [stop.place.id] * len(steps)
    return Table(columns, rows, ids)


def pilot_sheet(result: Result, truck: int) -> Table:
    route = result.route(truck)
    columns = [
        Column(phrase("Sortie")),
        Column(phrase("Drone"), 0),
        Column(phrase("Length (km)"), 1),
        Column(phrase("Peak load (kg)"), 2),
        Column(phrase("Battery used (%)"), 0),
        Column(phrase("In the air (min)"), 0),
        Column(phrase("At")),
        Column(phrase("What to do")),
        *_detail_column(result),
    ]
    rows: list[list[Cell]] = []
    ids: list[str] = []
    flights = with_progress(result, (flight_steps(result, sortie) for sortie in route.sorties))
    for sortie, steps in zip(route.sorties, flights, strict=True):
        own: list[Cell] = [sortie.id, sortie.drone, sortie.km, sortie.peak_load_kg]
        own += [100 * sortie.battery_share, sortie.airborne_min]
        rows += _group(own, [[clock(result, s.start_min), s.words, *_details(result, s.place)] for s in steps])
        ids += [sortie.id] * len(steps)
    return Table(columns, rows, ids)


def loading_sheet(result: Result, truck: int) -> Table:
    """Lists a pack of parcels for each sortie and for each delivery by hand, in the order of use."""
    columns = [
        Column(phrase("Pack"), 0),
        Column(phrase("Goes by")),
        Column(phrase("Needed at")),
        Column(phrase("Whole pack (kg)"), 2),
        Column(phrase("Customer")),
        *_detail_column(result),
        Column(phrase("Parcel (kg)"), 2),
    ]
    rows: list[list[Cell]] = []
    ids: list[str] = []
    revision = result.plan.revision
    for number, (name, span, parcels) in enumerate(_packs(result, truck), 1):
        if revision and not revision.follows(span.start_min):
            rows.append([None, REST_BEGINS, clock(result, revision.at_min), *[None] * (len(columns) - 3)])
            revision = None
        name = marked(result, name, span.start_min, span.end_min)
        own: list[Cell] = [number, name, clock(result, span.start_min), sum(place.delivery_kg for place in parcels)]
        rows += _group(own, [[place.id, *_details(result, place), place.delivery_kg] for place in parcels])
        ids += [place.id for place in parcels]
    return Table(columns, rows, ids)


def customer_sheet(result: Result) -> Table:
    """Lists when each customer is served and by whom, in the order of the planner's file and with its columns."""
    places = result.problem.places

    def served_by(place: Place) -> str:
        if (span := result.services.get(place.id)) is None:
            return phrase("Unserved. {reason}", reason=result.plan.unserved.get(place.id, ""))
        by = phrase("Drone, sortie {id}", id=span.sortie) if span.by.drone else phrase("Truck")
        return marked(result, by, span.start_min, span.end_min)

    trucks = {name: span.by.truck for name, span in result.services.items()}
    return table_of(
        places.customers,
        *own_columns(places),
        (Column(phrase("Expected at")), partial(service_time, result)),
        *([(Column(phrase("Time window")), window)] if any(map(window, places.customers)) else []),
        (Column(phrase("Delivery (kg)"), 2), lambda place: place.delivery_kg or None),
        (Column(phrase("Pickup (kg)"), 2), lambda place: place.pickup_kg or None),
        (Column(phrase("Truck"), 0), lambda place: trucks.get(place.id)),
        (Column(phrase("Served by")), served_by),
        ids=[place.id for place in places.customers],
    )


def _packs(result: Result, truck: int) -> Iterator[tuple[Phrase, Span, list[Place]]]:
    route = result.route(truck)
    flown = {sortie.id: sortie for sortie in route.sorties}
    for span in route.timeline:
        match span.activity:
            case "serve":
                name, places = phrase("Truck"), [result.problem.places.by_id.get(span.at)]
            case "launch" if sortie := flown.get(str(span.sortie)):
                name = phrase("Sortie {id}, drone {drone}", id=sortie.id, drone=sortie.drone)
                places = [*sortie.customers]
            case "launch" | "recover" | "drive" | "fly" | "wait":
                continue
            case _:
                assert_never(span.activity)
        if parcels := [place for place in places if place and place.delivery_kg]:
            yield name, span, parcels


def _group(own: Sequence[Cell], steps: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    return [[*([None] * len(own) if index else own), *step] for index, step in enumerate(steps)]


def _detail_column(result: Result) -> list[Column]:
    """Makes one column for all of the planner's own, so that any number of them fit a page."""
    names = result.problem.places.extra_columns
    return [Column(phrase("Details") if names[1:] else names[0])] if names else []


def _details(result: Result, place: Place | None) -> list[Cell]:
    names = result.problem.places.extra_columns
    extra = place.extra if place else {}
    if not names[1:]:
        return [extra.get(name) for name in names]
    return ["\n".join(f"{name}: {value}" for name, value in extra.items() if value) or None]


def _position(result: Result, place: Place) -> str:
    if result.problem.places.geographic:
        return f"{place.y:.5f}, {place.x:.5f}"
    return phrase("{x:.2f}, {y:.2f} km", x=place.x, y=place.y)
