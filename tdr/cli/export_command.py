"""The `export` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from tdr.cli.answers import takes_answers
from tdr.cli.options import Assignments, PlanFile, SettingsFile, Table, changes_in, judged
from tdr.cli.travel import takes_travel
from tdr.files.exports import EXPORTS
from tdr.files.meaning.answers import Answers
from tdr.files.source import check_writable, write_bytes
from tdr.files.travel_sources import TravelSources
from tdr.model import InputError
from tdr.model.errors import suggest


@takes_answers
@takes_travel
def run_export(
    table: Table,
    answers: Answers,
    sources: TravelSources,
    kind: Annotated[str, typer.Option("--format", metavar="|".join(EXPORTS), help="The format to write.")],
    out: Annotated[Path, typer.Option(metavar="PATH", help="Write the file here.")],
    plan: PlanFile = None,
    settings: SettingsFile = None,
    assignments: Assignments = None,
) -> None:
    """Write a plan for another program."""
    if kind not in EXPORTS:
        raise InputError(f'There is no format "{kind}". {suggest(kind, EXPORTS)}')
    check_writable(out)
    result = judged(table, plan, answers, sources, changes_in(settings, assignments))
    write_bytes(out, EXPORTS[kind](result))
    for name, reason in result.plan.unserved.items():
        print(f"Warning: Unserved {name}: {reason}", file=sys.stderr)
    for broken in result.broken:
        print(f"Warning: Broken rule {broken.rule}: {broken.message}", file=sys.stderr)
    raise typer.Exit(0 if result.complete else 1)
