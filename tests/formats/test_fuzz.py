"""Whatever the bytes, a reader gives a result or InputError. Set TDR_FUZZ=20 for twenty times as many cases."""

import csv
import io
import json
import os
import random
import re
import zipfile
from contextlib import suppress

import pytest

from tdr.evaluate import evaluate
from tdr.formats.documents.plan_file import plan_json, read_plan
from tdr.formats.documents.settings_file import read_changes, settings_toml
from tdr.formats.tables.meaning.answers import ROLES
from tdr.model import InputError, Place, Settings
from tdr.model.settings import KEYS
from tests.cases import plan_of, problem_of
from tests.formats.tables.cases import ods, read, xls, xlsx, zipped
from tests.formats.tables.test_formats import ROWS, SOLOMON, VRPLIB
from tests.formats.tables.test_spellings import as_text, random_places, spelt_rows

TIMES = int(os.environ.get("TDR_FUZZ", "1"))
ODD_CELLS = [
    *("", "-", "0", "-1", "1", "2", "1e308", "-1e308", "1e-320", "nan", "9" * 400, "²", "①", "٣", "1,250", "1.250"),
    *("91", "181", "1°", "3 km", "2 t", "(1,2)", "1,2,3", "24:00", "99:99", "9-", "2019-02-30", "0001-01-01", "80000"),
    *("depot", "site", "pickup", "P", "total", "drone", "yes", "lat", "x", "坐标", "时间窗", "id", "kg", "name"),
    *("direction", "service (h)", "address", "vehicle", "weight", "lon", "type", '"', "\n", "\u200b", "٣:٣٠"),
]  # fmt: skip
ODD_VALUES = [None, True, -1, 0, 1e308, 10**400, float("nan"), float("inf"), "", "D", "S", "\ud800", [], [[]], {}, 0.5]
ODD_BYTES = [
    b"",
    b'"',
    b"\0",
    b"\xff",
    b"\n",
    b",",
    b"[",
    b"{",
    b"=",
    b"-",
    b":",
    b"9" * 30,
    b" ",
    b"e999",
    b"_SECTION",
]
ANSWERS = {
    "depot": ["0", "7", ""],
    "depot_at": [(0, 0), (91, 1e9)],
    "weight_unit": ["t"],
    "default_kg": [0, 1e9],
    "coordinates": ["km", "m", "degrees"],
    "datum": ["bd09"],
}
GEOJSON = {
    "type": "FeatureCollection",
    "features": [
        {"id": name, "geometry": {"type": "Point", "coordinates": [117, 36]}, "properties": {"weight": 1}}
        for name in ("depot", "A")
    ],
}


def survives(cases, attempt):
    """Some cases must be read and some refused. Otherwise they all stop at the first check, or none is damaged."""
    seeds, read_count = range(cases * TIMES), 0
    for seed in seeds:
        try:
            with suppress(InputError):
                attempt(random.Random(seed))
                read_count += 1
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert len(seeds) / 100 <= read_count < len(seeds)


def damaged(rng, data):
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(data) + 1)
        data = data[:at] + rng.choice(ODD_BYTES) + data[at + rng.choice([0, 1, 1, 8, 60]) :]
    return data


def altered(rng, value):
    """JSON with one value replaced or removed, at any depth."""
    if not value or not isinstance(value, dict | list) or rng.random() < 0.1:
        return rng.choice(ODD_VALUES)
    copy = value.copy()
    key = rng.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
    copy[key] = altered(rng, copy[key])
    if rng.random() < 0.1:
        del copy[key]
    return copy


def random_rows(rng):
    geographic = rng.random() < 0.5
    return spelt_rows(rng, random_places(rng, geographic), geographic)


@pytest.mark.slow
def test_odd_cells_and_answers():
    def attempt(rng):
        rows = [row for row in random_rows(rng)[: rng.choice([1, 2, 3, 20, 20, 20])] if row]
        for _ in range(rng.randint(1, 6)):
            row = rng.choice(rows)
            row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
        answers = {name: rng.choice(values) for name, values in ANSWERS.items() if rng.random() < 0.2}
        columns = {rng.choice(ROLES): str(rng.choice(rows[0]) or "") for _ in range(rng.choice([0, 0, 1, 3]))}
        text = io.StringIO()
        csv.writer(text).writerows(rows)
        read(text.getvalue(), columns=columns, **answers)

    survives(1500, attempt)


@pytest.mark.slow
def test_damaged_text():
    survives(500, lambda rng: read(damaged(rng, as_text(rng, random_rows(rng), ["utf-8", "utf-16", "gb18030"]))))
    survives(500, lambda rng: read(damaged(rng, rng.choice([SOLOMON, VRPLIB, json.dumps(GEOJSON)]).encode())))
    survives(300, lambda rng: read(json.dumps(altered(rng, GEOJSON))))


def test_random_bytes_are_refused():
    for size in range(40):
        with pytest.raises(InputError):
            read(random.Random(size).randbytes(size))


def with_odd_bytes(rng, data):
    changed = bytearray(data)
    for _ in range(rng.randint(1, 9)):
        changed[rng.randrange(4, len(data))] = rng.randrange(256)
    return bytes(changed)


def with_an_odd_number(rng, data, sheet):
    """Changes a cell or a reference in the sheet's XML. Odd bytes only fail the archive's checksum."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    xml = members[sheet]
    number = rng.choice([*re.finditer(rb"[0-9]+", xml)])
    odd = rng.choice([b"", b"0", b"7", b"-1", b"1e308", b"9" * 30, b"x"])
    return zipped(members | {sheet: xml[: number.start()] + odd + xml[number.end() :]})


@pytest.mark.slow
@pytest.mark.parametrize(("write", "sheet"), [(xlsx, "xl/worksheets/sheet1.xml"), (xls, None), (ods, "content.xml")])
def test_damaged_workbooks(write, sheet):
    data = write(Orders=ROWS)

    def attempt(rng):
        read(with_an_odd_number(rng, data, sheet) if sheet and rng.random() < 0.5 else with_odd_bytes(rng, data))

    survives(20, attempt)


def test_settings():
    text = settings_toml(Settings()).encode()
    survives(600, lambda rng: Settings().changed(read_changes(damaged(rng, text))))
    survives(600, lambda rng: Settings().changed({rng.choice(KEYS): rng.choice(ODD_VALUES + ODD_CELLS)}))


@pytest.mark.slow
def test_plans():
    """What reads must also be judged, since `tdr check` goes straight on."""
    problem = problem_of("A,1,0,1,0", "B,2,0,1,0", "C,3,0,1,0")
    plan = plan_of("D@5 | P +S@9 | A serve -S | D", S="B", sites=[Place("P", "site", 1, 2)], unserved={"C": "Closed."})
    text = plan_json(evaluate(problem, plan))
    document = json.loads(text)
    survives(500, lambda rng: evaluate(problem, read_plan(damaged(rng, text.encode()), False)))
    survives(1500, lambda rng: evaluate(problem, read_plan(json.dumps(altered(rng, document)).encode(), False)))
