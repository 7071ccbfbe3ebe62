import pytest

from tdr.files.table import read_table
from tdr.model import InputError
from tdr.ui.store import Store
from tdr.ui.workspace import Workspace
from tests.app.cases import ODD_TABLE, TWO_CUSTOMERS


def work_on(table):
    work = Workspace()
    work.load_table("test", read_table(table))
    return work


def test_a_plan_is_stale_only_while_the_input_differs():
    work = work_on(TWO_CUSTOMERS)
    work.make_plan()
    settings = work.problem.settings
    work.use_settings(settings.changed({"drone.count": 2}))
    assert work.plan_is_stale
    work.use_settings(settings.changed({"drone.count": 10}))
    assert not work.plan_is_stale


def test_faulty_edits_are_kept_beside_the_last_good_table():
    work = work_on(TWO_CUSTOMERS)
    good = work.problem
    rows = [["id", "type", "x_km", "y_km"], ["D", "depot", "0", "0"], ["A", "customer", "1", ""]]
    work.edit_table(rows)
    assert work.problem is good
    assert [(fault.row, fault.column) for fault in work.draft.faults] == [(3, "y_km")]
    work.edit_table([*rows[:2], ["A", "customer", "1", "2"]])
    assert work.draft is None
    assert work.problem.places.by_id["A"].y == 2


def test_an_opened_run_can_be_made_again():
    work = work_on(ODD_TABLE)
    work.make_comparison()
    for runs in work.compared.comparison.rows:
        work.open_run(work.compared, runs)
        assert not work.plan_is_stale
        assert not work.comparison_is_stale
        work.make_plan()
        assert work.planned.result.plan == runs.typical.plan


def test_too_wide_a_comparison_is_refused():
    work = work_on(TWO_CUSTOMERS)
    work.k_range = (1, 13)
    with pytest.raises(InputError, match="at most 12"):
        work.make_comparison()


def test_the_store_keeps_visitors_apart_and_drops_the_longest_unused():
    store = Store(capacity=2)
    first, first_work = store.open(None)
    second, second_work = store.open("chosen")
    assert second != "chosen"
    assert second_work is not first_work
    store.open(first)
    store.open(None)
    assert store.open(first)[1] is first_work
    assert store.open(second)[1] is not second_work
