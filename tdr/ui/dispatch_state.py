"""What the Dispatch page shows, what the planner has reported there, and the replan that comes of it."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

from tdr.files.meaning.answers import Answers
from tdr.files.orders import Orders, read_orders, typed_orders
from tdr.language import phrase
from tdr.model import InputError
from tdr.problem import Problem
from tdr.replan import Changes, replan
from tdr.search.watch import Watch
from tdr.studies.planned import MOST_REPLANS, Planned
from tdr.travel.datums import Datum
from tdr.ui.engine import wait_for_engine
from tdr.ui.hosting import hosting
from tdr.ui.jobs import Job, Steps
from tdr.views.replan_words import event_lines, minutes_into_day
from tdr.views.words import clock

View = Literal["hand-off", "replan", "changes"]


@dataclass
class Report:
    """The form, as it was typed."""

    at: str = ""
    cancel: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)  # under `order_columns`
    datum: Datum = "wgs84"  # of those rows
    file: tuple[str, bytes] | None = None
    answers: Answers = field(default_factory=Answers)  # about that file
    late_min: dict[int, int] = field(default_factory=dict)  # by truck
    grounded: dict[int, int] = field(default_factory=dict)  # how many drones, by truck

    def file_orders(self, problem: Problem) -> Orders:
        return read_orders(self.file[1], problem, self.answers) if self.file else Orders()

    def changes(self, planned: Planned) -> Changes:
        result = planned.result
        problem, trucks = result.problem, range(1, len(result.routes) + 1)
        at_min = minutes_into_day(self.at, problem)
        if planned.replanning and at_min < planned.replanning.at_min:
            raise InputError(
                phrase(
                    "The day was last replanned at {time}. Give that time or a later one, or go back a version.",
                    time=clock(result, planned.replanning.at_min),
                )
            )
        changes = Changes(
            at_min,
            tuple(name for name in self.cancel if name in problem.places.by_id),
            (*typed_orders(self.rows, problem, self.datum).places, *self.file_orders(problem).places),
            {truck: float(self.late_min[truck]) for truck in trucks if self.late_min.get(truck)},
            tuple(truck for truck in trucks for _ in range(self.grounded.get(truck, 0))),
        )
        if changes == Changes(at_min):
            raise InputError(phrase("Nothing is reported. Cancel or add a customer, or give a delay or a drone."))
        return changes


@dataclass
class Dispatch:
    view: View = "hand-off"
    report: Report = field(default_factory=Report)
    job: Job[Planned] | None = None  # one that failed stays, for its reasons
    _looking: tuple[Planned, int] | None = None  # at this version of that day

    @property
    def is_busy(self) -> bool:
        return self.job is not None and self.job.running

    def version_index(self, planned: Planned) -> int:
        return self._looking[1] if self._looking and self._looking[0] is planned else len(planned.versions) - 1

    def look_at(self, planned: Planned, index: int) -> None:
        self._looking = planned, index

    def replan(self, planned: Planned, iterations: int | None = None) -> None:
        if self.is_busy:
            return
        self.job = None
        if len(planned.versions) > MOST_REPLANS:
            raise InputError(
                phrase("A day can be replanned {most} times. Go back a version to replan it again.", most=MOST_REPLANS)
            )
        self.job = Job(planned, partial(_steps, planned, self.report.changes(planned), iterations))

    def finished(self, present: Planned | None) -> Planned | None:
        """The new version, once. A replan of any other plan than `present` is dropped, and the form stays."""
        job = self.job
        if job and job.request != present:
            job.watch.stop()
            self.job = None
        elif job and not job.running and (version := job.answer()):
            self.job, self.view = None, "changes"
            self.report = replace(Report(), at=self.report.at, answers=self.report.answers, datum=self.report.datum)
            return version
        return None


def _steps(planned: Planned, changes: Changes, iterations: int | None, watch: Watch) -> Steps[Planned]:
    if not wait_for_engine(watch):
        return
    asked, before = planned.request, planned.own_result
    made = replan(
        before,
        changes,
        objective=asked.objective,
        seed=asked.seed,
        iterations=iterations,
        threads=hosting().threads,
        watch=watch,
    )
    version = planned.replanned(made.after, changes.at_min, event_lines(changes), made.alerts, made.reworked)
    yield lambda: version
