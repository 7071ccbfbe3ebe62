"""A replanned day keeps its earlier versions, and the work in progress its base map."""

import json
from pathlib import Path

import pytest

from tdr.formats.documents.scenario_file import read_scenario, scenario_json
from tdr.language import say, speaking
from tdr.model import InputError
from tdr.storage.database import Database
from tdr.views.map.base_maps import BaseMap
from tdr.workspace.store import Store
from tests.scenario.cases import replanned, small

STORED = Path(__file__).parents[2] / "fixtures" / "version_1_replanned.tdr.json"


@pytest.mark.parametrize("data", [lambda: scenario_json(replanned()), STORED.read_bytes], ids=["now", "version 1"])
def test_a_scenario_keeps_the_days_versions(data):
    scenario = read_scenario(data())
    assert scenario == replanned()
    assert scenario.day_plan.versions[0] == small().day_plan
    with speaking("zh"):
        assert say(scenario.day_plan.replanning.alerts[0]) == "请联系 C。"


def test_a_replanned_day_without_its_earlier_version_is_damaged():
    document = json.loads(scenario_json(replanned())) | {"earlier": []}
    with pytest.raises(InputError, match="replanning"):
        read_scenario(json.dumps(document).encode())


def test_versions_and_the_base_map_outlive_the_app_but_no_scenario_has_the_key(tmp_path):
    store = Store(Database(tmp_path))
    visit = store.begin("local")
    visit.workspace.open_scenario(replanned())
    store.save()
    visit.workspace.base_map = BaseMap("tianditu", "myOwnKey")
    store.save()
    work = Store(Database(tmp_path)).find("local", visit.token).workspace
    assert (work.base_map, work.scenario()) == (BaseMap("tianditu", "myOwnKey"), replanned())
    assert b"myOwnKey" not in scenario_json(work.scenario())


def test_another_currency_relabels_every_version():
    versions = replanned().day_plan.in_currency("USD").versions
    assert [version.result.problem.settings.money.currency for version in versions] == ["USD", "USD"]
