"""Finds the table in a sheet: its header, and the rows that are places."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest

from tdr.formats.limits import MOST_COLUMNS, MOST_ROWS, too_many_rows
from tdr.formats.tables.meaning.findings import shortened
from tdr.formats.tables.meaning.vocabulary import begins_like_total, heading, is_total, type_of, unit_of
from tdr.formats.tables.readers.sheet import Sheet
from tdr.language import phrase
from tdr.model import InputError

HEADER_WITHIN_ROWS = 50
TOTALS = phrase("It looks like a row of totals, and is left out.")
_RULE = re.compile(r"[-=:_*+`]{3,}")
_FIGURE = re.compile(r"[-+(]?\d[-\d.,:() ]*")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    header: str  # as the file has it
    label: str  # unique and never empty: the planner and the messages call it this
    cells: Mapping[int, str]  # by row number

    @property
    def unit(self) -> str | None:
        return heading(self.header).unit


@dataclass(frozen=True)
class Grid:
    columns: Sequence[Column]
    rows: Sequence[int]  # the numbers of the rows that are places
    left_out: Mapping[int, str]  # why, by row number
    overlong: Sequence[int]  # rows with cells beyond the header
    ragged: Sequence[int]  # the odd rows that have a separator more than the header, with nothing after it


def find_header(sheet: Sheet) -> tuple[int, list[str]]:
    """Returns the number of the header's last row, and its cells. A sheet without a header gives (0, [])."""
    top = {number: row[:MOST_COLUMNS] for number, row in islice(sheet.rows.items(), HEADER_WITHIN_ROWS)}
    number = max(top, key=lambda number: _roles_in(top[number]))
    if _roles_in(top[number]) < 2:
        widest = max(sum(map(bool, row)) for row in top.values())
        number = next(number for number, row in top.items() if sum(map(bool, row)) > widest / 2)
        if _has_figures(top[number]):
            return 0, []
    header, above, below = list(top[number]), top.get(number - 1, ()), top.get(number + 1, ())
    if _roles_in(above) and sum(map(bool, above)) > 1:  # cells merged over two rows keep their text in the upper one
        header = [own or upper for own, upper in zip_longest(header, above, fillvalue="")]
    if any(below) and not _has_figures(below):
        lower = list(zip_longest(header, below, fillvalue=""))
        if all(unit_of(cell) for cell in below if cell.strip("-")):
            return number + 1, [f"{own} ({unit})" if unit_of(unit) else own for own, unit in lower]
        if _roles_in(below) > 1 and not all(header) and not all(below):
            return number + 1, [part if heading(part).role else own or part for own, part in lower]
    return number, header


def find_grid(sheet: Sheet, dropped: Collection[int] = (), wanted: Collection[int] = ()) -> Grid:
    """Cuts a sheet into columns, without the `dropped` rows. The `wanted` ones stay even if they look like totals."""
    if len(sheet.rows) > MOST_ROWS:
        raise too_many_rows()
    header_row, header = find_header(sheet)
    body = {number: row for number, row in sheet.rows.items() if number > header_row}
    widest = max(map(len, sheet.rows.values()))
    if widest > MOST_COLUMNS:
        raise InputError(
            phrase(
                "The table has more than {most} columns. Remove those that the plan does not need.", most=MOST_COLUMNS
            )
        )
    left_out: dict[int, str] = {}
    for number, row in sheet.rows.items():
        if number in dropped:
            left_out[number] = phrase("You left it out.")
        elif number > header_row and number not in wanted and (reason := _why_no_place(row, header)):
            left_out[number] = reason
        elif number < header_row and sum(bool(_FIGURE.fullmatch(cell)) for cell in row) > 1:
            left_out[number] = phrase("It stands above the header, and is left out.")
    kept = {number: row for number, row in body.items() if number not in left_out}
    columns: list[Column] = []
    labels: set[str] = set()
    for index in range(widest):
        name = header[index] if index < len(header) else ""
        cells = {number: row[index] if index < len(row) else "" for number, row in kept.items()}
        if name or any(index < len(row) and row[index] for row in body.values()):
            label = unique(name or phrase("Column {letters}", letters=_letters(index)), labels)
            labels.add(label)
            columns.append(Column(index, name, label, cells))
    overlong = [number for number, row in kept.items() if sheet.delimited and header and any(row[len(header) :])]
    longer = [number for number, row in kept.items() if sheet.delimited and header and len(row) > len(header)]
    ragged = sorted(set(longer) - set(overlong)) if len(longer) <= len(kept) / 2 else []
    return Grid(columns, list(kept), left_out, overlong, ragged)


def unique(name: str, taken: Collection[str]) -> str:
    count, label = 1, name
    while label in taken:
        count += 1
        label = f"{name} ({count})"
    return label


def _roles_in(row: Sequence[str]) -> int:
    """Scores how much a row looks like a header."""
    roles = {heading(cell).role for cell in row if cell and not _FIGURE.fullmatch(cell)} - {None}
    return max(0, len(roles) - sum(bool(_FIGURE.fullmatch(cell)) for cell in row) // 2)


def _has_figures(row: Sequence[str]) -> bool:
    return any(_FIGURE.match(cell) for cell in row)


def _why_no_place(row: Sequence[str], header: Sequence[str]) -> str | None:
    filled = [cell for cell in row if cell]
    if not filled:
        return phrase("It is empty, and is left out.")
    if filled[0] in header and filled == [cell for cell in header if cell]:
        return phrase("It repeats the header, and is left out.")
    if _is_totals(filled, header):
        return TOTALS
    if all(map(_RULE.fullmatch, filled)):
        return phrase("It is only a rule, and is left out.")
    is_note = len(filled) <= min(2, len(header) - 2) and not _has_figures(filled)
    if is_note and re.search(r"^#|^//|[:：]|\S+ \S+ \S", shortened(filled[0])):
        return phrase("It looks like a note, and is left out.")
    return None


def _is_totals(filled: Sequence[str], header: Sequence[str]) -> bool:
    """Whether a row holds totals. A customer may be called Total, so a looser match needs a row with gaps too."""
    has_gaps = len(filled) < sum(map(bool, header)) - 1
    is_named = is_total(filled[0]) or (has_gaps and any(map(is_total, filled[1:2])))
    is_named = is_named or (has_gaps and len(filled) <= 3 and begins_like_total(filled[0]))
    return is_named and not any(map(type_of, filled))


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
