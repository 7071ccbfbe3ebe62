import json
from dataclasses import replace

import pytest

from tdr.formats.documents.scenario_file import read_scenario, scenario_json
from tdr.formats.roads.road_file import read_roads
from tdr.language import say, speaking
from tdr.model import InputError
from tdr.problem import Problem
from tdr.scenario.day_plan import PlanRequest, Scenario
from tdr.storage.database import Database
from tdr.storage.saved_scenarios import SavedScenarios
from tdr.storage.work_in_progress import Work, WorkInProgress
from tdr.travel import points_of
from tdr.travel.roads.osm import OsmRoads
from tdr.views.scenarios.differences import differences_table
from tests.scenario.cases import ZONES, changed_since, in_village, on_roads, small
from tests.travel.roads.networks import places_at, way, write_network


@pytest.fixture
def village(tmp_path):
    return on_roads(tmp_path)


def maps_in(database):
    with database.transaction() as db:
        return db.execute("SELECT owner FROM road_maps ORDER BY owner").fetchall()


def with_problem(scenario, **parts):
    return replace(scenario, request=replace(scenario.request, problem=replace(scenario.request.problem, **parts)))


def test_a_file_holds_its_roads_once_and_its_remarks_in_both_languages(village):
    scenario = changed_since(village, {"drone.count": 1})
    data = scenario_json(scenario)
    assert len(json.loads(data)["road_maps"]) == 1
    read = read_scenario(data)
    assert read == scenario and read.day_plan.result.truck_km == pytest.approx(8, abs=0.01)
    with speaking("zh"):
        assert say(read.request.problem.zones[0].remarks[0]) == "它从地面起算。"


def test_roads_and_zones_that_were_removed_since_the_plan_stay_removed(village):
    read = read_scenario(scenario_json(with_problem(village, roads=None, zones=())))
    assert (read.request.problem.roads, read.request.problem.zones) == (None, ())
    assert read.day_plan == village.day_plan


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b'"map":"', b'"map":"0', "roads are missing or damaged"),
        (b'"road_maps":{', b'"road_maps":{"a":1,', "impossible value"),
        (b'"radius_km":0.2', b'"radius_km":0', "neither a polygon nor a circle"),
        (b'"rings":[[[', b'"rings":[[[1,', "neither a polygon nor a circle"),
    ],
)
def test_damaged_roads_and_zones_are_refused(village, old, new, words):
    with pytest.raises(InputError, match=words):
        read_scenario(scenario_json(village).replace(old, new))


def test_the_database_packs_and_stores_roads_once_for_an_owner_and_drops_them_when_unused(
    village, tmp_path, monkeypatch
):
    packs, pack = [], OsmRoads.packed
    monkeypatch.setattr(OsmRoads, "packed", lambda roads: packs.append(roads) or pack(roads))
    database = Database(tmp_path)
    saved, shelf = SavedScenarios(database, "a"), WorkInProgress(database, "a")
    for count in (1, 2, 3):
        shelf.keep("token", Work(changed_since(village, {"drone.count": count})))
    saved.save("Village", village)
    SavedScenarios(database, "b").save("Village", village)
    assert len(packs) == 1 and maps_in(database) == [("a",), ("b",)]
    assert shelf.find("token").scenario.day_plan == village.day_plan
    shelf.keep("token", Work(small()))
    original = saved.all()[0].id
    saved.copy(original)
    saved.delete(original)
    copy = saved.all()[0].id
    assert read_scenario(saved.file(copy)).day_plan == village.day_plan
    saved.delete(copy)
    assert maps_in(database) == [("b",)]


def test_a_crop_that_has_grown_is_packed_again(tmp_path):
    near, far = places_at((0, 0), (1, 0)), places_at((0, 0), (90, 0))
    roads = read_roads(write_network(tmp_path / "long.osm.pbf", [way((n, 0), (n + 1, 0)) for n in range(90)]), near)
    files = []
    for places in near, far:
        problem = Problem(places, roads=roads)
        assert problem.travel
        files.append(json.loads(scenario_json(Scenario("", "", PlanRequest(problem)))))
    assert files[0]["road_maps"] != files[1]["road_maps"]


def test_two_who_open_one_scenario_do_not_grow_each_others_roads(tmp_path):
    near, far = places_at((0, 0), (1, 0)), places_at((0, 0), (90, 0))
    roads = read_roads(write_network(tmp_path / "long.osm.pbf", [way((n, 0), (n + 1, 0)) for n in range(90)]), near)
    data = scenario_json(Scenario("", "", PlanRequest(Problem(near, roads=roads))))
    mine, theirs = read_scenario(data), read_scenario(data)
    assert replace(theirs.request.problem, places=far).travel
    assert theirs.request.problem.roads.network.area.holds(points_of(far.rows)).all()
    for scenario in mine, read_scenario(data):
        assert json.loads(scenario_json(scenario))["road_maps"] == json.loads(data)["road_maps"]


def test_what_differs_names_roads_and_zones(village):
    school, fair = ZONES
    other = in_village(None, (replace(fair, on=True, radius_km=0.3), replace(school, name="Clinic")))
    assert differences_table([village, other]).rows == [
        ["Roads", "village.osm.pbf", "Straight lines"],
        ["Zones added", "–", "Clinic"],
        ["Zones removed", "–", "School"],
        ["Zones switched on", "–", "Fair"],
        ["Zones changed", "–", "Fair"],
    ]
