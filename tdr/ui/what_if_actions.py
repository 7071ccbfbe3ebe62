"""Between the workspace and the What if studies: starting one, and opening one of its plans."""

from contextlib import suppress
from dataclasses import replace

from tdr.evaluate import Result
from tdr.model import InputError, Plan
from tdr.solve import Method
from tdr.studies.gap import bound_for
from tdr.studies.planned import Planned, PlanRequest, Scenario
from tdr.ui.workspace import Workspace


def make_sweep(work: Workspace) -> None:
    with suppress(InputError):  # the sidebar gives the reason
        work.what_if.make_sweep(lambda: work.study_request, work.budget(), _present_plan(work))
        work.what_if.names["sweep"] = work.scenario_name, work.table_name


def make_frontier(work: Workspace) -> None:
    work.what_if.make_frontier(lambda: work.study_request, work.budget(), _present_plan(work))
    work.what_if.names["frontier"] = work.scenario_name, work.table_name


def _present_plan(work: Workspace) -> Plan | None:
    planned = work.planned
    return planned.result.plan if planned and not work.plan_is_stale and planned.result.legal else None


def open_plan(work: Workspace, asked: PlanRequest, method: Method, result: Result, truck: Result | None = None) -> None:
    """Makes it the plan, with the input that it was made for. Undo brings back what was there."""
    scenario_name, table_name = work.what_if.names[work.what_if.view]
    choices = replace(asked, method=method)
    # As the workspace will put it: not every method has a K, or a choice of rules.
    answered = replace(
        choices, k=None if method == "truck" else asked.k, paper_rules=asked.paper_rules and method == "joint"
    )
    planned = Planned(answered, table_name, {method: result}, bound_for(answered.searched, method), searches=1)
    work.open_scenario(Scenario(scenario_name, table_name, choices, planned.with_result("truck", truck), work.seconds))
