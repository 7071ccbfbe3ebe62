"""The arguments and flags that several commands share."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from tdr.formats.api import load_plan
from tdr.model import Fault, InputError, Objective, Pins, Plan
from tdr.problem import Problem
from tdr.solve import Method

Table = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="The places: CSV, a workbook, GeoJSON, Solomon, VRPLIB or a scenario.", show_default=False
    ),
]
PlanFile = Annotated[
    Path | None, typer.Argument(metavar="[PLAN]", help="A plan file or a scenario. Default: the plan in FILE.")
]
MethodFlag = Annotated[
    Method | None, typer.Option(help="The joint search (default), the paper's method or the truck alone.")
]
ObjectiveFlag = Annotated[
    Objective | None, typer.Option(help="What to minimise. Default: balanced, which is cost x time.")
]
Seed = Annotated[int | None, typer.Option(help="Seeds the random choices. Default: 1.")]
Seconds = Annotated[
    float | None,
    typer.Option(metavar="S", help="Wall time of the whole search. Default: 1 s for 10 customers, from 1 to 30 s."),
]
Iterations = Annotated[
    int | None, typer.Option(metavar="N", help="Search this many steps instead, for a plan that can be repeated.")
]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Default: every core.")]
PaperRules = Annotated[
    bool | None, typer.Option("--paper-rules/--no-paper-rules", help="Hold the joint search to the paper's rules.")
]


def travel_flag(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="Roads and no-fly zones")


Osrm = Annotated[str | None, travel_flag("The address of your OSRM routing server.", "URL")]


def plan_for(problem: Problem, path: Path) -> tuple[Plan, Pins]:
    plan, pins, doubts = load_plan(path, problem)
    warn(doubts)
    return plan, pins


def warn(doubts: Iterable[Fault]) -> None:
    for doubt in doubts:
        print(f"Warning: {doubt}", file=sys.stderr)


def parse_ks(text: str) -> list[int]:
    """Reads "4", "3-6" or "2,4,8"."""
    ks: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r"\s*([0-9]{1,4})(?:-([0-9]{1,4}))?\s*", part)
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise InputError(f'--k is "{text}". Write a number, a rising range or a list: 4, 3-6 or 2,4,8.')
        ks += range(int(match[1]), int(match[2] or match[1]) + 1)
    return ks
