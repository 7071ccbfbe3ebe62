#!/usr/bin/env python3
"""Sets up everything in .venv, then starts the app or runs the tests. It needs only Python 3.11 or later.

python3 run.py app [--port N]
python3 run.py test [pytest's arguments]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
COMMANDS = {"app": (".", ["-m", "tdr", "app"]), "test": (".[dev]", ["-m", "pytest"])}


def install(target: str) -> None:
    """Installs once, and again when the dependencies change, so that later starts need no network."""
    declared = b"".join(
        path.read_bytes() for path in [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    )
    stamp = VENV / f"installed-{hashlib.sha256(target.encode() + declared).hexdigest()[:16]}"
    if stamp.exists():
        return
    print("Setting up .venv. The first time, this takes a few minutes.", file=sys.stderr)
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    if subprocess.call([PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "-q", "-e", target], cwd=ROOT):
        sys.exit("The installation failed. Behind a firewall, set PIP_INDEX_URL to a mirror and try again.")
    stamp.touch()


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this script runs before anything has checked the version)
        sys.exit("tdr needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in COMMANDS:
        sys.exit(__doc__)
    target, arguments = COMMANDS[sys.argv[1]]
    install(target)
    try:
        return subprocess.call([PYTHON, *arguments, *sys.argv[2:]], cwd=ROOT)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
