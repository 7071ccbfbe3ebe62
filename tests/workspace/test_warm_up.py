"""A shared server gets its solvers ready once, before anyone asks for a plan."""

import threading

from tdr.search.watch import Watch
from tdr.workspace.engine import wait_for_engine, warm_up
from tests.ui.conftest import PATIENCE_S


def test_a_search_uses_the_warm_up_that_has_begun(monkeypatch):
    ready, prepared = threading.Event(), []

    def prepare():
        prepared.append(threading.current_thread())
        ready.set()

    monkeypatch.setattr("tdr.workspace.engine._begun", threading.Lock())
    monkeypatch.setattr("tdr.workspace.engine._ready", ready)
    monkeypatch.setattr("tdr.workspace.engine._prepare", prepare)
    monkeypatch.setattr("tdr.workspace.engine.wait_for_turn", lambda watch: True)
    warm_up()
    assert ready.wait(PATIENCE_S)
    warm_up()
    assert wait_for_engine(Watch())
    assert len(prepared) == 1 and prepared[0] is not threading.current_thread()
