import threading

import pytest

from tdr.formats.documents.scenario_file import scenario_json
from tdr.storage.database import Database, StorageError
from tdr.storage.work_in_progress import WorkInProgress
from tdr.workspace.store import Store
from tests.scenario.cases import small


@pytest.fixture
def store(tmp_path):
    store = Store(Database(tmp_path), capacity=2)
    yield store
    store.close()


def after_restart(store, visit):
    return Store(store.database).find("local", visit.token).workspace


def test_the_store_keeps_visitors_apart_and_moves_the_longest_unused_to_disk(store):
    first, second = store.begin("local"), store.begin("local")
    second.workspace.seed = 5
    assert store.find("local", "chosen") is store.find("other", first.token) is None
    store.find("local", first.token)
    store.begin("local")
    assert store.find("local", first.token) is first
    back = store.find("local", second.token)
    assert back is not second
    assert (back.workspace.seed, first.workspace.seed) == (5, 1)


def test_a_restart_keeps_the_scenario_the_draft_and_the_language(store):
    visit = store.begin("local")
    work = visit.workspace
    work.open_file("monday.tdr.json", scenario_json(small()))
    work.edit_table([["id", "type", "x_km", "y_km"], ["D", "depot", "0", "0"], [], ["A", "customer", "1", ""]])
    work.language = "zh"
    store.save()
    back = after_restart(store, visit)
    assert (back.scenario(), back.draft, back.language) == (small(), work.draft, "zh")
    assert back.draft.faults and not back.history.past


def test_only_changes_are_written(store, monkeypatch):
    written = []
    monkeypatch.setattr(WorkInProgress, "keep", lambda self, token, work, _: written.append(work.scenario.request.seed))
    work = store.begin("local").workspace
    for work.seed in (1, 1, 2, 2):
        store.save()
    assert written == [1, 2]


def test_a_search_that_ends_with_no_page_open_is_kept(store, monkeypatch):
    keep, kept = WorkInProgress.keep, threading.Event()

    def keep_and_tell(self, token, work, attachments):
        keep(self, token, work, attachments)
        if work.scenario.day_plan and work.scenario.day_plan.searches:
            kept.set()

    monkeypatch.setattr(WorkInProgress, "keep", keep_and_tell)
    visit = store.begin("local")
    visit.workspace.iterations = 500
    store.keep_saving()
    visit.workspace.make_plan()
    visit.workspace.plan_job.wait()
    assert kept.wait(60)
    assert after_restart(store, visit).day_plan == visit.workspace.day_plan


def test_work_goes_on_while_the_database_is_damaged_and_is_kept_once_it_is_moved_away(store):
    store.database.path.write_bytes(b"no database" * 99)
    with pytest.raises(StorageError):
        store.find("local", "earlier")
    visit = store.begin("local")
    visit.workspace.seed = 5
    store.save()
    assert "damaged" in str(visit.faults[0])
    assert store.find("local", visit.token) is visit
    store.database.path.unlink()
    store.save(everything=True)
    assert (visit.faults, after_restart(store, visit).seed) == ((), 5)
