"""What each export says of a replanned day. Truck 1's drone is in the air when its truck is held up."""

import io
import json
from zipfile import ZipFile

import pytest

from tdr.evaluate import evaluate
from tdr.exports import EXPORTS
from tdr.exports.missions.files import READ_ME, mission_files
from tdr.formats.documents.plan_file import plan_json, read_plan
from tdr.views.replan.sentences import reprints
from tests.cases import plan_of
from tests.exports.test_report import sections
from tests.exports.test_workbook import read, text, worksheets_xml
from tests.replan.test_replan import again
from tests.ui.dispatch_cases import day

STAMP = "Version 2, replanned at 08:04"
PLAN = plan_of("D +S1 | A serve -S1 | B serve | D", "D +S2 | E serve -S2 +S3 | D -S3", S1="F", S2="H", S3="G")
FIRST = evaluate(day(truck__count=2, drone__range_km=30).request.problem, PLAN)


@pytest.fixture(scope="module")
def second():
    return again(FIRST, 4, "cost", cancel=("B",), late_min={1: 60}, ground_drones=((2, 1),)).after


def told(sheets, words):
    return [name for name, content in sheets.items() if words in content]


def test_only_the_crew_with_the_overrun_is_alarmed_and_is_told_what_to_do(second):
    assert FIRST.complete and [(rule.rule, rule.truck) for rule in second.broken] == [("endurance", 1)]
    book, pages = {name: text(rows) for name, rows in read(second).items()}, sections(second)
    for words in ("ACT NOW", "land drone 1 (sortie S1) on safe ground by 08:43"):
        assert told(book, words) == ["Summary", "Truck 1, driver", "Truck 1, pilot"]
        assert told(pages, words) == ["summary", "driver1", "pilot1"]
    assert told(book | pages, "DO NOT USE") == [] and "and hover" not in book["Truck 1, pilot"]
    assert b'<div class="margin-alarm">' not in EXPORTS["html"](second)


def test_every_sheet_has_its_version_and_marks_the_rest_of_the_day(second):
    book, pages = {name: text(rows) for name, rows in read(second).items()}, sections(second)
    for sheets in (book, pages):
        assert told(sheets, STAMP) == list(sheets)
        assert told(sheets, "The rest of the day begins here") == list(sheets)[1:-1]
        assert told(sheets, "B (20 kg)") == list(sheets)[1:4]
        assert told(sheets, "Cancelled: B.") == [*list(sheets)[:4], list(sheets)[-1]]
        assert told(sheets, "Drone 1 is grounded from 08:04") == list(sheets)[4:6]
    assert all(f"&amp;C{STAMP}" in xml for xml in worksheets_xml(second))
    past, rest = book["Truck 2, driver"].split("The rest of the day begins here")
    assert "Done: Launch drone 1" in past and "Done" not in rest and "Launch drone 1" not in rest
    assert all("Version 1, for the day from 08:00" in text(rows) for rows in read(FIRST).values())


def test_only_the_overdue_sortie_loses_its_mission_and_is_marked_on_maps(second):
    files = mission_files(second)
    others = {sortie.id for sortie in second.sorties} - {"S1"}
    assert others and {json.loads(files[name])["tdr"]["sortie"] for name in files.keys() - {READ_ME}} == others
    read_me = files[READ_ME].decode()
    assert all(words in read_me for words in (STAMP, "a broken rule: S1.", "land drone 1", "Drone 1 is grounded"))
    for kind in ("gpx", "kml"):
        document = EXPORTS[kind](second).decode()
        assert all(words in document for words in (STAMP, "S1 (ACT NOW", "<name>Route of truck 2<", "<name>S2<"))
        assert "DO NOT USE" not in document
    geojson = json.loads(EXPORTS["geojson"](second))
    lines = [each["properties"] for each in geojson["features"] if "legal" in each["properties"]]
    assert {(line["truck"], line["legal"]) for line in lines} == {(1, False), (2, True)}
    assert geojson["replan"] == {"version": 2, "at_min": 4, "cancelled": ["B"]}
    assert any(name.endswith("S2.plan") for name in ZipFile(io.BytesIO(EXPORTS["zip"](second))).namelist())


def test_a_rule_that_one_truck_breaks_from_the_start_forbids_only_its_sheets_and_missions():
    result = evaluate(FIRST.problem, plan_of("D +S1 | A serve -S1 | E serve | D", "D +S2 | D -S2", S1="F G H", S2="B"))
    result = evaluate(result.problem.changed({"drone.range_km": 50}), result.plan)
    assert {rule.truck for rule in result.broken} == {2}
    book = {name: text(rows) for name, rows in read(result).items()}
    assert told(book, "DO NOT USE") == [name for name in book if "Truck 1" not in name]
    assert list(mission_files(result)) == [READ_ME, "001-truck1-drone1-S1.plan"]


def test_the_plan_file_keeps_what_the_sheets_need(second):
    assert read_plan(plan_json(second).encode(), True) == second.plan


def test_a_newer_version_alone_is_no_reason_to_print_again(second):
    assert reprints(second, again(second, 4, "cost").after) == []
    assert reprints(FIRST, again(FIRST, 60, "cost").after) == []
