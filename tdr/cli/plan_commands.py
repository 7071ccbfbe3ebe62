"""The commands that take a finished plan."""

import typer

from tdr.cli.answers import takes_answers
from tdr.cli.options import Assignments, PlanFile, SettingsFile, Table, changes_in, judged
from tdr.cli.report import print_result
from tdr.cli.travel import takes_travel
from tdr.files.meaning.answers import Answers
from tdr.files.travel_sources import TravelSources


@takes_answers
@takes_travel
def run_check(
    table: Table,
    answers: Answers,
    sources: TravelSources,
    plan: PlanFile = None,
    settings: SettingsFile = None,
    assignments: Assignments = None,
) -> None:
    """Print a plan's totals and the rules that it breaks."""
    result = judged(table, plan, answers, sources, changes_in(settings, assignments))
    print_result(result)
    raise typer.Exit(0 if result.complete else 1)
