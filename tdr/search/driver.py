"""Runs the rounds of a search on all threads, and keeps the best plan."""

import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from tdr.evaluate import Result, evaluate
from tdr.model import Objective, Place, Places, Plan
from tdr.problem import Problem
from tdr.search.budget import Budget
from tdr.search.coding import links_of, plan_of
from tdr.search.first_plan import complete
from tdr.search.instance import Instance, instance_of
from tdr.search.schedule import TYPICAL_TRIALS_PER_S, Round, rounds_for
from tdr.search.unserved import why_unserved
from tdr.search.walker import Found, Walker
from tdr.search.watch import Watch

BATCH_TRIALS = 256  # between two looks at the clock
REPORT_S = 0.1


@cache
def prepare() -> None:
    """Loads the compiled kernels, or compiles them."""
    places = Places((Place("depot", "depot", 0, 0), Place("customer", "customer", 1, 0)))
    walker = Walker(instance_of(Problem(places).changed({"drone.count": 0}), "cost"))
    walker.load(walker.empty_links(), seed=0)


def search(
    problem: Problem,
    objective: Objective,
    budget: Budget,
    seed: int,
    watch: Watch,
    start: Plan | None = None,
    pinned: Collection[str] = (),
    judge: Callable[[Plan], Result] | None = None,
) -> Result:
    """The best plan found. `pinned` customers stay on the truck or the sortie that they have in `start`.

    `judge` turns a plan into the result that the caller wants to see, in `watch` too. By default it evaluates it.
    """
    watch.report(0.0, preparing=True)
    prepare()
    watch.report(0.0)
    began_s = time.monotonic()
    instance = instance_of(problem, objective, start.sites if start else (), pinned if start else ())
    best = _Best(instance, objective, watch, judge or partial(evaluate, problem))
    _Runs(instance, objective, budget, seed, watch, best, began_s).make_all(start)
    watch.report(1.0)
    return best.result()


class _Best:
    """The best plan that any run has reported. It is decoded only when someone looks."""

    def __init__(self, instance: Instance, objective: Objective, watch: Watch, judge: Callable[[Plan], Result]) -> None:
        self._instance, self._objective, self._watch, self._judge = instance, objective, watch, judge
        self._lock = threading.Lock()
        self._found: Found
        self._rank: tuple[float, ...] | None = None
        self._decoded: tuple[Found, Result] | None = None

    def offer(self, found: Found, run: tuple[int, int]) -> None:
        """The run's number breaks ties, so that the threads' timing cannot."""
        rank = (*found.rank(self._objective), *run)
        with self._lock:
            if self._rank is None or rank <= self._rank:
                self._found, self._rank = found, rank
        self._watch.report(0.0, self.result)

    def result(self) -> Result:
        found, decoded = self._found, self._decoded
        if decoded is None or not decoded[0].same_plan(found):
            plan, problem = plan_of(Walker(self._instance), found), self._instance.problem
            served = {stop.at for route in plan.routes for stop in route.stops}
            served.update(name for sortie in plan.sorties for name in sortie.customers)
            unserved = {
                each.id: why_unserved(problem, each) for each in self._instance.customers if each.id not in served
            }
            decoded = self._decoded = found, self._judge(replace(plan, unserved=unserved))
        return decoded[1]


@dataclass
class _Runs:
    instance: Instance
    objective: Objective
    budget: Budget
    seed: int
    watch: Watch
    best: _Best
    began_s: float

    def make_all(self, start: Plan | None) -> None:
        budget, customers = self.budget, len(self.instance.customers)
        trials = budget.iterations or TYPICAL_TRIALS_PER_S * budget.seconds * budget.threads
        walkers = [Walker(self.instance) for _ in range(budget.threads)]
        given = links_of(walkers[0], start) if start else None
        found: list[Found] = []
        done = 0.0
        with ThreadPoolExecutor(budget.threads, thread_name_prefix="tdr-search") as pool:
            try:
                for number, round_ in enumerate(rounds_for(customers, trials, budget.threads)):
                    parents = [each.links for each in found[: round_.parents]] or [given]
                    work = partial(self._make_runs, walkers, round_, number, parents, done)
                    found += [each for made in pool.map(work, range(budget.threads)) for each in made]
                    found = sorted({each.rank(self.objective): each for each in found}.values(), key=self._rank)
                    done += round_.share
            except BaseException:  # Ctrl-C too: the threads must end before the pool can
                self.watch.stop()
                raise

    def _rank(self, found: Found) -> tuple[float, ...]:
        return found.rank(self.objective)

    def _make_runs(
        self, walkers: list[Walker], round_: Round, number: int, parents: list, done: float, thread: int
    ) -> list[Found]:
        walker, each_share, found = walkers[thread], round_.share * len(walkers) / round_.runs, []
        for turn, run in enumerate(range(thread, round_.runs, len(walkers))):
            stretch = done + turn * each_share, done + (turn + 1) * each_share
            if (number or turn) and (self.watch.stopped or self._share_of_time() >= stretch[1]):
                continue
            rng = np.random.default_rng([self.seed, number, run])
            parent = parents[run % len(parents)]
            # Where there are runs to spare, some ignore the given plan, in case it is of a poor kind.
            if number == 0 and turn % 2 and not self.instance.places["pinned"].any():
                parent = None
            walker.load(walker.empty_links() if parent is None else parent, int(rng.integers(2**62)))
            complete(walker, rng)
            hot = round_.hot if parent is None or number else round_.hot / 3
            found.append(self._anneal(walker, (number, run), stretch, hot, round_.cold))
        return found

    def _share_of_time(self) -> float:
        return 0.0 if self.budget.iterations else (time.monotonic() - self.began_s) / self.budget.seconds

    def _anneal(
        self, walker: Walker, run: tuple[int, int], stretch: tuple[float, float], hot: float, cold: float
    ) -> Found:
        """Cools from `hot` to `cold` over this stretch of the budget."""
        iterations, first, last = self.budget.iterations, *stretch
        trials = round(iterations * (last - first) / self.budget.threads) if iterations else 0
        first = first if iterations else min(self._share_of_time(), last)
        made, reported_s = 0, -np.inf
        while True:
            share = first + (last - first) * made / max(trials, 1) if iterations else self._share_of_time()
            over = self.watch.stopped or (made >= trials if iterations else share >= last)
            if over or time.monotonic() - reported_s > REPORT_S:
                found, reported_s = walker.best(), time.monotonic()
                self.best.offer(found, run)
                self.watch.report(share)
                if over:
                    return found
            batch = min(BATCH_TRIALS, trials - made) if iterations else BATCH_TRIALS
            walker.anneal(batch, hot * (cold / hot) ** ((share - first) / (last - first)))
            made += batch
