"""One visitor's work. It holds no Streamlit, so that it outlives a browser's connection."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from tdr.evaluate import Result
from tdr.language import phrase
from tdr.model import Objective, Pins
from tdr.scenario.day_plan import Planned, PlanRequest
from tdr.scenario.gap import bound_for
from tdr.search.budget import Budget, default_seconds
from tdr.solve import Method
from tdr.studies.compare import KRuns
from tdr.studies.compared import FIRST_SEED, Compared, CompareRequest
from tdr.studies.frontier import Frontier
from tdr.studies.sweep import Sweep
from tdr.workspace.compare_job import PAGE_KS, compare_steps
from tdr.workspace.desk import Desk
from tdr.workspace.dispatch_state import Dispatch
from tdr.workspace.focus import Focus
from tdr.workspace.hosting import hosting
from tdr.workspace.jobs import Job
from tdr.workspace.losses import may_lose
from tdr.workspace.plan_job import plan_steps
from tdr.workspace.what_if_state import WhatIf

LONGER = 2  # "Search longer" has this many times the budget
SEARCH_SHARE_OF_A_TURN = 0.6  # the rest is for the paper's method and the truck alone


@dataclass
class Workspace(Desk):
    """The searches and edits that start from the desk, and their answers, each with the request that it answers."""

    k_range: tuple[int, int] = PAGE_KS
    seeds: int = 5
    iterations: int | None = None  # in place of seconds, for plans that can be repeated
    mapped_method: Method = "joint"  # whose plans the maps of a comparison show

    compare_job: Job[Compared] | None = None
    what_if: WhatIf = field(default_factory=WhatIf)
    dispatch: Dispatch = field(default_factory=Dispatch)
    _taking: threading.Lock = field(default_factory=threading.Lock)

    def open_version(self, version: Planned) -> None:
        """An earlier version of the day becomes the present table and plan."""
        may_lose([phrase("The later versions of the day")])
        self._note("plan")
        self._show_version(version)

    def take_replan(self) -> None:
        """Once it has ended, and only if the plan that it started from is still the present one. From any thread."""
        with self._taking:
            if self.dispatch.job and (
                version := self.dispatch.finished(None if self.plan_is_stale or self.draft else self.planned)
            ):
                self._note("plan", merges=True)
                self._show_version(version)

    def _show_version(self, version: Planned) -> None:
        self.problem, self.table_warnings, self.draft = version.request.problem, self.assumptions, None
        if not version.answers(self.plan_request):
            version = replace(version, borrowed=True)
            self.objective = version.request.objective
        self._show(version)
        self.focus = Focus(timeline=self.focus.timeline)
        self.dispatch.look_at(version, len(version.versions) - 1)

    def restore_study(self, study: Compared | Sweep | Frontier, table_name: str) -> None:
        """With the choices that it was made for."""
        state = self.what_if
        if isinstance(study, Compared):
            self.compare_job = Job.ended(study.request, study)
            self.k_range, self.seeds = (study.request.ks[0], study.request.ks[-1]), study.request.seeds
        elif isinstance(study, Sweep):
            state.sweep_job, state.table_names["sweep"] = Job.ended(study.request, study), table_name
            state.keys = tuple(axis.key for axis in study.request.axes)
        else:
            state.frontier_job, state.table_names["frontier"] = Job.ended(study.request, study), table_name

    def stop_jobs(self) -> None:
        for job in (
            self.plan_job,
            self.compare_job,
            self.what_if.sweep_job,
            self.what_if.frontier_job,
            self.dispatch.job,
        ):
            if job:
                job.watch.stop()

    def stop_outdated_jobs(self) -> None:
        """A search for input that has since changed would be wasted. What it has found stays, marked as outdated."""
        for job, request in ((self.plan_job, self.plan_request), (self.compare_job, self.compare_request)):
            if job and job.request != request:
                job.watch.stop()
        self.what_if.stop_outdated_jobs(self.study_request)

    @property
    def study_request(self) -> PlanRequest:
        """Studies use the joint search, whichever method the Plan page shows."""
        return PlanRequest(self.problem, "joint", self.k, self.objective, self.seed, self.paper_rules)

    def budget(self, times: int = 1) -> Budget:
        seconds = self.seconds or default_seconds(len(self.problem.places.customers))
        host = hosting()
        seconds = min(times * seconds, SEARCH_SHARE_OF_A_TURN * host.longest_s)
        return Budget(seconds, self.iterations and times * self.iterations, host.threads)

    def make_plan(self) -> None:
        """From nothing, unless there are pins for the joint search to keep."""
        planned, fresh = self.planned, Planned(self.plan_request, self.table_name, {})
        keeps_pins = planned is not None and planned.pins and self.method == "joint"
        if not keeps_pins:
            may_lose(self._losses({"plan"}))
        self._plan(
            planned.pinned_for(fresh.request, self.table_name) if planned and keeps_pins else fresh, self.budget()
        )

    @property
    def changeable(self) -> Planned | None:
        """Not a replanned day: an edit or a search would change its past."""
        planned = self.planned
        return None if planned is None or planned.replanning else planned

    def search_longer(self) -> None:
        if planned := self.changeable:
            self._plan(planned, self.budget(LONGER))

    def _plan(self, so_far: Planned, budget: Budget) -> None:
        if self.planned:
            self._note()
        self.focus.select()
        if self.plan_job:
            self.plan_job.watch.stop()
        self.plan_job = Job(self.plan_request, partial(plan_steps, so_far, budget), self.planned)

    def edit_plan(self, change: Callable[[Result, Objective], Result]) -> None:
        if planned := self.changeable:
            self._change()  # first, because a stale page's edit may not fit this plan at all
            edited = change(planned.own_result, planned.request.objective)
            self._note("plan")
            self._show(planned.with_edit(edited))

    def pin(self, pins: Pins) -> None:
        if planned := self.changeable:
            self._note("plan")
            self._show(replace(planned, edited=planned.own_result, pins=pins))

    @property
    def before_edit(self) -> Result | None:
        """The plan as it was before the last change to it, if that was the planner's or came after one."""
        now = self.planned
        if now is None or now.edited is None:
            return None
        if now.replanning:
            return now.replanning.earlier.result
        for moment in reversed(self.history.past):
            then = moment.scenario.planned
            if then is None or then.request != now.request:
                break
            if then.result.plan != now.edited.plan:
                return then.result
            if then.edited is None:
                break
        return None

    @property
    def compare_request(self) -> CompareRequest:
        first, last = self.k_range
        return CompareRequest(self.problem, range(first, last + 1), self.objective, self.seeds, self.paper_rules)

    @property
    def compared(self) -> Compared | None:
        return self.compare_job.answer() if self.compare_job else None

    @property
    def comparison_is_stale(self) -> bool:
        return self.compared is not None and self.compared.request != self.compare_request

    def make_comparison(self) -> None:
        if self.compare_job:
            self.compare_job.watch.stop()
        asked = self.compare_request
        self.compare_job = Job(asked, partial(compare_steps, asked, self.table_name, self.budget()), self.compared)

    def open_run(self, compared: Compared, runs: KRuns) -> None:
        """Makes a row's typical run the plan."""
        asked, comparison = compared.request, compared.comparison
        seed = FIRST_SEED + runs.results.index(runs.typical)
        paper_rules = asked.paper_rules and runs.method == "joint"
        request = PlanRequest(asked.problem, runs.method, runs.k, asked.objective, seed, paper_rules)
        results: dict[Method, Result] = {
            row.method: row.typical
            for row in comparison.rows
            if row.k == runs.k and row.method in (runs.method, "paper")
        }
        opened = Planned(request, compared.table_name, results, bound_for(request.searched, runs.method), searches=1)
        self.open_found(opened.with_result("truck", comparison.truck_only), asked.problem != self.problem)
