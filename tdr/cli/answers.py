"""The flags that answer what a file leaves unclear. Every command that takes a table has them."""

from typing import Annotated, Any

import typer

from tdr.cli.flag_groups import flag_group
from tdr.formats.tables.meaning.answers import Answers, Coordinates, WeightUnit
from tdr.formats.tables.meaning.positions import parse_position
from tdr.model import InputError
from tdr.travel.datums import Datum


def _flag(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Answers about an unclear file")


def _answers(
    depot: Annotated[str | None, _flag("The id of the row that is the depot.", "ID")] = None,
    depot_at: Annotated[str | None, _flag("Adds a depot at x,y or lat,lon, in the file's units.", "A,B")] = None,
    column: Annotated[
        list[str] | None, _flag("What a column means, such as delivery_kg=Load. Repeatable.", "MEANING=HEADER")
    ] = None,
    weight_unit: Annotated[WeightUnit | None, _flag("The unit of the weights.")] = None,
    default_kg: Annotated[float | None, _flag("The weight for customers that have none.", "N")] = None,
    coordinates: Annotated[Coordinates | None, _flag("The unit of the coordinates.")] = None,
    datum: Annotated[Datum | None, _flag("GPS gives wgs84, Gaode and Tencent gcj02, and Baidu bd09.")] = None,
    sheet: Annotated[str | None, _flag("The workbook's sheet to read.", "NAME")] = None,
    encoding: Annotated[str | None, _flag("Of tables and zones, such as gbk. Default: detected.", "NAME")] = None,
) -> Answers:
    position = None if depot_at is None else parse_position(depot_at)
    columns = dict(map(_column, column or []))
    return Answers(depot, position, columns, weight_unit, default_kg, coordinates, datum, sheet, encoding)


takes_answers = flag_group("answers", _answers)


def _column(text: str) -> tuple[str, str]:
    role, equals, header = text.partition("=")
    if not equals:
        raise InputError(f'--column is "{text}". Write a meaning and a header, such as delivery_kg=Load.')
    return role.strip().lower(), header
