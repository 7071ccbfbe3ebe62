"""What earlier releases stored must go on opening. Add a fixture for each new version, and never rewrite one."""

import math
import shutil
from pathlib import Path

import pytest

from tdr.formats.documents.scenario_file import read_scenario
from tdr.language import say, speaking
from tdr.model import Pins, Place
from tdr.storage.database import Database
from tdr.storage.saved_scenarios import SavedScenarios
from tdr.workspace.store import Store
from tests.scenario.cases import ZONES

FIXTURES = Path(__file__).parents[1] / "fixtures"


def check_monday(scenario):
    asked, day_plan = scenario.request, scenario.day_plan
    assert (scenario.name, scenario.table_name, scenario.seconds) == ("周一", "订单.xlsx", 20)
    assert (asked.method, asked.k, asked.objective, asked.seed, asked.paper_rules) == ("joint", 2, "cost", 7, True)
    places, settings = asked.problem.places, asked.problem.settings
    assert places.geographic and list(places.by_id) == ["D", "007", "B", "C", "P"]
    assert places.by_id["007"] == Place("007", "customer", 116.63, 36.441234567891, 2.5, extra={"名称": "张庄村"})
    assert (places.by_id["B"].latest_min, places.by_id["C"].vehicle) == (720, "truck")
    assert (settings.drone.count, settings.money.currency, settings.truck.shift_h) == (2, "USD", 8)
    assert day_plan.request.problem.settings.truck.shift_h == math.inf
    assert day_plan.pins == Pins(frozenset(["B"]), frozenset(["007"]), frozenset(["P", "C"]))
    results = day_plan.results["joint"], day_plan.results["truck"], day_plan.edited
    assert [result.cost for result in results] == pytest.approx([32.836, 29.019, 34.617], abs=1e-3)
    assert all(result.complete for result in results) and day_plan.bound and day_plan.searches == 2
    with speaking("zh"):
        assert say(results[0].plan.notes[0]) == "有一架无人机留在卡车上。"


def test_a_scenario_file_of_version_1():
    check_monday(read_scenario((FIXTURES / "version_1.tdr.json").read_bytes()))


def test_a_database_of_version_1(tmp_path):
    database = Database(tmp_path)
    shutil.copy(FIXTURES / "version_1.sqlite", database.path)
    saved = SavedScenarios(database, "local")
    unplanned, monday = saved.all()
    assert (unplanned.name, saved.open(unplanned.id).day_plan) == ("No plan", None)
    assert (monday.summary.facts, monday.summary.outdated) == (["0.38 h", "34.6 USD", "3 customers"], True)
    check_monday(saved.open(monday.id))
    work = Store(database).find("local", "token").workspace
    assert (work.scenario_name, work.language, work.draft.faults[0].column) == ("Monday", "zh", "y_km")
    assert work.day_plan.result.complete


def test_roads_and_zones_of_version_1(tmp_path):
    shutil.copy(FIXTURES / "version_1.sqlite", Database(tmp_path).path)
    saved = SavedScenarios(Database(tmp_path), "driver")
    for scenario in read_scenario((FIXTURES / "version_1_roads.tdr.json").read_bytes()), saved.open(saved.all()[0].id):
        problem, result = scenario.request.problem, scenario.day_plan.result
        assert (problem.roads.name, problem.zones) == ("village.osm.pbf", ZONES)
        assert result.complete and result.truck_km == pytest.approx(8, abs=0.01) and result.drone_km > 4.1
