"""Keeps cropped networks and uploaded road files on disk. Anything here may vanish or be damaged without harm.

Only bytes are stored, each as a file of its own, so diskcache never unpickles what a visitor sent.
"""

import os
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from diskcache import Cache, Timeout
from platformdirs import user_cache_dir

MOST_BYTES = 2**30
_SETTINGS = {"eviction_policy": "least-recently-used", "disk_min_file_size": 0, "cull_limit": 0}


def path_of(key: str) -> Path | None:
    with _ignoring_failure() as folder, Cache(folder, **_SETTINGS) as cache, cache.read(key) as file:
        return Path(file.name)
    return None


def store(key: str, data: bytes) -> None:
    room = MOST_BYTES - len(data)
    with _ignoring_failure() as folder, Cache(folder, size_limit=room, **_SETTINGS) as cache:
        cache.cull()  # beforehand, because it drops ten entries at a time and could take the new one too
        cache.set(key, data)


@contextmanager
def _ignoring_failure() -> Iterator[Path]:
    folder = Path(os.environ.get("TDR_CACHE_DIR") or user_cache_dir("tdr", appauthor=False)).expanduser() / "roads"
    try:
        yield folder
    except (KeyError, OSError, Timeout, sqlite3.OperationalError):
        pass
    except sqlite3.DatabaseError:  # the index is damaged, and would stay so
        shutil.rmtree(folder, ignore_errors=True)
