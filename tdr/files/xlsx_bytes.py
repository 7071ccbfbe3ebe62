"""A workbook to download. Unlike a CSV file, it keeps 007 and long ids as they are when Excel opens it."""

import io
from collections.abc import Iterable, Sequence


def xlsx_bytes(rows: Iterable[Sequence[str | float | None]]) -> bytes:
    """The header comes first. Text is stored as text, so nothing in it runs as a formula."""
    import xlsxwriter

    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as workbook:
        sheet, as_text = workbook.add_worksheet(), workbook.add_format({"num_format": "@"})
        sheet.freeze_panes(1, 0)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    sheet.write_string(row, column, cell, as_text)
                elif cell is not None:
                    sheet.write_number(row, column, cell)
        sheet.autofit()
    return data.getvalue()
