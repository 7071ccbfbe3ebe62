"""The canonical table of places."""

import csv
import difflib
import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tdr.files.csv_text import unguarded
from tdr.files.source import utf8_text
from tdr.model import Fault, InputError, Place, Places, format_clock, parse_clock

PLANE, GLOBE = ("x_km", "y_km"), ("lat", "lon")
OPTIONAL = ("vehicle", "service_min", "earliest", "latest")
COLUMNS = ("id", "type", *PLANE, *GLOBE, "delivery_kg", "pickup_kg", *OPTIONAL)
TOTALS = ("total", "totals", "subtotal", "grand total", "sum", "合计", "总计", "小计")

Cell = str | float | None


@dataclass(frozen=True)
class Reading:
    places: Places
    warnings: tuple[Fault, ...] = ()


def read_table(data: bytes) -> Reading:
    try:
        rows = list(csv.reader(io.StringIO(utf8_text(data, "table"), newline="")))
    except csv.Error as error:
        raise InputError(f"The file is not a CSV table ({error}). Save it as CSV UTF-8.") from None
    return parse_rows([[unguarded(cell) for cell in row] for row in rows])


def parse_rows(rows: Sequence[Sequence[str]], first_row: int = 1) -> Reading:
    """Rows of text, the header first. `first_row` is the number that messages give the header."""
    if not rows:
        raise InputError("The table is empty. Start from the template.")
    header = [name.strip().lower() if name.strip().lower() in COLUMNS else name.strip() for name in rows[0]]
    geographic = _check_header(header, first_row)
    places: dict[int, Place] = {}
    faults: list[Fault] = []
    warnings = _misnamed(header, first_row)
    for number, row in enumerate(rows[1:], first_row + 1):
        if any(cell.strip() for cell in row[len(header) :]):
            faults.append(Fault("It has more cells than the header. Put text with a comma in quotes.", number))
        elif any(cell.strip() for cell in row):
            cells = {name: cell.strip() for name, cell in zip(header, row, strict=False) if name and cell.strip()}
            if "type" not in cells and cells.get("id", "").lower().rstrip(":：") in TOTALS:
                faults.append(Fault("This looks like a row of totals. Delete it, or give it a type.", number, "id"))
                continue
            places[number] = _place(cells, number, geographic, faults)
            if places[number].type == "customer" and not {"delivery_kg", "pickup_kg"} & cells.keys():
                warnings.append(Fault("It has no weight, and is read as 0 kg. Fill it in if that is wrong.", number))
    faults += _repeats(places)
    if faults:
        raise InputError(*sorted(faults, key=lambda fault: fault.row or 0))
    return Reading(Places(tuple(places.values()), geographic), tuple(warnings))


def _check_header(header: Sequence[str], row: int) -> bool:
    """Returns whether the table is in latitude and longitude."""
    for separator, plural in ((";", "semicolons"), ("\t", "tabs")):
        if len(header) == 1 and separator in header[0]:
            raise InputError(Fault(f"The cells are separated by {plural}. Save the table with commas.", row))
    geographic = bool(set(GLOBE) & set(header))
    needed = ("id", "type", *(GLOBE if geographic else PLANE))
    faults = [
        Fault("The column is missing. Add it, as in the template.", row, name) for name in needed if name not in header
    ]
    repeated = [name for name in dict.fromkeys(header) if name and header.count(name) > 1]
    faults += [Fault("The column appears twice. Rename or remove one.", row, name) for name in repeated]
    if geographic and set(PLANE) & set(header):
        faults.append(Fault("There are both x_km, y_km and lat, lon columns. Keep one pair.", row))
    if faults:
        raise InputError(*faults)
    return geographic


def _misnamed(header: Sequence[str], row: int) -> list[Fault]:
    """Columns that would be kept only as text, though they look like one of ours that the table lacks."""
    lacking = [name for name in ("delivery_kg", "pickup_kg", *OPTIONAL) if name not in header]
    return [
        Fault(f'The column is not used for planning. If it means "{meant}", rename it.', row, name)
        for name in header
        if name not in COLUMNS
        for meant in difflib.get_close_matches(name.lower(), lacking, n=1, cutoff=0.75)
    ]


def _place(cells: dict[str, str], row: int, geographic: bool, faults: list[Fault]) -> Place:
    """Adds what is wrong to `faults`."""

    def value(column: str, default: float | None = None) -> Any:
        try:
            parse = parse_clock if column in ("earliest", "latest") else _number
            return parse(cells[column]) if column in cells else default
        except ValueError as error:
            faults.append(Fault(str(error), row, column))
            return default

    x_column, y_column = ("lon", "lat") if geographic else PLANE
    faults += [Fault("The cell is empty. Fill it in.", row, name) for name in (x_column, y_column) if name not in cells]
    choices: dict[str, Any] = {
        "type": cells.get("type", "customer").lower(),
        "vehicle": cells.get("vehicle", "any").lower(),
    }
    place = Place(
        id=cells.get("id", ""),
        x=value(x_column, 0.0),
        y=value(y_column, 0.0),
        delivery_kg=value("delivery_kg", 0.0),
        pickup_kg=value("pickup_kg", 0.0),
        service_min=value("service_min"),
        earliest_min=value("earliest"),
        latest_min=value("latest"),
        extra={name: cell for name, cell in cells.items() if name not in COLUMNS},
        **choices,
    )
    faults += [Fault(message, row, column) for column, message in place.faults(geographic)]
    return place


def _number(text: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise ValueError(f'"{text}" is not a number. Write it like 2.5.')


def _repeats(places: dict[int, Place]) -> list[Fault]:
    faults, first_rows = [], dict[str, int]()
    depot_rows = [row for row, place in places.items() if place.type == "depot"]
    for row, place in places.items():
        if place.id and (first := first_rows.setdefault(place.id, row)) != row:
            faults.append(Fault(f'"{place.id}" is already used in row {first}. Give each place its own id.', row, "id"))
    faults += [Fault(f"Row {depot_rows[0]} is already the depot. Keep one.", row, "type") for row in depot_rows[1:]]
    return faults


def table_rows(places: Places, all_columns: bool = False) -> list[list[Cell]]:
    """The header, then a row per place. Optional columns that no place uses are left out, unless asked for."""
    records = [_record(place, places.geographic) for place in places.rows]
    optional = [name for name in OPTIONAL if all_columns or any(record[name] is not None for record in records)]
    coordinates = GLOBE if places.geographic else PLANE
    header = ["id", "type", *coordinates, "delivery_kg", "pickup_kg", *optional, *places.extra_columns]
    return [[*header], *([record.get(name) for name in header] for record in records)]


def _record(place: Place, geographic: bool) -> dict[str, Cell]:
    return {
        **place.extra,
        "id": place.id,
        "type": place.type,
        **({"lat": place.y, "lon": place.x} if geographic else {"x_km": place.x, "y_km": place.y}),
        "delivery_kg": place.delivery_kg,
        "pickup_kg": place.pickup_kg,
        "vehicle": None if place.vehicle == "any" else place.vehicle,
        "service_min": place.service_min,
        "earliest": None if place.earliest_min is None else format_clock(place.earliest_min),
        "latest": None if place.latest_min is None else format_clock(place.latest_min),
    }
