"""The arguments and flags that several commands share."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from tdr.files.api import load_plan
from tdr.files.meaning.answers import Answers
from tdr.files.settings_file import parse_assignments, read_changes
from tdr.files.source import read_bytes
from tdr.files.table import read_table
from tdr.model import Fault, InputError, Objective, Plan, Settings
from tdr.problem import Problem

Table = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="The places: CSV, a workbook, GeoJSON, Solomon or VRPLIB.", show_default=False),
]
SettingsFile = Annotated[Path | None, typer.Option("--settings", metavar="FILE.toml", help="A settings file.")]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="One setting, such as drone.count=4. Repeatable.")
]
ObjectiveFlag = Annotated[Objective, typer.Option(help="What to minimise. Balanced is cost x time.")]
Seed = Annotated[int, typer.Option(help="Seeds the random choices.")]
Seconds = Annotated[
    float | None,
    typer.Option(metavar="S", help="Wall time of the whole search. Default: 1 s for 10 customers, from 1 to 30 s."),
]
Iterations = Annotated[
    int | None, typer.Option(metavar="N", help="Search this many steps instead, for a plan that can be repeated.")
]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Default: every core.")]
PaperRules = Annotated[bool, typer.Option("--paper-rules", help="Hold the joint search to the paper's rules.")]


def load(table: Path, answers: Answers, settings: Path | None = None, assignments: list[str] | None = None) -> Problem:
    changes = read_changes(read_bytes(settings)) if settings else {}
    chosen = Settings().changed(changes | parse_assignments(assignments or []))
    reading = read_table(read_bytes(table), answers, chosen.truck.start_min)
    _warn(reading.warnings)
    return Problem(reading.places, chosen)


def plan_for(problem: Problem, path: Path) -> Plan:
    plan, doubts = load_plan(path, problem)
    _warn(doubts)
    return plan


def _warn(doubts: Iterable[Fault]) -> None:
    for doubt in doubts:
        print(f"Warning: {doubt}", file=sys.stderr)


def parse_ks(text: str) -> list[int]:
    """From "4", "3-6" or "2,4,8"."""
    ks: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,4})(?:-([0-9]{1,4}))?\s*", part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(f'--k is "{text}". Write a number, a rising range or a list: 4, 3-6 or 2,4,8.')
        ks += range(int(match[1]), int(match[2] or match[1]) + 1)
    return ks
