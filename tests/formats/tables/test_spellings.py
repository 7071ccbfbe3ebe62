"""One table, written in many spellings, reads back as the same places."""

import csv
import io
import random

import pytest

from tdr.formats.tables.csv_text import csv_bytes
from tdr.formats.tables.readers.encoding import decode
from tdr.formats.tables.table import table_rows
from tdr.formats.tables.xlsx_bytes import xlsx_bytes
from tdr.model import Place, format_clock
from tests.formats.tables.cases import ods, read, xls, xlsx

IDS = ["007", "07", "7", "123456789012345678", "张庄村", "Café", "A 1", "B;2", "C,3", 'D"4']
KG_PER = {"kg": 1, "g": 0.001, "t": 1000, "lb": 0.45359237, "斤": 0.5, "千克": 1, "吨": 1000}
FULL_WIDTH = str.maketrans("0123456789.-", "０１２３４５６７８９．－")


def random_places(rng, geographic):
    def spot():
        if geographic:
            return round(rng.uniform(-3.9, -3.5), 5), round(rng.uniform(40.2, 40.6), 5)
        return round(rng.uniform(-20, 20), 2), round(rng.uniform(-20, 20), 2)

    places = [Place("0", "depot", *spot())]
    for name in rng.sample(IDS, rng.randint(2, 7)):
        loads_kg = rng.sample([rng.choice([0.25, 1.5, 7, 12.75, 1250.5]), 0], 2)
        opens = rng.randrange(480, 900, 5)
        window = rng.choice([(None, None), (opens, opens + 90)])
        places.append(Place(name, "customer", *spot(), *loads_kg, "any", None, *window))
    return rng.sample(places, len(places))


def position_columns(rng, places, geographic):
    if geographic and rng.random() < 0.3:
        return {rng.choice(["lat,lon", "GPS"]): [f"{each.y}, {each.x}" for each in places]}
    if geographic:
        east, north = rng.choice([("lon", "lat"), ("经度", "纬度"), ("Longitude", "Latitude"), ("lng", "latDeg")])
        return {east: [each.x for each in places], north: [each.y for each in places]}
    if rng.random() < 0.3:
        return {rng.choice(["坐标/km", "x,y (km)"]): [f"({each.x},{each.y})" for each in places]}
    east, north, per_km = rng.choice(
        [("x_km", "y_km", 1), ("横坐标（km）", "纵坐标（km）", 1), ("X (m)", "Y (m)", 1000)]
    )
    return {east: [each.x * per_km for each in places], north: [each.y * per_km for each in places]}


def weight_columns(rng, places):
    unit = rng.choice(list(KG_PER))
    in_cells = rng.random() < 0.2

    def column(header, weights_kg):
        amounts = [kg / KG_PER[unit] for kg in weights_kg]
        if in_cells:
            return {header: [f"{amount:.9f} {unit}" for amount in amounts]}
        return {rng.choice(["{} ({})", "{}/{}", "{}（{}）"]).format(header, unit): amounts}

    kind, depot, customer, delivery, pickup = rng.choice(
        [("type", "depot", "customer", "Delivery", "Pickup"), ("类型", "配送中心", "客户", "送货", "取货")]
    )
    if rng.random() < 0.5:
        kinds = [depot if each.type == "depot" else pickup if each.pickup_kg else delivery for each in places]
        weights_kg = [each.delivery_kg + each.pickup_kg for each in places]
        return {kind: kinds} | column(rng.choice(["weight", "货物质量"]), weights_kg)
    return (
        {kind: [depot if each.type == "depot" else customer for each in places]}
        | column(rng.choice(["delivery", "需求量", "demand"]), [each.delivery_kg for each in places])
        | column(rng.choice(["pickup", "取货量"]), [each.pickup_kg for each in places])
    )


