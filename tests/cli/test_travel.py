"""Roads and zones on the command line, in plan files and in the GeoJSON export."""

import json
import os
import re
from dataclasses import replace

import pytest
from shapely.geometry import MultiLineString, shape

import tdr
from tdr.formats.documents.scenario_file import scenario_json
from tdr.formats.tables.csv_text import csv_bytes
from tdr.formats.tables.table import table_rows
from tests.cli.test_cli import TABLE_2, TOWN, run  # noqa: F401
from tests.scenario.cases import HORSESHOE, ROUND_TRIP, VILLAGE, ZONES, on_roads
from tests.travel.roads.networks import at, places_at, way, write_network
from tests.travel.roads.test_osrm_faults import server  # noqa: F401

# ruff: noqa: F811

BOTH = ("--roads", "village.osm.pbf", "--no-fly", "zones.geojson")
EXPORT = ("--format", "geojson", "--out", "out.geojson")


@pytest.fixture(autouse=True)
def files(run, tmp_path):
    (tmp_path / "village.tdr.json").write_bytes(scenario_json(on_roads(tmp_path)))
    (tmp_path / "t.csv").write_bytes(csv_bytes(table_rows(VILLAGE)))
    ring = ZONES[0].rings[0]
    geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
    feature = {"type": "Feature", "properties": {"name": "School"}, "geometry": geometry}
    (tmp_path / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    with pytest.warns(UserWarning, match='No truck can reach "C2"'):
        problem = tdr.read("t.csv", roads="village.osm.pbf", no_fly="zones.geojson")
    tdr.write_plan("plan.json", tdr.evaluate(problem, ROUND_TRIP))


def exported(tmp_path):
    document = json.loads((tmp_path / "out.geojson").read_text(encoding="utf-8"))
    kinds = {}
    for feature in document["features"]:
        kinds.setdefault(feature["properties"]["kind"], []).append((shape(feature["geometry"]), feature["properties"]))
    return document, kinds


@pytest.mark.parametrize("plan", ["plan.json", "village.tdr.json"])
def test_a_plan_is_not_checked_without_its_roads_and_zones(run, plan):
    roads, zones = 'roads of "village.osm.pbf".*no roads.*--roads or --osrm', '"School".*no no-fly zones.*--no-fly'
    for given, lacking in (((), [roads, zones]), (BOTH[:2], [zones]), (BOTH[2:], [roads])):
        status, out, err = run("check", "t.csv", plan, *given)
        errors = [line for line in err.splitlines() if line.startswith("Error")]
        assert (status, out) == (2, "")
        assert all(re.search(words, line) for words, line in zip(lacking, errors, strict=True))
    status, out, err = run("check", "t.csv", plan, *BOTH)
    assert status == 0 and "8.000 km" in out and "No broken rule" in out and "was made with" not in err


def test_a_plan_is_not_checked_without_its_routing_server(run, server):
    tdr.write_plan("routed.json", tdr.evaluate(tdr.read("t.csv", osrm=server.url), ROUND_TRIP))
    status, out, err = run("check", "t.csv", "routed.json")
    assert (status, out) == (2, "") and "--osrm" in err
    assert "No broken rule" in run("check", "t.csv", "routed.json", "--osrm", server.url)[1]


def test_a_plan_that_is_checked_with_other_roads_or_zones_says_so(run, tmp_path):
    write_network(tmp_path / "new.osm.pbf", [*HORSESHOE, way((0, 0), (2, 0))])
    scenario = on_roads(tmp_path)
    cleared = replace(scenario.request, problem=replace(scenario.request.problem, zones=()))
    (tmp_path / "cleared.json").write_bytes(scenario_json(replace(scenario, request=cleared)))
    for given, words in (
        (("t.csv", "plan.json", *BOTH, "--set", "drone.margin_m=7"), "margin of.*margin of 7 m"),
        (("t.csv", "plan.json", "--roads", "new.osm.pbf", *BOTH[2:]), "village.osm.pbf.*new.osm.pbf"),
        (("cleared.json",), "School.*no no-fly zones"),
    ):
        status, out, err = run("check", *given)
        assert status == 0 and "not checked against its own" in out and "No broken rule" not in out
        assert re.search(f"Warning: The plan was made with .*{words}", err)
    out = run("replan", "t.csv", "plan.json", "--at", "08:01", "--late", "1=1", "--iterations", "100")[1]
    assert "not checked against its own" in out and "No broken rule" not in out


def test_a_plan_from_straight_lines_can_be_checked_on_roads(run):
    tdr.write_plan("straight.json", tdr.evaluate(tdr.read("t.csv"), ROUND_TRIP))
    status, out, err = run("check", "t.csv", "straight.json", *BOTH)
    assert status == 0 and "No broken rule" in out and "made with no roads" in err


def test_warnings_tell_of_zones_and_of_places_far_from_a_road(run, tmp_path):
    err = run("read", "village.tdr.json")[2]
    assert '"School": It reaches the ground.' in err and '"Fair": It is switched off.' in err
    (tmp_path / "far.csv").write_bytes(csv_bytes(table_rows(places_at((0, 0), (1, 1.3)))))
    assert '"C1", at 300 m' in run("read", "far.csv", *BOTH)[2]


@pytest.mark.parametrize("given", [("t.csv", "plan.json", *BOTH), ("village.tdr.json",)])
def test_the_export_follows_the_roads_and_avoids_the_zones(run, tmp_path, given):
    assert run("export", *given, *EXPORT)[0] == 0
    document, kinds = exported(tmp_path)
    roads = MultiLineString([[at(*point) for point in points] for points, _ in HORSESHOE]).buffer(1e-5)
    assert document["legal"] and all(roads.contains(line) for line, _ in kinds["truck"])
    assert sum(leg["km"] for _, leg in kinds["truck"]) == pytest.approx(document["totals"]["truck_km"])
    ((flight, sortie),), school = kinds["sortie"], kinds["no_fly"][0][0]
    assert school.area > 0 and school.geoms[0].exterior.is_ccw and not flight.intersects(school)
    assert flight.length * 111.195 == pytest.approx(sortie["km"], rel=1e-3)
    assert [(c["id"], c["served_by"]) for _, c in kinds["customer"]] == [("C1", "truck"), ("C2", "drone")]


def test_the_export_marks_broken_rules_and_legs_that_cannot_be_made(run, tmp_path):
    stops = [{"at": "Depot"}, *({"at": name, "actions": [{"do": "serve"}]} for name in ("C1", "C2")), {"at": "Depot"}]
    plan = {"format": "tdr-plan", "version": 1, "routes": [{"stops": stops}], "sorties": []}
    (tmp_path / "bad.json").write_text(json.dumps(plan))
    status, _, err = run("export", "t.csv", "bad.json", *BOTH, *EXPORT)
    document, kinds = exported(tmp_path)
    assert status == 1 and "Broken rule" in err and not document["legal"] and document["broken"]
    assert kinds["customer"][1][1]["broken"]
    marks = [(leg["legal"], leg["possible"]) for _, leg in kinds["truck"]]
    assert marks == [(False, True), (False, False), (False, False)]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("export", TOWN, TABLE_2, *EXPORT), "needs latitude and longitude"),
        (("export", "t.csv", *EXPORT), "There is no plan"),
        (("export", "t.csv", "--format", "geojsn", "--out", "out.geojson"), 'Did you mean "geojson"'),
        (("solve", "t.csv", *BOTH, "--osrm", "nowhere"), "Give only one"),
        (("compare", "t.csv", "--osrm", "nowhere"), "address is impossible"),
    ],
)
def test_bad_input_is_named(run, tmp_path, arguments, words):
    status, _, err = run(*arguments)
    assert status == 2 and words in err and not (tmp_path / "out.geojson").exists()


def test_the_app_gets_its_routing_server_from_the_flag(run, monkeypatch):
    monkeypatch.setenv("TDR_OSRM_URL", "")
    seen = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda *_, **__: seen.append(os.environ["TDR_OSRM_URL"]))
    assert run("app", "--osrm", "http://127.0.0.1:5000")[0] == 0  # nothing is asked of it
    assert run("app", "--osrm", "nowhere")[0] == 2
    assert seen == ["http://127.0.0.1:5000"]
