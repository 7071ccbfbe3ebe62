"""Scenario files that are large, or whose zones are impossible."""

import json

import pytest

import tdr
from tdr.formats.documents import problem_entry, scenario_file
from tdr.formats.documents.scenario_file import read_scenario, scenario_json
from tdr.formats.limits import MOST_BYTES
from tdr.formats.zones.zone_file import read_zones
from tdr.model import InputError
from tdr.scenario.day_plan import PlanRequest, Scenario
from tdr.storage.database import Database
from tdr.storage.saved_scenarios import SavedScenarios
from tests.exports.flights import WALL, flight
from tests.scenario.cases import on_roads

SCENARIO = Scenario("", "", PlanRequest(flight(WALL).problem))
TOO_WIDE = [
    [[-90, 0], [0, -5], [90, 0], [0, 5]],
    [[0, 80], [120, 81], [-120, 82]],
    [[-180, 80], [180, 80], [180, 90], [-180, 90]],
]


@pytest.mark.parametrize(
    ("ring", "words"),
    [([[0, 0], [1, 150], [1, 0]], "not degrees"), ([[0, 0], [1, 1], [2, 2]], "no area"), (TOO_WIDE[1], "a pole")],
)
def test_a_zone_edited_into_nonsense_is_refused(ring, words):
    document = json.loads(scenario_json(SCENARIO))
    document["problems"][0]["zones"][0]["rings"] = [ring]
    with pytest.raises(InputError, match=words):
        read_scenario(json.dumps(document).encode())


@pytest.mark.parametrize("ring", TOO_WIDE)
def test_the_zone_reader_refuses_half_the_globe(ring):
    data = json.dumps({"type": "Polygon", "coordinates": [[*ring, ring[0]]]}).encode()
    with pytest.raises(InputError, match="180° of longitude"):
        read_zones(data, SCENARIO.request.problem.places)


def test_a_scenario_may_be_larger_than_a_table(tmp_path):
    (tmp_path / "day.json").write_bytes(scenario_json(SCENARIO) + b" " * MOST_BYTES)
    assert tdr.read(tmp_path / "day.json") == SCENARIO.request.problem


def test_a_file_too_large_to_open_is_not_written(monkeypatch):
    data = scenario_json(SCENARIO)
    monkeypatch.setattr(scenario_file, "MOST_SCENARIO_BYTES", len(data) - 1)
    with pytest.raises(InputError, match="larger than"):
        read_scenario(data)
    with pytest.raises(InputError, match="could not be opened again"):
        scenario_json(SCENARIO)


def test_the_size_of_saved_roads_is_known_without_making_the_file(tmp_path):
    saved, village = SavedScenarios(Database(tmp_path), "me"), on_roads(tmp_path)
    saved.save("With", village)
    saved.save("Without", SCENARIO)
    assert [saved.road_bytes(1), saved.road_bytes(2)] == [len(village.request.problem.roads.packed()), 0]
    assert scenario_file.roads_fit(74 * 2**20) and not scenario_file.roads_fit(76 * 2**20)


def test_a_scenario_is_no_way_round_the_limit_on_places():
    document = json.loads(scenario_json(SCENARIO))
    more = [{"id": f"more {n}", "type": "customer", "x": 0, "y": 0} for n in range(problem_entry.MOST_PLACES)]
    document["problems"][0]["places"]["rows"] += more
    with pytest.raises(InputError, match="too many rows"):
        read_scenario(json.dumps(document).encode())