def window_columns(rng, places):
    if rng.random() < 0.3:
        cells = [e.earliest_min and f"{format_clock(e.earliest_min)}-{format_clock(e.latest_min)}" for e in places]
        return {rng.choice(["时间窗", "Time window"]): cells}
    spell = rng.choice([format_clock, lambda m: m / 1440, lambda m: f"2024-03-05 {format_clock(m)}:00"])
    opens, closes = rng.choice([("earliest", "latest"), ("TW_early", "TW_late"), ("最早时间", "最晚时间")])
    return {
        opens: [each.earliest_min and spell(each.earliest_min) for each in places],
        closes: [each.latest_min and spell(each.latest_min) for each in places],
    }


def spelt_rows(rng, places, geographic):
    others = position_columns(rng, places, geographic) | weight_columns(rng, places) | window_columns(rng, places)
    ids = (rng.choice(["id", "客户编号", "Customer No."]), [each.id for each in places])
    columns = [ids, *rng.sample(list(others.items()), len(others))]
    dress = rng.choice([str, str.upper, str.lower, " {} ".format])
    rows = [list(row) for row in zip(*([dress(header), *cells] for header, cells in columns), strict=True)]
    if rng.random() < 0.3:
        rows.insert(rng.randint(1, len(rows)), [None] * len(columns))
    if rng.random() < 0.3:
        rows.append([rng.choice(["Total", "合计"]), *[None] * (len(columns) - 2), 99])
    if rng.random() < 0.3:
        rows[:0] = [["Orders for Monday"], []]
    return [[None, *row] for row in rows] if rng.random() < 0.3 else rows


def as_text(rng, rows, encodings=("utf-8", "utf-8-sig", "utf-16")):
    grouping = rng.choice(["", "", ","])
    marks = rng.choice([{}, {}, str.maketrans(",.", ".,"), FULL_WIDTH])

    def spelt(cell):
        return f"{cell:{grouping}.10f}".translate(marks) if isinstance(cell, int | float) else cell

    separator, line_end = rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"])
    text = io.StringIO()
    text.write(f"sep={separator}{line_end}" if rng.random() < 0.2 else "")
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(map(spelt, row) for row in rows)
    return text.getvalue().encode(rng.choice(encodings))


def facts(places):
    def rounded(place):
        return [round(number, 6) for number in (*place.point, place.delivery_kg, place.pickup_kg)]

    return [(each.id, each.type, rounded(each), each.earliest_min, each.latest_min) for each in places]


def check(seed, write, **answers):
    rng = random.Random(seed)
    geographic = rng.random() < 0.5
    places = random_places(rng, geographic)
    found = read(write(rng, spelt_rows(rng, places, geographic)), **answers).places
    assert (facts(found.rows), found.geographic) == (facts(places), geographic), f"seed {seed}"
    return found


@pytest.mark.slow
def test_text():
    for seed in range(400):
        found = check(seed, as_text)
        assert read(csv_bytes(table_rows(found))).places == found, f"seed {seed}"


def test_gbk_is_nearly_always_detected_and_always_read_once_named():
    detected = []

    def as_gbk(rng, rows):
        data = as_text(rng, rows, ["gb18030"])
        detected.append(decode(data).text == data.decode("gb18030"))
        return data

    for seed in range(125):
        check(seed, as_gbk, encoding="gb18030")
    assert sum(detected) >= 0.95 * len(detected)


@pytest.mark.slow
@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_workbooks(write):
    for seed in range(12):
        found = check(seed, lambda _, rows: write(Orders=rows))
        assert facts(read(xlsx_bytes(table_rows(found))).places.rows) == facts(found.rows)


def test_text_that_looks_like_a_workbooks_own_markup_stays_text():
    name = "<r><t>x</t></r>"
    rows = [["id", "type", "x_km", "y_km", "delivery_kg"], ["D", "depot", 0, 0, 0], [name, "customer", 1, 1, 1]]
    assert read(xlsx_bytes(rows)).places.customers[0].id == name
