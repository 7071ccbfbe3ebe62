"""What the Plan page says of where its plan came from."""

from dataclasses import replace

from tests.ui.cases import TWO_CUSTOMERS
from tests.ui.test_pages import new_app, press, run, words, work_of


def test_a_plan_from_a_study_says_so_and_is_not_out_of_date(monkeypatch):
    app = run(new_app(monkeypatch, TWO_CUSTOMERS))
    work = work_of(app)
    work.open_found(replace(work.day_plan, request=replace(work.day_plan.request, k=2)), False)
    assert "Opened from a study (Joint search, K = 2)" in words(run(app))
    assert "Plan out of date" not in words(app)
    assert "Search longer" in [button.label for button in app.button]
    assert "Opened from a study" not in words(press(app, "Make the plan"))
