"""Hands a file to osmium, whose C++ names files in the system's own encoding and never closes its index."""

import locale
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import osmium

ON_WINDOWS = os.name == "nt"


def input_file(path: Path, form: str) -> Any:
    # An absolute path, because osmium would download a name that starts like an address.
    name = _native(path.absolute())
    return osmium.io.File(name, form) if name else osmium.io.FileBuffer(path.read_bytes(), form)


@contextmanager
def node_index(on_disk: bool) -> Iterator[Any]:
    """Yields the argument for osmium.index.create_map. The index must not be used after the block."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "nodes"
        name = _native(path)
        try:
            # osmium would cut the name at a comma.
            yield b"sparse_file_array," + name if on_disk and name and b"," not in name else "flex_mem"
        finally:
            with suppress(OSError):
                os.truncate(path, 0)  # deleting a file that is still open frees no room, and Windows refuses to


def _native(path: Path) -> Any:
    """Encodes a path as the system does, since osmium would use UTF-8. None if Windows' code page lacks a letter."""
    try:
        return str(path).encode(locale.getencoding()) if ON_WINDOWS else os.fsencode(path)
    except UnicodeEncodeError:
        return None
