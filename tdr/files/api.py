"""Files by their path, for the commands and the public API."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

from tdr.evaluate import Result
from tdr.files import plan_file
from tdr.files.meaning.answers import Answers, Coordinates, WeightUnit
from tdr.files.plan_match import check_match
from tdr.files.settings_file import read_changes
from tdr.files.source import FilePath, read_bytes, write_bytes
from tdr.files.table import read_table
from tdr.model import Fault, Plan, Settings
from tdr.problem import Problem
from tdr.travel.datums import Datum


def read(
    path: FilePath,
    *,
    settings: FilePath | Mapping[str, Any] | None = None,
    depot: str | None = None,
    depot_at: tuple[float, float] | None = None,
    columns: Mapping[str, str] | None = None,
    weight_unit: WeightUnit | None = None,
    default_kg: float | None = None,
    coordinates: Coordinates | None = None,
    datum: Datum | None = None,
    sheet: str | None = None,
) -> Problem:
    """A table of places, with settings from a TOML file or by dotted key.

    The other arguments answer what the file leaves unclear, as the flags of the same names do. Open questions and
    faults raise InputError, and assumptions are raised as Python warnings.
    """
    changes = settings if isinstance(settings, Mapping) else read_changes(read_bytes(settings)) if settings else {}
    chosen = Settings().changed(changes)
    depot = None if depot is None else str(depot)
    answers = Answers(depot, depot_at, columns or {}, weight_unit, default_kg, coordinates, datum, sheet)
    reading = read_table(read_bytes(path), answers, chosen.truck.start_min)
    _warn(reading.warnings)
    return Problem(reading.places, chosen)


def read_plan(path: FilePath, problem: Problem) -> Plan:
    """A plan for another table raises InputError, and one for an earlier state of this table a Python warning."""
    plan, doubts = load_plan(path, problem)
    _warn(doubts)
    return plan


def load_plan(path: FilePath, problem: Problem) -> tuple[Plan, list[Fault]]:
    plan, fingerprint = plan_file.read_stamped_plan(read_bytes(path), problem.places.geographic)
    return plan, check_match(plan, fingerprint, problem.places)


def write_plan(path: FilePath, result: Result) -> None:
    write_bytes(path, plan_file.plan_json(result).encode())


def _warn(doubts: Iterable[Fault]) -> None:
    for doubt in doubts:
        warnings.warn(str(doubt), stacklevel=3)
