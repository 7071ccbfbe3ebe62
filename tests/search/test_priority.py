"""The app's searches give way to its pages. Nothing else is lowered."""

import os
import sys

import pytest

from tdr.search.annealer import Annealer
from tdr.search.priority import NICENESS
from tdr.solve import solve
from tdr.workspace.jobs import Job

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has a priority for each thread")


@pytest.fixture
def annealed_at(monkeypatch):
    """The niceness of each thread that anneals."""
    seen, anneal = set(), Annealer.anneal
    monkeypatch.setattr(Annealer, "anneal", lambda *given: seen.add(os.nice(0)) or anneal(*given))
    return seen


def test_a_jobs_search_is_lowered_but_not_the_job(town, annealed_at):
    def steps(watch):
        solve(town, iterations=2000, threads=2, watch=watch)
        niceness = os.nice(0)
        yield lambda: {"niceness": niceness}

    usual, job = os.nice(0), Job(None, steps)
    job.wait()
    assert annealed_at == {min(usual + NICENESS, 19)}
    assert job.answer()["niceness"] == os.nice(0) == usual


def test_a_programs_search_is_not_lowered(town, annealed_at):
    solve(town, iterations=2000, threads=2)
    assert annealed_at == {os.nice(0)}
