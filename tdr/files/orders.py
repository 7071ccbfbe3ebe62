"""Orders that come in during the day: customers only, in the coordinates of the day's table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tdr.files.meaning.answers import GLOBE, PLANE, WEIGHTS, Answers
from tdr.files.readers import read_sheets
from tdr.files.table import parse_rows, read_table
from tdr.language import phrase
from tdr.model import Fault, InputError, Place
from tdr.problem import Problem
from tdr.travel.datums import Datum

IN_DEGREES = phrase("The new orders are in km, but the day's table has latitude and longitude. Give them so too.")
IN_KM = phrase("The new orders have latitude and longitude, but the day's table is in km. Give them so too.")


@dataclass(frozen=True)
class Orders:
    places: tuple[Place, ...] = ()
    warnings: tuple[Fault, ...] = ()


def read_orders(data: bytes, problem: Problem, answers: Answers) -> Orders:
    """`answers` may be those about the day's own file: its depot, its sheet and columns that are not here are left."""
    sheets = read_sheets(data)
    cells = {cell for sheet in sheets for row in sheet.rows.values() for cell in row}
    own = replace(
        answers,
        depot=None,
        depot_at=_depot_position(problem),
        columns={role: header for role, header in answers.columns.items() if header in cells},
        sheet=answers.sheet if answers.sheet in [sheet.name for sheet in sheets] else None,
    )
    reading = read_table(data, own, problem.settings.truck.start_min)
    if reading.places.geographic != problem.places.geographic:
        raise InputError(IN_DEGREES if problem.places.geographic else IN_KM)
    return Orders(reading.places.customers, reading.warnings)


def order_columns(problem: Problem) -> list[str]:
    return ["id", *(GLOBE if problem.places.geographic else PLANE), *WEIGHTS, "earliest", "latest"]


def typed_orders(rows: Sequence[Sequence[str]], problem: Problem, datum: Datum) -> Orders:
    """Rows of text under `order_columns`, with no header. Faults count them from 1."""
    if not any(map(any, rows)):
        return Orders()
    depot = ["depot", problem.places.depot.id + " (depot)", *map(str, _depot_position(problem))]
    table = [["type", *order_columns(problem)], *(["customer", *row] if any(row) else [] for row in rows), depot]
    datum = datum if problem.places.geographic else "wgs84"
    try:
        return Orders(parse_rows(table, problem.settings.truck.start_min, datum).places.customers)
    except InputError as error:
        raise InputError(*(replace(fault, row=fault.row and fault.row - 1) for fault in error.faults)) from None


def _depot_position(problem: Problem) -> tuple[float, float]:
    x, y = problem.places.depot.point
    return (y, x) if problem.places.geographic else (x, y)
