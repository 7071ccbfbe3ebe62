"""Between the workspace and the What if studies: starting one, and opening one of its plans."""

from contextlib import suppress
from dataclasses import replace

from tdr.evaluate import Result
from tdr.model import InputError, Plan
from tdr.scenario.day_plan import DayPlan, PlanRequest
from tdr.scenario.gap import bound_for
from tdr.solve import Method
from tdr.workspace.workspace import Workspace


def make_sweep(work: Workspace) -> None:
    with suppress(InputError):  # the sidebar gives the reason
        work.what_if.make_sweep(lambda: work.study_request, work.budget(), _present_plan(work))
        work.what_if.table_names["sweep"] = work.table_name


def make_frontier(work: Workspace) -> None:
    work.what_if.make_frontier(lambda: work.study_request, work.budget(), _present_plan(work))
    work.what_if.table_names["frontier"] = work.table_name


def _present_plan(work: Workspace) -> Plan | None:
    day_plan = work.day_plan
    return day_plan.result.plan if day_plan and not work.plan_is_stale and day_plan.result.legal else None


def open_plan(work: Workspace, asked: PlanRequest, method: Method, result: Result, truck: Result | None = None) -> None:
    """Makes it the plan, with the input that it was made for."""
    state, now = work.what_if, work.study_request
    # Not every method has a K, or a choice of rules.
    k, paper_rules = None if method == "truck" else asked.k, asked.paper_rules and method == "joint"
    answered = replace(asked, method=method, k=k, paper_rules=paper_rules)
    bound = bound_for(answered.searched, method)
    day_plan = DayPlan(answered, state.table_names[state.view], {method: result}, bound, searches=1)
    outdated = state.sweep_is_stale(now) if state.view == "sweep" else state.frontier_is_stale(now)
    work.open_found(day_plan.with_result("truck", truck), outdated)
