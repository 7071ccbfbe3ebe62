"""From a file's bytes to sheets of text. What the cells mean is left to `tdr.formats.tables.meaning`."""

import re

from tdr.formats.limits import check_size
from tdr.formats.tables.readers.delimited import read_delimited
from tdr.formats.tables.readers.encoding import decode
from tdr.formats.tables.readers.geojson import read_geojson
from tdr.formats.tables.readers.instances import is_solomon, is_vrplib, read_solomon, read_vrplib
from tdr.formats.tables.readers.sheet import Sheet
from tdr.formats.tables.readers.workbook import is_workbook, read_workbook
from tdr.language import phrase
from tdr.model import InputError

EXTENSIONS = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "geojson", "json", "vrp")


def read_sheets(data: bytes) -> tuple[Sheet, ...]:
    """At least one sheet, none of them empty. The format is told from the content, because names often lie."""
    check_size(data)
    sheets = tuple(sheet for sheet in (read_workbook(data) if is_workbook(data) else [_text_sheet(data)]) if sheet.rows)
    if not sheets:
        raise InputError(phrase("The table is empty. Start from the template."))
    return sheets


def _text_sheet(data: bytes) -> Sheet:
    text, guess = decode(data)
    if "\0" in text or text.startswith("%PDF"):
        raise InputError(phrase("The file is not a table. Save it as CSV, xlsx, xls, ods or GeoJSON."))
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta)", text, re.IGNORECASE):
        raise InputError(phrase("The file is a web page or XML. Open it in a spreadsheet, and save it as xlsx or CSV."))
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text):
        sheet = read_geojson(text)
    elif is_vrplib(text):
        sheet = read_vrplib(text)
    else:
        sheet = read_solomon(text) if is_solomon(text) else read_delimited(text)
    if guess:
        return sheet.noting(
            phrase(
                "The text was read as {encoding}. If names look wrong, save the file again as UTF-8.", encoding=guess
            )
        )
    return sheet
