"""Getting bytes from and to disk, with errors that a user can act on."""

import os
from pathlib import Path

from tdr.files.limits import MOST_BYTES
from tdr.model import InputError

FilePath = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    """Stops just past the limit, which is enough for the readers to refuse the file."""
    try:
        with Path(path).open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f'Cannot read "{path}": {error.strerror}.') from None


def check_writable(path: Path) -> None:
    """Fail before a long search rather than after it."""
    if path.is_dir():
        raise InputError(f'Cannot write "{path}": it is a folder. Give a file name.')
    if not path.parent.is_dir():
        raise InputError(f'Cannot write "{path}": the folder "{path.parent}" does not exist.')
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(f'Cannot write "{path}": permission denied.')


def write_bytes(path: FilePath, data: bytes) -> None:
    """Replaces the file in one step, so that a failure leaves the old one whole."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            target.write_bytes(data)
            return
        target = target.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f'Cannot write "{path}": {error.strerror}.') from None
