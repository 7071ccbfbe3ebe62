"""Turns a file's bytes into sheets of text. What the cells mean is left to `tdr.formats.tables.meaning`."""

import re
from dataclasses import replace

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
_NOT_A_TABLE = phrase("The file is not a table. Save it as CSV, xlsx, xls, ods or GeoJSON.")


def read_sheets(data: bytes, encoding: str | None = None) -> tuple[Sheet, ...]:
    """Returns at least one sheet, none of them empty. The format is told from the content, because names often lie."""
    check_size(data)
    found = read_workbook(data) if is_workbook(data) else [_text_sheet(data, encoding)]
    sheets = tuple(sheet for sheet in found if sheet.rows)
    if not sheets:
        raise InputError(phrase("The table is empty. Start from the template."))
    return sheets


def _text_sheet(data: bytes, encoding: str | None) -> Sheet:
    text, name, warning = decode(data, encoding, not_text=_NOT_A_TABLE)
    if "\0" in text:
        raise InputError(_NOT_A_TABLE)
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta)", text, re.IGNORECASE):
        raise InputError(phrase("The file is a web page or XML. Open it in a spreadsheet, and save it as xlsx or CSV."))
    if re.match(r'\s*(\{\s*["}]|\[\s*[\[{\]])', text):
        sheet = read_geojson(text)
    elif is_vrplib(text):
        sheet = read_vrplib(text)
    else:
        sheet = read_solomon(text) if is_solomon(text) else read_delimited(text)
    return replace(sheet, encoding=name if encoding or not data.isascii() else None, encoding_warning=warning)
