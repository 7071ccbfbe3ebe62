"""Files that are of no use without each other."""

import os
import shutil
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from tdr.language import phrase
from tdr.model import InputError


def write_together(files: Mapping[Path, bytes]) -> None:
    """All are replaced or none is. Taking a step back is a renaming, which works on a full disk too."""
    with ExitStack() as cleaning, ExitStack() as undoing:

        def beside(target: Path, ending: str) -> Path:
            spare = target.with_name(f".{target.name}.{os.getpid()}.{ending}")
            cleaning.callback(spare.unlink, missing_ok=True)
            return spare

        try:
            steps = []
            for path, data in files.items():
                target = path.resolve()
                if target.exists() and not target.is_file():
                    raise InputError(phrase('Cannot write "{path}": it is no ordinary file.', path=path))
                (draft := beside(target, "tmp")).write_bytes(data)
                old = Path(shutil.copy2(target, beside(target, "old"))) if target.exists() else None
                steps.append((path, target, draft, old))
            for path, target, draft, old in steps:  # noqa: B007 (the error names `path`)
                draft.replace(target)
                undoing.callback(old.replace, target) if old else undoing.callback(target.unlink)
        except OSError as error:
            raise InputError(phrase('Cannot write "{path}": {cause}.', path=path, cause=error.strerror)) from None
        undoing.pop_all()
