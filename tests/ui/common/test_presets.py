"""Presets and the currency."""

from itertools import permutations

import pytest

from tdr.cli.compare_command import print_comparison
from tdr.cli.report import print_result
from tdr.formats.documents.presets import preset_in_use, presets
from tdr.formats.samples import APP_FOLDER
from tdr.formats.tables.table import read_table
from tdr.model import Settings
from tdr.problem import Problem
from tdr.search.watch import Watch
from tdr.studies.compare import Study
from tdr.ui.common import navigation
from tests.ui.cases import TWO_CUSTOMERS
from tests.ui.shown import shown_texts
from tests.ui.test_pages import new_app, press, run, words, work_of

vehicles = pytest.mark.parametrize("vehicle", ["drone", "truck"])


@vehicles
def test_each_preset_is_valid_and_has_its_source_in_the_docs(vehicle):
    docs = (APP_FOLDER / "docs" / "presets.md").read_text(encoding="utf-8")
    assert presets(vehicle)["paper"].applied_to(Settings()) == Settings()
    for key, preset in presets(vehicle).items():
        assert preset_in_use(vehicle, preset.applied_to(Settings())) == key
        assert preset.note.said_in("zh") != preset.note
        assert key == "paper" or (f"[{preset.source.split(',')[0]}" in docs and f"({preset.url})" in docs)


@vehicles
def test_a_preset_leaves_nothing_of_the_last_one(vehicle):
    for first, second in permutations(presets(vehicle).values(), 2):
        assert second.applied_to(first.applied_to(Settings())) == second.applied_to(Settings())


def test_a_preset_keeps_the_planners_own_figures_unless_they_contradict_it():
    own = {"drone.dispatch_cost": 9, "drone.endurance_min": 55, "drone.count": 2, "truck.capacity_kg": 700}
    settings = presets("drone")["flycart_30"].applied_to(Settings().changed(own | {"drone.empty_range_km": 21}))
    assert settings == Settings().changed(own | {"drone.payload_kg": 30, "drone.range_km": 16, "drone.speed_kmh": 72})


def test_a_chosen_preset_fills_the_form_and_names_its_source(monkeypatch):
    app = run(new_app(monkeypatch, TWO_CUSTOMERS))
    run(app.selectbox("preset-drone").set_value("wingcopter_198"))
    assert (app.number_input("drone.range_km").value, app.number_input("drone.empty_range_km").value) == (75, 100)
    assert presets("drone")["wingcopter_198"].url in words(app)
    run(app.number_input("drone.range_km").set_value(60))
    assert app.selectbox("preset-drone").value is None
    assert presets("drone")["wingcopter_198"].url not in words(app)


def test_every_label_follows_the_currency(monkeypatch):
    app = run(new_app(monkeypatch, TWO_CUSTOMERS, k_range=(1, 2), seeds=2))
    run(app.text_input("money.currency").set_value("$5"))
    assert '"Currency" is "$5", but must be a name of up to 8 letters' in words(app)
    run(app.text_input("money.currency").set_value(" USD"))
    assert app.number_input("truck.wage_per_h").label == "Courier's wage (USD/h)"
    press(app, "Make the plan")
    for page in (navigation.PLAN, navigation.COMPARE, navigation.WHAT_IF):
        texts = shown_texts(run(app.switch_page(page)))
        # The help on the currency, and the paper's presets, do speak of yuan.
        assert [text for text in texts if "yuan" in text and "in yuan" not in text and "as yuan" not in text] == []
        assert page == navigation.WHAT_IF or "Cost (USD)" in texts
    run(app.switch_page(navigation.PLAN)).text_input("money.currency").set_value("元").run()
    assert work_of(app).problem.settings == Settings()


def test_the_commands_report_in_the_currency(capsys):
    problem = Problem(read_table(TWO_CUSTOMERS).places).changed({"money.currency": "EUR"})
    comparison = Study(problem, [1], seeds=1).by_paper(Watch())
    print_result(comparison.best.typical)
    print_comparison(comparison)
    printed = capsys.readouterr().out
    assert f"{comparison.best.typical.cost:.3f} EUR" in printed
    assert "EUR, range" in printed
    assert "yuan" not in printed.lower()
