"""Which sheet of a workbook holds the customers."""

from collections.abc import Sequence

from tdr.formats.tables.meaning.columns import POSITIONS
from tdr.formats.tables.meaning.findings import Findings, flag, quoted
from tdr.formats.tables.meaning.grid import find_header
from tdr.formats.tables.meaning.vocabulary import heading
from tdr.formats.tables.readers.sheet import Sheet
from tdr.language import phrase
from tdr.model import InputError
from tdr.model.errors import suggest


def choose_sheet(sheets: Sequence[Sheet], name: str | None, findings: Findings) -> Sheet:
    if name is not None:
        if not sheets[0].name:
            raise InputError(phrase("A sheet is named, but the file is not a workbook. Leave the sheet out."))
        for sheet in sorted(sheets, key=lambda sheet: sheet.name != name):
            if sheet.name.strip().casefold() == name.strip().casefold():
                return sheet
        nearest = suggest(name, [each.name for each in sheets])
        raise InputError(phrase('No sheet with cells is called "{name}". {suggestion}', name=name, suggestion=nearest))
    if len(sheets) == 1:
        return sheets[0]
    likely = [sheet for sheet in sheets if _has_places(sheet)]
    if len(likely) == 1:
        findings.assume("sheet", phrase('Only the sheet "{name}" is read.', name=likely[0].name), "--sheet NAME")
    else:
        likely = likely or list(sheets)
        message = phrase(
            "Which of these sheets holds the customers: {names}?", names=quoted([sheet.name for sheet in likely])
        )
        findings.ask("sheet", message, f"{flag('sheet', likely[0].name)}, or another name")
    return likely[0]


def _has_places(sheet: Sheet) -> bool:
    header_row, header = find_header(sheet)
    roles = {heading(cell).role for cell in header}
    return max(sheet.rows) > header_row and any(roles >= set(way) for way in POSITIONS)
