"""Quick plans take turns, and none can hold up the others for long."""

import threading

import pytest

from tdr.search.watch import Watch
from tdr.workspace.jobs import quick_turn
from tests.ui.conftest import PATIENCE_S


@pytest.fixture(autouse=True)
def turn(monkeypatch):
    lock = threading.Lock()
    monkeypatch.setattr("tdr.workspace.jobs._quick_turn", lock)
    monkeypatch.setattr("tdr.workspace.jobs.LONGEST_QUICK_WAIT_S", 10 * PATIENCE_S)
    return lock


def asking(watch, problem):
    """An event that is set once this second plan has been made."""
    made = threading.Event()

    def plan():
        with quick_turn(watch, problem):
            pass
        made.set()

    threading.Thread(target=plan, daemon=True).start()
    return made


def test_the_second_waits_for_the_first_even_if_that_fails(town):
    with pytest.raises(ZeroDivisionError), quick_turn(Watch(), town):
        made = asking(Watch(), town)
        assert not made.wait(0.3)
        raise ZeroDivisionError
    assert made.wait(PATIENCE_S)


def test_a_stop_ends_the_wait(town, turn):
    watch = Watch()
    with quick_turn(Watch(), town):
        made = asking(watch, town)
        watch.stop()
        assert made.wait(PATIENCE_S) and turn.locked()


def test_a_slow_one_is_overtaken(town, turn, monkeypatch):
    with quick_turn(Watch(), town):
        monkeypatch.setattr("tdr.workspace.jobs.LONGEST_QUICK_WAIT_S", 0.2)
        assert asking(Watch(), town).wait(PATIENCE_S) and turn.locked()


def test_a_large_table_takes_no_turn(town, turn, monkeypatch):
    monkeypatch.setattr("tdr.workspace.jobs.MOST_CUSTOMERS_UNQUEUED", len(town.places.customers) - 1)
    with quick_turn(Watch(), town):
        assert not turn.locked()
