"""Missions in a folder that may hold an earlier export, and other people's files."""

import hashlib
import json
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from tdr.exports.missions.files import MISSION_NAME, READ_ME
from tdr.formats.source import write_bytes
from tdr.language import phrase
from tdr.model import InputError

FORMAT, VERSION = "tdr-missions", 1
RECORD = ".tdr-missions.json"  # the hash of each file of the last export


def write_missions(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    """Writes the files, and lists those set aside. Old ones go first, so that a failure never mixes two plans."""
    record = {"format": FORMAT, "version": VERSION, "files": {name: _hash(data) for name, data in files.items()}}
    try:
        folder.mkdir(exist_ok=True)
        set_aside = _clear(folder)
    except FileExistsError:
        raise InputError(phrase('"{path}" is a file, and the missions need a folder. Give one.', path=folder)) from None
    except OSError as error:
        path = error.filename or folder
        raise InputError(phrase('Cannot write "{path}": {cause}.', path=path, cause=error.strerror)) from None
    for name, data in {RECORD: json.dumps(record).encode(), **files}.items():
        write_bytes(folder / name, data)
    return set_aside


def _clear(folder: Path) -> list[Path]:
    """Deletes only what is exactly as we wrote it. Anything else under one of our names may be a pilot's work."""
    written, set_aside = _written(folder), []
    for path in sorted(folder.iterdir()):
        if path.name.lower() == READ_ME.lower() or MISSION_NAME.fullmatch(path.name):
            if path.is_file() and _hash(path.read_bytes()) in written:
                path.unlink()
            else:
                names = (path.with_name(f"{path.name}.outdated-{number}") for number in count(1))
                set_aside.append(path.rename(next(name for name in names if not name.exists())))
    return set_aside


def _written(folder: Path) -> set[str]:
    try:
        return set(json.loads((folder / RECORD).read_bytes())["files"].values())
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return set()


def _hash(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
