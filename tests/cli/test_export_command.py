from zipfile import ZipFile

import pytest

import tdr
from tdr.formats.tables.csv_text import csv_bytes
from tdr.formats.tables.table import table_rows
from tests.cli.test_cli import TABLE_2, TOWN, run  # noqa: F401
from tests.exports.flights import flight

# ruff: noqa: F811

GIVEN, ILLEGAL = ("export", "t.csv", "p.json"), ("--set", "drone.payload_kg=1")
ALWAYS = {"README.txt", "sheets.xlsx", "report.html", "plan.json", "table.csv"}
MAPS = {"plan.gpx", "plan.kml", "plan.geojson"}


@pytest.fixture(autouse=True)
def files(run, tmp_path):
    result = flight()
    (tmp_path / "t.csv").write_bytes(csv_bytes(table_rows(result.problem.places)))
    tdr.write_plan("p.json", result)


def unzipped():
    with ZipFile("all.zip") as archive:
        archive.extractall("all")
        return set(archive.namelist()), archive.read("README.txt").decode()


def test_the_zip_holds_everything_and_its_plan_can_be_checked(run, tmp_path):
    assert run(*GIVEN, "--format", "zip", "--out", "all.zip", "--language", "zh")[0] == 0
    names, read_me = unzipped()
    assert names == ALWAYS | MAPS | {"missions/READ-BEFORE-FLYING.txt", "missions/001-truck1-drone1-S1.plan"}
    assert "未考虑地形" in read_me and "仅用卡车" in (tmp_path / "all/report.html").read_text("utf-8")
    assert run("check", "all/table.csv", "all/plan.json") == run("check", "t.csv", "p.json")


@pytest.mark.parametrize(
    ("given", "status", "names", "why"),
    [
        ((*GIVEN, *ILLEGAL), 1, ALWAYS | MAPS, "no missions, because the plan breaks a rule"),
        (("export", TOWN, TABLE_2), 0, ALWAYS, "need latitude and longitude"),
    ],
)
def test_the_zip_says_what_is_left_out(run, given, status, names, why):
    assert run(*given, "--format", "zip", "--out", "all.zip")[0] == status
    found, read_me = unzipped()
    assert found == names and why in read_me


def test_an_illegal_plan_takes_the_earlier_missions_away(run, tmp_path):
    status, _, err = run(*GIVEN, "--format", "qgc", "--out", "m")
    assert status == 0 and "Terrain is not considered" in err and len(list(tmp_path.glob("m/*.plan"))) == 1
    status, _, err = run(*GIVEN, "--format", "qgc", "--out", "m", *ILLEGAL)
    assert status == 1 and "no missions" in err and not list(tmp_path.glob("m/*.plan"))


@pytest.mark.parametrize("kind", ["gpx", "kml", "qgc"])
def test_a_plane_is_refused(run, tmp_path, kind):
    status, _, err = run("export", TOWN, TABLE_2, "--format", kind, "--out", "out")
    assert status == 2 and "needs latitude and longitude" in err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(("out", "words"), [("t.csv", "need a folder"), ("no/such", "Cannot write")])
def test_missions_need_a_folder(run, out, words):
    status, _, err = run(*GIVEN, "--format", "qgc", "--out", out)
    assert status == 2 and words in err
