import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from tdr.formats.documents.scenario_file import read_scenario
from tdr.model import InputError
from tdr.storage import database as schema
from tdr.storage.database import Database, StorageError
from tdr.storage.saved_scenarios import NameTaken, SavedScenarios
from tdr.storage.work_in_progress import Work, WorkInProgress
from tests.scenario.cases import changed_since, small
from tests.storage.stalled_writer import bulky_draft


@pytest.fixture
def database(tmp_path):
    return Database(tmp_path / "not yet" / "数据")


@pytest.fixture
def saved(database):
    saved = SavedScenarios(database, "local")
    saved.save("Monday", small())
    return saved


def names(saved):
    return [each.name for each in saved.all()]


def execute(database, statement):
    with closing(sqlite3.connect(database.path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_save_copy_rename_and_delete(saved):
    odd = "'); DROP TABLE scenarios; -- *周一*"
    assert [saved.copy(1), saved.copy(1), saved.rename(2, f" {odd}\n")] == ["Monday (2)", "Monday (3)", odd]
    saved.delete(1)
    assert set(names(saved)) == {"Monday (3)", odd}
    assert saved.open(2) == read_scenario(saved.file(2)) == small(odd)
    assert saved.all()[0].summary.cost == small().day_plan.result.cost
    with pytest.raises(InputError, match="deleted"):
        saved.open(1)


def test_a_taken_name_overwrites_only_when_told_to(saved):
    other = changed_since(small(), {"drone.count": 1})
    assert saved.add(other, "file") == "Monday (2)"
    for clash in (lambda: saved.save(" Monday ", other), lambda: saved.rename(2, "Monday")):
        with pytest.raises(NameTaken):
            clash()
    assert saved.open(1) == small()
    saved.save("Monday", other, replacing=saved.all()[-1].saved_at)
    assert saved.open(1) == other


def test_names_are_neither_empty_nor_too_long(saved):
    for name in (" \0", "x" * 81):
        with pytest.raises(InputError, match="name"):
            saved.save(name, small())
    assert [saved.add(small("x" * 99), "file") for _ in range(2)] == ["x" * 80, "x" * 76 + " (2)"]
    assert saved.add(small(""), "file") == "file"


def test_owners_are_kept_apart(database, saved, monkeypatch):
    monkeypatch.setattr("tdr.storage.work_in_progress.MOST_KEPT", 2)
    other, mine, theirs = SavedScenarios(database, "other"), *(WorkInProgress(database, n) for n in ("local", "other"))
    mine.keep("mine", Work(small()))
    assert (other.all(), theirs.find("mine")) == ([], None)
    for reach in (other.open, other.file, other.copy, lambda number: other.rename(number, "x")):
        with pytest.raises(InputError):
            reach(1)
    other.delete(1)
    other.save("Monday", small(drone__count=1))
    for token in "abac":
        theirs.keep(token, Work(small()))
    assert [token for token in "abc" if theirs.find(token)] == ["a", "c"]
    assert saved.open(1) == mine.find("mine").scenario == small()


@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda database: execute(database, "PRAGMA user_version = 99"), "newer tdr"),
        (lambda database: execute(database, "PRAGMA application_id = 0"), "is not tdr's"),
        (lambda database: database.path.write_bytes(b"no database" * 99), "damaged"),
        (lambda database: database.path.write_bytes(database.path.read_bytes()[:5000]), "damaged"),
    ],
)
def test_a_database_that_cannot_be_used_is_left_as_it_is(database, saved, harm, words):
    harm(database)
    before = database.path.read_bytes()
    for use in (
        saved.all,
        lambda: saved.save("x", small()),
        lambda: WorkInProgress(database, "x").keep("t", Work(small())),
    ):
        with pytest.raises(StorageError, match=words):
            use()
    assert [path.read_bytes() for path in database.folder.iterdir()] == [before]


def test_one_damaged_scenario_spoils_no_other(database, saved):
    saved.copy(1)
    execute(database, "UPDATE scenarios SET document = substr(document, 1, 200), summary = '{' WHERE id = 1")
    with pytest.raises(InputError, match="damaged"):
        saved.open(1)
    assert saved.open(2) == small("Monday (2)")
    assert [each.summary is None for each in saved.all()] == [False, True]


@pytest.mark.parametrize(("pragma", "words"), [("max_page_count = 1", "is full"), ("query_only = 1", "cannot write")])
def test_a_failed_write_keeps_what_was_stored(saved, monkeypatch, pragma, words):
    """SQLite gives the errors of a full disk and of a read-only file, also to a user who may write anywhere."""
    connect = sqlite3.connect

    def hampered(*arguments, **options):
        connection = connect(*arguments, **options)
        connection.execute(f"PRAGMA {pragma}")
        return connection

    monkeypatch.setattr(sqlite3, "connect", hampered)
    with pytest.raises(StorageError, match=words):
        saved.save("Monday", replace(small(), table_name=str(list(range(20_000)))), replacing=saved.all()[-1].saved_at)
    assert saved.open(1) == small()
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, ("CREATE TABLE later (note TEXT)",)))
    assert saved.open(1) == small()  # also where a newer release cannot add its tables
    with pytest.raises(StorageError, match=words), saved.database.transaction() as db:
        db.execute("SELECT note FROM later")


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StorageError, match=r"cannot write.*TDR_DATA_DIR"):
        SavedScenarios(Database(tmp_path / "file" / "data"), "local").all()


def test_a_migration_is_applied_whole_or_not_at_all(database, saved, monkeypatch):
    released, step = schema.MIGRATIONS, "ALTER TABLE scenarios ADD COLUMN note TEXT"
    monkeypatch.setattr(schema, "MIGRATIONS", (*released, (step, "no SQL")))
    with pytest.raises(StorageError):
        saved.all()
    monkeypatch.setattr(schema, "MIGRATIONS", (*released, (step,)))
    assert saved.open(1) == small()
    assert execute(database, "PRAGMA user_version") == [(len(released) + 1,)]


def test_a_process_killed_in_mid_write_loses_only_that_write(database, saved):
    shelf = WorkInProgress(database, "local")
    earlier = Work(small(), bulky_draft(seed=1))
    shelf.keep("token", earlier)
    before = database.path.read_bytes()
    command = [sys.executable, "-m", "tests.storage.stalled_writer", database.folder]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=Path(__file__).parents[2]
    ) as child:
        try:
            assert child.stdout.readline().strip() == b"writing"
        finally:
            child.kill()
    assert database.path.read_bytes()[: len(before)] != before  # it had begun to overwrite the file itself
    assert shelf.find("token") == earlier
    assert execute(database, "PRAGMA integrity_check") == [("ok",)]
    shelf.keep("token", Work(small("later")))
    assert (shelf.find("token").scenario.name, names(saved)) == ("later", ["Monday"])
