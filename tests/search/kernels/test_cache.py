"""The compile cache, tried on a function that compiles at once."""

import errno
import random

import pytest

from tdr.search.kernels.jit import entry


def doubled(number):
    return 2 * number


def compiles():
    """As a new process would, it meets only what is on disk."""
    function = entry(doubled)
    assert function(21) == 42
    return bool(function.stats.cache_misses)


def flipped(data):
    at = random.Random(1).randrange(len(data))
    return data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]


HARMS = {
    "emptied": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "zeroed inside": lambda data: data[: len(data) // 4] + bytes(64) + data[len(data) // 4 + 64 :],
    "flipped": flipped,
}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_file_is_compiled_again_once(tmp_path, pattern, harm):
    assert [compiles(), compiles()] == [True, False]
    (path,) = tmp_path.rglob(pattern)
    path.write_bytes(HARMS[harm](path.read_bytes()))
    assert [compiles(), compiles()] == [True, False]


def test_a_full_disk_costs_only_another_compile(monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr("numba.core.caching.IndexDataCacheFile._save_data", full)
        assert compiles()
    assert [compiles(), compiles()] == [True, False]
