"""The steps to a comparison: the paper's method first, because it does not wait for the compiler."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from tdr.language import phrase
from tdr.model import InputError, Objective
from tdr.problem import Problem
from tdr.search.budget import Budget
from tdr.search.watch import Watch
from tdr.studies.compare import Comparison, Study
from tdr.ui.engine import wait_for_engine
from tdr.ui.jobs import Steps, wait_if_large

PAGE_KS: tuple[int, int] = (1, 6)  # the range that the page starts with: from 1, to show where K does matter
MOST_KS = 12  # in one comparison: each gets a map
FIRST_SEED = 1  # of a comparison. It is not the plan's own seed, which opening a run changes


@dataclass(frozen=True)
class CompareRequest:
    problem: Problem
    ks: range
    objective: Objective
    seeds: int
    paper_rules: bool


@dataclass(frozen=True)
class Compared:
    request: CompareRequest
    comparison: Comparison
    table_name: str


def compare_steps(asked: CompareRequest, table_name: str, budget: Budget, watch: Watch) -> Steps[Compared]:
    if len(asked.ks) > MOST_KS:
        raise InputError(
            phrase("That is {count} values of K. Compare at most {most} at a time.", count=len(asked.ks), most=MOST_KS)
        )

    def step(comparison: Comparison) -> Callable[[], Compared]:
        compared = Compared(asked, comparison, table_name)
        return lambda: compared

    study = Study(
        asked.problem,
        asked.ks,
        asked.objective,
        asked.seeds,
        FIRST_SEED,
        asked.paper_rules,
        seconds=None if budget.iterations else budget.seconds,
        iterations=budget.iterations,
        threads=budget.threads,
    )
    if not wait_if_large(watch, asked.problem):
        return
    by_paper = study.by_paper(watch)
    yield step(by_paper)
    if wait_for_engine(watch):
        yield from map(step, study.by_search(by_paper, watch))
    else:
        yield step(replace(by_paper, stopped=True))
