"""One visitor's work. It holds no Streamlit, so that it outlives a browser's connection."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from tdr.evaluate import Result
from tdr.files.limits import MOST_CUSTOMERS, too_many_rows
from tdr.files.samples import PAPER_TOWN, Sample
from tdr.files.scenario_file import is_scenario, read_scenario
from tdr.files.table import Reading, parse_rows
from tdr.files.upload import Upload
from tdr.language import Language
from tdr.model import Fault, InputError, Objective, Pins, Places, Settings
from tdr.problem import Problem
from tdr.search.budget import Budget, default_seconds
from tdr.solve import PAPER_KS, Method
from tdr.studies.compare import KRuns
from tdr.studies.gap import bound_for
from tdr.studies.planned import Planned, PlanRequest, Scenario
from tdr.ui.compare_job import FIRST_SEED, Compared, CompareRequest, compare_steps
from tdr.ui.dispatch_state import Dispatch
from tdr.ui.focus import Focus
from tdr.ui.history import History
from tdr.ui.hosting import hosting
from tdr.ui.jobs import Job
from tdr.ui.plan_job import plan_steps
from tdr.ui.what_if_state import WhatIf
from tdr.views.base_maps import BaseMap

LONGER = 2  # "Search longer" has this many times the budget
SEARCH_SHARE_OF_A_TURN = 0.6  # the rest is for the paper's method and the truck alone
CUSTOMERS_IN_HISTORY = 100_000  # over all its steps, each of which may hold a plan


@dataclass(frozen=True)
class Draft:
    """Edits to the table that cannot be planned yet."""

    rows: list[list[str]]  # the header first
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Moment:
    """What undo goes back to."""

    scenario: Scenario
    table_warnings: tuple[Fault, ...]
    source: Upload | None
    draft: Draft | None


@dataclass
class Workspace:
    """The input as it stands, and the latest answers, each with the request that it answers.

    Values are replaced and never changed, so a solver may work on a request while the visitor edits on.
    """

    problem: Problem = field(default_factory=lambda: Problem(PAPER_TOWN.places()))
    table_name: str = PAPER_TOWN.title
    table_warnings: tuple[Fault, ...] = ()
    draft: Draft | None = None
    source: Upload | None = None  # the file that the table came from, as it was read
    review: Upload | None = None  # a file that is being looked over. The table stays as it is meanwhile

    scenario_name: str = ""  # under which this work was last saved or opened
    language: Language | None = None  # None: the browser's
    base_map: BaseMap = field(default_factory=BaseMap)

    method: Method = "joint"
    k: int | None = None
    objective: Objective = "balanced"
    seed: int = 1
    k_range: tuple[int, int] = (PAPER_KS[0], PAPER_KS[-1])
    seeds: int = 5
    paper_rules: bool = False
    seconds: float | None = None  # None: by the number of customers
    iterations: int | None = None  # in place of seconds, for plans that can be repeated
    mapped_method: Method = "joint"  # whose plans the maps of a comparison show

    plan_job: Job[Planned] | None = None
    compare_job: Job[Compared] | None = None
    _opened: Planned | None = None  # it is the plan while there is no job
    what_if: WhatIf = field(default_factory=WhatIf)
    dispatch: Dispatch = field(default_factory=Dispatch)
    focus: Focus = field(default_factory=Focus)
    history: History[Moment] = field(default_factory=History)

    def scenario(self) -> Scenario:
        return Scenario(self.scenario_name, self.table_name, self.plan_request, self.planned, self.seconds)

    def open_scenario(self, scenario: Scenario) -> None:
        self._note()
        same_table = scenario.request.problem.places is self.problem.places  # as for a point of a study
        warnings, source = (self.table_warnings, self.source) if same_table else ((), None)
        self._return_to(Moment(scenario, warnings, source, None))
        self.focus = Focus(timeline=self.focus.timeline)

    def open_version(self, version: Planned) -> None:
        """A version of the day becomes the present table and plan."""
        self.open_scenario(replace(self.scenario(), request=version.request, planned=version))
        self.dispatch.look_at(version, len(version.versions) - 1)

    def take_replan(self) -> None:
        """Once it has ended, and only if the plan that it started from is still the present one."""
        if version := self.dispatch.finished(None if self.plan_is_stale or self.draft else self.planned):
            self.open_version(version)

    def undo(self) -> None:
        self._return_to(self.history.undo(self._moment()))

    def redo(self) -> None:
        self._return_to(self.history.redo(self._moment()))

    def _note(self) -> None:
        self.history.note(self._moment(), CUSTOMERS_IN_HISTORY // len(self.problem.places.customers))

    def _moment(self) -> Moment:
        return Moment(self.scenario(), self.table_warnings, self.source, self.draft)

    def _return_to(self, moment: Moment) -> None:
        scenario, asked = moment.scenario, moment.scenario.request
        self.scenario_name, self.table_name, self.seconds = scenario.name, scenario.table_name, scenario.seconds
        self.problem, self.method, self.k = asked.problem, asked.method, asked.k
        self.objective, self.seed, self.paper_rules = asked.objective, asked.seed, asked.paper_rules
        self.table_warnings, self.source, self.draft = moment.table_warnings, moment.source, moment.draft
        self.review = None
        self._show(scenario.planned)

    def _show(self, planned: Planned | None) -> None:
        if self.plan_job:
            self.plan_job.watch.stop()
        self._opened, self.plan_job = planned, None

    def load_table(self, name: str, reading: Reading, source: Upload | None = None) -> None:
        """Another table, in which the same ids may be other places: so the pins go."""
        self._use_table(name, reading, source)
        self.focus = Focus(timeline=self.focus.timeline)
        if (planned := self.planned) and planned.pins:
            self._show(replace(planned, pins=Pins()))

    def _use_table(self, name: str, reading: Reading, source: Upload | None) -> None:
        self._note()
        # Roads and zones serve the next day's table too, but mean nothing in other coordinates.
        same_kind = reading.places.geographic == self.problem.places.geographic
        terrain: dict[str, Any] = {} if same_kind else {"zones": (), "roads": None}
        self.problem = replace(self.problem, places=reading.places, **terrain)
        self.table_name, self.table_warnings, self.draft = name, reading.warnings, None
        self.source, self.review = source, None

    def open_file(self, name: str, data: bytes) -> None:
        """A file with no question and no fault becomes the table, and any other goes to review."""
        if is_scenario(data):
            self.open_scenario(read_scenario(data))
            return
        upload = Upload.of(name, data, self.problem.settings.truck.start_min)
        if upload.understanding.problems:
            self.review = upload
        else:
            self.use_upload(upload)

    def use_upload(self, upload: Upload) -> None:
        self.load_table(upload.name, upload.reading(), upload)

    def revise(self, upload: Upload) -> None:
        """Raises InputError, and changes nothing, if the file cannot be read that way at all."""
        _ = upload.understanding
        self.review = upload

    @property
    def table_is_edited(self) -> bool:
        """Since it came from its file."""
        return self.source is not None and tuple(self.source.understanding.located) != self.problem.places.rows

    def edit_table(self, rows: list[list[str]]) -> None:
        """Rows with faults are kept as a draft, and the last good table stays."""
        try:
            self._use_table(self.table_name, parse_rows(rows, self.problem.settings.truck.start_min), self.source)
        except InputError as error:
            self._note()
            self.draft = Draft(rows, error.faults)

    def renumber_draft(self, rows: list[list[str]]) -> None:
        """The same edits in other rows, which is no step to undo."""
        try:
            parse_rows(rows, self.problem.settings.truck.start_min)
        except InputError as error:
            self.draft = Draft(rows, error.faults)

    def edit_places(self, places: Places) -> None:
        if len(places.customers) > MOST_CUSTOMERS:
            raise too_many_rows()
        if places != self.problem.places:
            self._use_table(self.table_name, Reading(places), self.source)

    def load_sample(self, sample: Sample) -> None:
        problem = sample.problem()
        self.load_table(sample.title, Reading(problem.places))
        self.problem = replace(problem, settings=self.problem.settings)

    def use_terrain(self, **zones_or_roads: Any) -> None:
        problem = replace(self.problem, **zones_or_roads)
        if problem != self.problem:
            self._note()
            self.problem = problem

    def use_settings(self, settings: Settings) -> None:
        if settings == self.problem.settings:
            return
        self._note()
        if settings.money != self.problem.settings.money and (planned := self.planned):
            self._show(planned.in_currency(settings.money.currency))
        self.problem = replace(self.problem, settings=settings)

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

    @property
    def plan_request(self) -> PlanRequest:
        k = None if self.method == "truck" else self.k
        paper_rules = self.paper_rules and self.method == "joint"
        return PlanRequest(self.problem, self.method, k, self.objective, self.seed, paper_rules)

    @property
    def planned(self) -> Planned | None:
        """While a search runs, the best so far."""
        return self.plan_job.answer() if self.plan_job else self._opened

    @property
    def is_planning(self) -> bool:
        return self.plan_job is not None and self.plan_job.running

    @property
    def plan_is_stale(self) -> bool:
        planned = self.planned
        return planned is not None and planned.request != self.plan_request

    def make_plan(self) -> None:
        """From nothing, unless there are pins for the joint search to keep."""
        planned, fresh = self.planned, Planned(self.plan_request, self.table_name, {})
        keeps_pins = planned is not None and planned.pins and self.method == "joint"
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
        self.plan_job = Job(so_far.request, partial(plan_steps, so_far, budget), self.planned)

    def edit_plan(self, change: Callable[[Result, Objective], Result]) -> None:
        if planned := self.changeable:
            edited = change(planned.own_result, planned.request.objective)
            self._note()
            self._show(planned.with_edit(edited))

    def pin(self, pins: Pins) -> None:
        if planned := self.changeable:
            self._note()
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
        """Makes a row's typical run the plan, and sets the choices to match."""
        asked, comparison = compared.request, compared.comparison
        seed = FIRST_SEED + runs.results.index(runs.typical)
        self._note()
        self.method, self.k, self.seed = runs.method, runs.k, seed
        paper_rules = asked.paper_rules and runs.method == "joint"
        request = PlanRequest(asked.problem, runs.method, runs.k, asked.objective, seed, paper_rules)
        results: dict[Method, Result] = {
            row.method: row.typical
            for row in comparison.rows
            if row.k == runs.k and row.method in (runs.method, "paper")
        }
        opened = Planned(request, compared.table_name, results, bound_for(request.searched, runs.method), searches=1)
        self._show(opened.with_result("truck", comparison.truck_only))
