"""A workbook to download. Unlike a CSV file, it keeps 007 and long ids as they are when Excel opens it."""

import io
from collections.abc import Iterable, Sequence
from typing import Any


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """As text, so that nothing in it becomes a formula, a link or a number."""
    if text.startswith("<r>"):  # xlsxwriter would take it for its own rich-text XML. In pieces, it is escaped
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def xlsx_bytes(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """The header comes first."""
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as workbook:
        sheet, as_text = workbook.add_worksheet(), workbook.add_format({"num_format": "@"})
        sheet.freeze_panes(1, 0)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    write_text(sheet, row, column, cell, as_text)
                elif cell is not None:
                    sheet.write_number(row, column, cell)
        sheet.autofit()
    return data.getvalue()
