"""The paper's own clock, and its printed figures."""

from dataclasses import astuple

import pytest

from tdr.evaluate import evaluate
from tdr.formats.api import read_plan
from tdr.formats.samples import SAMPLE_FOLDER
from tdr.paper import published
from tdr.paper.accounting import paper_accounting
from tests.cases import plan_of, problem_of


def test_table_2_by_the_papers_own_clock(town):
    account = paper_accounting(evaluate(town, read_plan(SAMPLE_FOLDER / "paper_table2.json", town)))
    assert account.time_h == pytest.approx(1.596, abs=5e-4)
    assert account.cost == pytest.approx(198.75, abs=5e-3)
    assert astuple(account.time_items) == pytest.approx(astuple(published.TIME_ITEMS), abs=5e-4)


@pytest.mark.parametrize(
    ("route", "minutes", "waiting_min"),
    [
        ("D +S | A serve -S | D", 3 + 11 + 6, 11 - (6 + 3 + 1)),  # the drone flies 10 km and serves for 1 min
        ("D +S | A serve | D -S", 3 + 6 + 3 + 6, 0),  # at the depot it is neither awaited nor recovered
        ("D | A serve +S -S | D", 6 + 3 + 3 + 11 + 6, 11 - 1),
    ],
)
def test_clocks_worked_by_hand(route, minutes, waiting_min):
    problem = problem_of("A,6,0,20,0", "B,3,4,1,0", drone__speed_kmh=60)
    account = paper_accounting(evaluate(problem, plan_of(route, S="B")))
    assert account.time_h == pytest.approx(minutes / 60)
    assert account.time_items.waiting_h == pytest.approx(waiting_min / 60)


def test_the_published_items_add_up_to_the_published_totals():
    best = published.BY_K[published.BEST_K]
    assert sum(astuple(published.TIME_ITEMS)) == pytest.approx(best.time_h)
    assert sum(astuple(published.COST_ITEMS)) == pytest.approx(best.cost)
