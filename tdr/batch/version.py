"""Which tdr this is."""

import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path


@cache
def tdr_version() -> str:
    try:
        return metadata.version("tdr")
    except metadata.PackageNotFoundError:  # a clone that is run without being installed
        return str(
            tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]["version"]
        )
