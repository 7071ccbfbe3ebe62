"""Standard output and standard error, which may be files on a full disk or pipes that nobody reads."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

from tdr.model import InputError


class _TolerantStream(io.RawIOBase):
    """A stream that keeps a failure's cause and drops the rest, so that the command still finishes its files."""

    def __init__(self, stream: TextIO | None) -> None:
        # Below Python's buffer, which would try again at exit. A stream that was closed at the start is None.
        self._raw = getattr(stream.buffer, "raw", stream.buffer) if stream else io.BytesIO()
        self.failure: OSError | None = None

    def write(self, data: Any) -> int | None:
        if self.failure is None:
            try:
                return self._raw.write(data)
            except OSError as error:
                self.failure = error
        return len(data)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._raw.isatty()

    def fileno(self) -> int:
        return self._raw.fileno()

    def as_text(self) -> TextIO:
        """Wraps it as UTF-8 text. Windows would otherwise write pipes in its local code page."""
        return io.TextIOWrapper(io.BufferedWriter(self), "utf-8", "backslashreplace", line_buffering=True)


@contextmanager
def checked_output() -> Iterator[None]:
    """Raises InputError at the end if results were lost. A reader that left early, such as `head`, lost none."""
    stream = _TolerantStream(sys.stdout)
    text = stream.as_text()
    try:
        with redirect_stdout(text):
            yield
    finally:
        text.flush()
        if stream.failure and not isinstance(stream.failure, BrokenPipeError):
            raise InputError(f"Cannot write to standard output: {stream.failure.strerror}. The output is incomplete.")


@contextmanager
def harmless_warnings() -> Iterator[None]:
    """Lets a command go on when its warnings cannot be written."""
    with redirect_stderr(_TolerantStream(sys.stderr).as_text()):
        yield
