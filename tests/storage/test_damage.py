"""A database with random damage gives what it holds or a clear error, whichever way it is read."""

import random
from datetime import UTC, datetime

import pytest

from tdr.formats.documents.scenario_file import scenario_document
from tdr.language import say
from tdr.model import InputError
from tdr.storage.database import Database, StorageError
from tdr.storage.saved_scenarios import SavedScenarios
from tdr.storage.work_in_progress import Work, WorkInProgress
from tests.scenario.cases import on_roads, small
from tests.storage.test_database import execute

PAGE_BYTES = 4096


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    database, village = Database(folder), on_roads(folder)
    SavedScenarios(database, "local").save("周一", small())
    SavedScenarios(database, "local").save("Village", village)
    WorkInProgress(database, "local").keep("token", Work(village), {"study": scenario_document(village)})
    return database.path.read_bytes()


def damaged(whole, rng):
    """Most of the file is empty, or has a checksum. So the damage goes near the start of a row, or of a page."""
    data = bytearray(whole)
    marks = [at for word in (b"local", b"CREATE", b"customers") for at in range(len(data)) if data.startswith(word, at)]
    for _ in range(rng.choice([1, 1, 2, 8])):
        page = rng.randrange(0, len(data), PAGE_BYTES) + rng.randrange(rng.choice([16, 120, PAGE_BYTES]))
        at = min(
            rng.choice([page, *[rng.choice(marks) + rng.randint(-12, rng.choice([0, 40, 150]))] * 3]), len(data) - 1
        )
        data[at] = rng.choice([0, 255, rng.randrange(256), data[at] ^ 1 << rng.randrange(8)])
    return bytes(data)


def show_list(saved):
    """Uses each value as the page does."""
    for each in saved.all():
        datetime.fromtimestamp(each.saved_at, UTC)
        assert isinstance(each.name, str) and isinstance(each.id, int)
        for words in [*each.summary.facts, *(words for _, words in each.summary.marks)] if each.summary else ():
            say(words)


def uses(database):
    saved, shelf = SavedScenarios(database, "local"), WorkInProgress(database, "local")
    yield lambda: show_list(saved)
    yield lambda: shelf.find("token")
    yield lambda: shelf.attachment("token", "study")
    for number in (1, 2):
        for use in (saved.open, saved.file, saved.road_bytes, saved.copy):
            yield lambda use=use, number=number: use(number)
    yield lambda: saved.rename(1, "Tuesday")
    yield lambda: saved.add(small(), "file")
    yield lambda: shelf.keep("token", Work(small()), {"study": {}})
    yield lambda: saved.delete(2)
    yield lambda: show_list(saved)


@pytest.mark.slow
def test_random_damage_raises_nothing_but_our_own_error(whole, tmp_path):
    refusals = 0
    for seed in range(80):
        database = Database(tmp_path / str(seed))
        database.folder.mkdir()
        database.path.write_bytes(damaged(whole, random.Random(seed)))
        for use in uses(database):
            try:
                use()
            except InputError:
                refusals += 1
    assert refusals


def test_a_schema_that_is_no_text_is_called_damaged(whole, tmp_path):
    database = Database(tmp_path)
    database.path.write_bytes(whole.replace(b"CREATE TABLE road_maps", b"CREATE T\xffBLE road_maps"))
    for use in uses(database):
        with pytest.raises(StorageError, match="is damaged"):
            use()


@pytest.mark.parametrize("harm", ["name = x'ff'", "name = CAST(x'ff' AS TEXT)", "saved_at = 1e300", "saved_at = 'x'"])
def test_a_damaged_name_or_date_hides_no_scenario(whole, tmp_path, harm):
    saved = SavedScenarios(Database(tmp_path), "local")
    saved.database.path.write_bytes(whole)
    execute(saved.database, f"UPDATE scenarios SET {harm} WHERE id = 1")
    show_list(saved)
    saved.copy(1)
    assert len(saved.all()) == 3
    assert saved.open(1).day_plan == small().day_plan
