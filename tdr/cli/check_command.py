"""`tdr check`, which judges a finished plan."""

import typer

from tdr.cli.answers import takes_answers
from tdr.cli.options import Assignments, PlanFile, SettingsFile, Table, changes_in, plan_to_judge, warn
from tdr.cli.report import print_result
from tdr.cli.travel import takes_travel
from tdr.evaluate import evaluate
from tdr.formats.documents.travel_record import OtherTravel
from tdr.formats.tables.meaning.answers import Answers
from tdr.formats.travel_sources import TravelSources
from tdr.model import InputError

FLAGS = {"roads": "the roads with --roads or --osrm", "zones": "the zones with --no-fly"}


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
    problem, given, doubts = plan_to_judge(table, plan, answers, sources, changes_in(settings, assignments))
    others = [doubt for doubt in doubts if isinstance(doubt, OtherTravel)]
    # A scenario's own plan is judged by the scenario as it stands: there the planner took them away on purpose.
    own = plan is None or plan.resolve() == table.resolve()
    if not own and (lacks := [f"{each} To check it, give {FLAGS[each.missing]}." for each in others if each.missing]):
        raise InputError(*lacks)
    warn(doubts)
    result = evaluate(problem, given)
    print_result(result, doubts)
    raise typer.Exit(0 if result.complete else 1)
