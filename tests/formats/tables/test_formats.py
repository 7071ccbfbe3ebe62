import datetime
import json

import pytest

from tdr.formats.limits import MOST_BYTES, MOST_CELLS, MOST_COLUMNS, MOST_CUSTOMERS, MOST_UNPACKED_BYTES
from tests.formats.tables.cases import PLANE, faults, ods, place, read, refusal, warnings, with_xml, xls, xlsx, zipped

HEADER = ["id", "type", "x_km", "y_km", "delivery_kg"]
ROWS = [HEADER, ["D", "depot", 0, 0, 0], ["A", "customer", 3, 4, 2.125]]
SOLOMON = """T1

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      10      10       0       0     300       0
    1      20.5    45       7      30      60      10
"""
VRPLIB = """NAME : three
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 30 40
2 0 0
3 50 10
DEMAND_SECTION
1 3
2 0
3 4
DEPOT_SECTION
2
-1
EOF
"""


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_workbook_keeps_the_row_numbers_that_excel_shows(write):
    rows = [["Monday"], [], *([None, *row] for row in ROWS), [], [None, "B", "customer", 1, 1, -1]]
    assert [fault.row for fault in faults(write(Orders=rows))] == [7]
    assert place(write(Orders=rows[:-1])).delivery_kg == 2.125


def test_the_one_sheet_with_places_is_read_and_two_are_asked_about():
    assert '"Orders" is read' in warnings(xlsx(Fleet=[["truck", "capacity"], [1, 900]], Orders=ROWS))
    two = xlsx(Monday=ROWS, Tuesday=[*ROWS, ["B", "customer", 1, 1, 1]])
    assert "--sheet Monday" in refusal(two)
    assert len(read(two, sheet="tuesday").places.customers) == 2
    assert 'Did you mean "Monday"' in refusal(two, sheet="Mondy")


def test_time_cells_and_numeric_ids():
    rows = [[*HEADER, "earliest", "latest"], [0, "depot", 0, 0, 0, datetime.time(7), 1]]
    rows += [[12, "customer", 1, 1, 1, datetime.datetime(2024, 3, 5, 9, 30), datetime.datetime(2024, 3, 5, 11)]]
    assert [(each.id, each.earliest_min, each.latest_min) for each in read(xlsx(S=rows)).places.rows] == [
        ("0", 420, 1440),
        ("12", 570, 660),
    ]


def test_geojson_points():
    def feature(kind, coordinates, **properties):
        return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}

    features = [
        feature("Point", [11.5, 48.1], name="Depot"),
        feature("LineString", [[0, 0], [1, 1]]),
        feature("Point", [11.6, 48.2, 500], name="A", weight_kg=2.125),
    ]
    document = json.dumps({"type": "FeatureCollection", "features": features})
    assert (place(document).point, place(document).delivery_kg) == ((11.6, 48.2), 2.125)
    assert "not points were left out: 1" in warnings(document)


def test_solomon_windows_are_used_only_when_named():
    first = place(SOLOMON, "1")
    assert (first.point, first.delivery_kg, first.service_min, first.latest_min) == ((20.5, 45), 7, 10, None)
    assert "--column 'earliest=READY TIME'" in warnings(SOLOMON)
    assert place(SOLOMON, "1", columns={"earliest": "READY TIME", "latest": "DUE DATE"}).latest_min == 540


def test_vrplib():
    places = read(VRPLIB).places
    assert (places.depot.id, [each.delivery_kg for each in places.customers]) == ("2", [3, 4])
    assert "DIMENSION" in refusal(VRPLIB.replace("DIMENSION : 3", "DIMENSION : 4"))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        pytest.param(b"", "empty", id="nothing"),
        pytest.param(b"id,type,x_km,y_km,delivery_kg\n", "no customers", id="only a header"),
        pytest.param(b"%PDF-1.4", "not a table", id="pdf"),
        pytest.param(b"<html><table>", "web page", id="html"),
        pytest.param(b'[{"id": 1}]', "not a GeoJSON", id="other json"),
        pytest.param(f'{PLANE}"A,customer,1,1,1\nB,customer,1,1,1'.encode(), "Row 3: A quote", id="open quote"),
        pytest.param(xlsx(S=ROWS)[:900], "damaged", id="cut workbook"),
        pytest.param(zipped({"letter.xml": "<a/>"}), "no workbook", id="other zip"),
    ],
)
def test_what_is_no_table_is_named(data, words):
    assert words in refusal(data)


def test_the_most_customers_are_read_and_one_more_is_refused():
    table = PLANE + "".join(f"{number},,{number % 100},{number // 100},1\n" for number in range(MOST_CUSTOMERS))
    assert len(read(table).places.customers) == MOST_CUSTOMERS
    assert "at most 10,000" in refusal(f"{table}extra,,1,1,1")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("make", "words"),
    [
        pytest.param(lambda: b" " * (MOST_BYTES + 1), "larger than 20 MB", id="bytes"),
        pytest.param(lambda: b"1," * MOST_CELLS + b"1,1", "cells", id="cells"),
        pytest.param(lambda: b"1," * MOST_COLUMNS + b"1", "columns", id="columns"),
        pytest.param(lambda: with_xml(xlsx(S=ROWS), b" " * MOST_UNPACKED_BYTES), "unpacks", id="zip bomb"),
        pytest.param(lambda: with_xml(xlsx(S=ROWS), b"<row><c><v>1</v></c></row>" * 13_000), "10,000", id="rows"),
        pytest.param(lambda: with_xml(xlsx(S=ROWS), b"<row><c><v>1</v></c></row>" * 31_000), "30,000", id="more rows"),
        pytest.param(
            lambda: with_xml(xlsx(S=ROWS), b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
            "cells",
            id="far corner",
        ),
    ],
)
def test_each_limit_is_named(make, words):
    assert words in refusal(make())
