"""Small files, and what reading them brings up."""

import io
import zipfile
from xml.sax.saxutils import escape, quoteattr

import pytest
import xlsxwriter
import xlwt

from tdr.formats.tables.meaning.answers import Answers
from tdr.formats.tables.table import read_table
from tdr.model import InputError

PLANE = "id,type,x_km,y_km,delivery_kg\nD,depot,0,0,0\n"
GLOBE = "id,type,lat,lon,delivery_kg\nD,depot,48.1,11.5,0\n"


def read(table, **answers):
    return read_table(table.encode() if isinstance(table, str) else table, Answers(**answers))


def place(table, name="A", **answers):
    return read(table, **answers).places.by_id[name]


def faults(table, **answers):
    with pytest.raises(InputError) as caught:
        read(table, **answers)
    return caught.value.faults


def refusal(table, **answers):
    return "\n".join(map(str, faults(table, **answers)))


def warnings(table, **answers):
    return "\n".join(map(str, read(table, **answers).warnings))


def _cells(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in (None, "")]


def xlsx(**sheets):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "default_date_format": "yyyy-mm-dd hh:mm"}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, column, cell in _cells(rows):
                (sheet.write_string if isinstance(cell, str) else sheet.write)(row, column, cell)
    return data.getvalue()


def xls(**sheets):
    data, workbook = io.BytesIO(), xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for row, column, cell in _cells(rows):
            sheet.write(row, column, cell)
    workbook.save(data)
    return data.getvalue()


def ods(**sheets):
    def cell_xml(cell):
        if cell in (None, ""):
            return "<table:table-cell/>"
        if isinstance(cell, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(cell)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{cell}"/>'

    tables = "".join(
        f"<table:table table:name={quoteattr(name)}>"
        + "".join(f"<table:table-row>{''.join(map(cell_xml, row or [None]))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def with_xml(workbook, xml):
    """The xlsx file, with more XML after its sheet's rows."""
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        end = b"</sheetData>"
        return zipped({name: archive.read(name).replace(end, xml + end) for name in archive.namelist()})
