"""A visitor's input and the plan on show, with undo. Nothing here starts a search."""

from dataclasses import dataclass, field, replace
from typing import Any

from tdr.files.limits import MOST_CUSTOMERS, too_many_rows
from tdr.files.samples import PAPER_TOWN, Sample
from tdr.files.scenario_file import is_scenario, read_scenario
from tdr.files.table import Reading, parse_rows
from tdr.files.upload import Upload
from tdr.language import Language
from tdr.model import Fault, InputError, Objective, Pins, Places, Settings
from tdr.problem import Problem
from tdr.solve import Method
from tdr.studies.planned import Planned, PlanRequest, Scenario
from tdr.ui.focus import Focus
from tdr.ui.history import History
from tdr.ui.jobs import Job
from tdr.views.base_maps import BaseMap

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
class Desk:
    """Values are replaced and never changed, so a solver may work on a request while the visitor edits on."""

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
    paper_rules: bool = False
    seconds: float | None = None  # None: by the number of customers

    plan_job: Job[Planned] | None = None
    _opened: Planned | None = None  # it is the plan while there is no job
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
        # Two crops of one file are equal, and yet the new one may reach places that the old one cannot.
        if problem != self.problem or problem.roads is not self.problem.roads:
            self._note()
            self.problem = problem

    def use_settings(self, settings: Settings) -> None:
        if settings == self.problem.settings:
            return
        self._note()
        if settings.money != self.problem.settings.money and (planned := self.planned):
            self._show(planned.in_currency(settings.money.currency))
        self.problem = replace(self.problem, settings=settings)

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
