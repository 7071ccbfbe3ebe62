"""A whole batch: skips what is done, has the rest planned, and keeps each result as it comes."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from tdr.batch.folder import Folder
from tdr.batch.job import Outcome, Work, failure
from tdr.batch.recipe import Recipe
from tdr.batch.runs import Run
from tdr.batch.workers import Workers, outcomes_of
from tdr.model import InputError

Report = Callable[[Run, Outcome], None]


class Batch:
    def __init__(self, runs: Sequence[Run], recipe: Recipe, folder: Folder) -> None:
        self.runs, self._recipe, self._folder = runs, recipe, folder
        self.outcomes: dict[str, Outcome] = {}  # by the plan's name
        for run in runs:
            with suppress(InputError):  # an unreadable file is reported when its turn comes
                if outcome := folder.finished(run, recipe.fingerprint(run)):
                    self.outcomes[run.plan_name] = outcome

    @property
    def left(self) -> list[Run]:
        return [run for run in self.runs if run.plan_name not in self.outcomes]

    def carry_out(self, workers: Workers, report: Report) -> None:
        """Plans every run that is not yet done. Raises InputError if the workers are lost, and keeps what is done."""
        self._summarise_if_possible()
        for (run, fingerprint, warnings), made in outcomes_of(self._jobs(report), workers):
            outcome = replace(made, warnings=warnings, plan_text="")
            try:
                if made.plan_text:
                    self._folder.keep(run, fingerprint, made.plan_text, outcome)
            except InputError as error:
                outcome = failure(error)
            self._note(run, outcome, report)

    def summarise(self) -> None:
        self._folder.summarise(self.runs, self.outcomes)

    def _jobs(self, report: Report) -> Iterator[tuple[tuple[Run, str, str], Work]]:
        for run in self.left:
            try:
                fingerprint = self._recipe.fingerprint(run)  # afresh: the file may have changed since the start
                job, warnings = self._recipe.job_for(run)
            except Exception as error:  # a bad file stops nothing else
                self._note(run, failure(error), report)
            else:
                yield (run, fingerprint, warnings), job

    def _note(self, run: Run, outcome: Outcome, report: Report) -> None:
        self.outcomes[run.plan_name] = outcome
        self._summarise_if_possible()
        report(run, outcome)

    def _summarise_if_possible(self) -> None:
        with suppress(InputError):  # Excel locks a file while it shows it
            self.summarise()
