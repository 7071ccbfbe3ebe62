"""The arguments and flags that several commands share."""

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from tdr.evaluate import Result, evaluate
from tdr.formats.api import load_input, load_plan, plan_in
from tdr.formats.documents.settings_file import parse_assignments, read_changes
from tdr.formats.source import read_bytes
from tdr.formats.tables.meaning.answers import Answers
from tdr.formats.travel_sources import TravelSources
from tdr.model import Fault, InputError, Objective, Pins, Plan
from tdr.problem import Problem
from tdr.scenario.day_plan import Scenario

Table = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="The places: CSV, a workbook, GeoJSON, Solomon, VRPLIB or a scenario.", show_default=False
    ),
]
PlanFile = Annotated[
    Path | None, typer.Argument(metavar="[PLAN]", help="A plan file or a scenario. Default: the plan in FILE.")
]
SettingsFile = Annotated[Path | None, typer.Option("--settings", metavar="FILE.toml", help="A settings file.")]
Assignments = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="One setting, such as drone.count=4. Repeatable.")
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


def load(table: Path, answers: Answers, sources: TravelSources, changes: Mapping[str, Any], **flags: Any) -> Scenario:
    """Reads a command's input. `flags` are choices of a `PlanRequest`, and those given replace a scenario's own."""
    scenario, doubts = load_input(table, answers, changes, sources)
    warn(doubts)
    chosen = {name: value for name, value in flags.items() if value is not None}
    return replace(scenario, request=replace(scenario.request, **chosen))


def changes_in(settings: Path | None, assignments: list[str] | None) -> dict[str, Any]:
    return (read_changes(read_bytes(settings)) if settings else {}) | parse_assignments(assignments or [])


def plan_for(problem: Problem, path: Path) -> tuple[Plan, Pins]:
    plan, pins, doubts = load_plan(path, problem)
    warn(doubts)
    return plan, pins


def judged(
    table: Path, plan: Path | None, answers: Answers, sources: TravelSources, changes: Mapping[str, Any]
) -> Result:
    problem, given, doubts = plan_to_judge(table, plan, answers, sources, changes)
    warn(doubts)
    return evaluate(problem, given)


def plan_to_judge(
    table: Path, path: Path | None, answers: Answers, sources: TravelSources, changes: Mapping[str, Any]
) -> tuple[Problem, Plan, list[Fault]]:
    """Returns the given plan, or else the scenario's own, with the doubts about whether it is for this problem."""
    scenario = load(table, replace(answers, may_be_empty=True), sources, changes)  # a replan can cancel everyone
    if path is None or (scenario.day_plan and path.resolve() == table.resolve()):
        problem = _rules_of_own_plan(scenario).changed(changes)
        plan, _, doubts = plan_in(scenario, problem)
    else:
        problem = scenario.request.problem
        plan, _, doubts = load_plan(path, problem)
    return problem, plan, doubts


def _rules_of_own_plan(scenario: Scenario) -> Problem:
    """Returns the problem that judges a scenario's plan. As in the app, a joint plan also answers to K and rules."""
    day_plan, asked = scenario.day_plan, scenario.request
    return asked.searched if day_plan and (day_plan.edited or day_plan.method == "joint") else asked.problem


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
