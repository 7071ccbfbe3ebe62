"""Files by their path, for the commands and the public API."""

import warnings
from collections.abc import Mapping
from typing import Any

from tdr.evaluate import Result
from tdr.files import plan_file
from tdr.files.settings_file import read_changes
from tdr.files.source import FilePath, read_bytes, write_bytes
from tdr.files.table import read_table
from tdr.model import Plan
from tdr.problem import Problem


def read(path: FilePath, *, settings: FilePath | Mapping[str, Any] | None = None) -> Problem:
    """A table of places, with settings from a TOML file or by dotted key. Doubts are raised as Python warnings."""
    changes = settings if isinstance(settings, Mapping) else read_changes(read_bytes(settings)) if settings else {}
    reading = read_table(read_bytes(path))
    for doubt in reading.warnings:
        warnings.warn(str(doubt), stacklevel=2)
    return Problem(reading.places).changed(changes)


def read_plan(path: FilePath, problem: Problem) -> Plan:
    return plan_file.read_plan(read_bytes(path), problem.places.geographic)


def write_plan(path: FilePath, result: Result) -> None:
    write_bytes(path, plan_file.plan_json(result).encode())
