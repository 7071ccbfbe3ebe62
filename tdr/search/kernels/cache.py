"""numba's cache with a checksum at the end of each file. numba itself would run damaged machine code."""

import hashlib
import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

DIGEST_BYTES = hashlib.sha256().digest_size


class CheckedCache(FunctionCache):
    """A file that is damaged counts as missing, so the function is compiled and stored again."""

    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        # numba reads this setting only here, so other users of numba keep their own.
        config: Any = numba.config
        theirs, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            super().__init__(function)
        finally:
            config.CACHE_DIR = theirs
        naming = self._impl
        self._cache_file = _CheckedFiles(self.cache_path, naming.filename_base, naming.locator.get_source_stamp())

    def save_overload(self, sig: Any, data: Any) -> None:
        """A full disk costs the next process a compile, and this one nothing."""
        try:
            super().save_overload(sig, data)
        except OSError:
            with suppress(OSError):  # the index is written first, and may now name other code
                Path(self._cache_file._index_path).unlink()


class _CheckedFiles(IndexDataCacheFile):
    """They hold pickles, whose reader ignores what follows them."""

    def _load_index(self) -> Any:
        return super()._load_index() if _is_whole(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_whole(self._data_path(name)) else None

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        buffer = io.BytesIO()
        yield buffer
        with super()._open_for_write(filepath) as file:
            file.write(buffer.getvalue() + hashlib.sha256(buffer.getvalue()).digest())


def _is_whole(path: str) -> bool:
    try:
        data = Path(path).read_bytes()
    except OSError:
        return False
    return hashlib.sha256(data[:-DIGEST_BYTES]).digest() == data[-DIGEST_BYTES:]
