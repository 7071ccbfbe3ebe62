"""Cropped networks and uploaded road files on disk. Anything here may vanish or be damaged without harm."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_dir

MOST_BYTES = 2**30


def cached_path(key: str) -> Path:
    folder = Path(os.environ.get("TDR_CACHE_DIR") or user_cache_dir("tdr", appauthor=False)).expanduser()
    return folder / "roads" / f"{key}.cached"


def fetch(key: str) -> bytes | None:
    path = cached_path(key)
    with suppress(OSError):
        os.utime(path)  # the longest unused go first
    with suppress(OSError):
        return path.read_bytes()
    return None


def store(key: str, data: bytes) -> None:
    if len(data) > MOST_BYTES:
        return
    path = cached_path(key)
    draft = path.with_name(f"{uuid.uuid4().hex}.cached")
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        _trim(path)


def _trim(newest: Path) -> None:
    others = [path for path in newest.parent.glob("*.cached") if path != newest]
    total = newest.stat().st_size
    for path in sorted(others, key=lambda path: -path.stat().st_mtime):
        total += path.stat().st_size
        if total > MOST_BYTES:
            path.unlink()
