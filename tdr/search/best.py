"""The best plan that any run has reported. It is decoded only when someone looks."""

import threading
from collections.abc import Callable
from dataclasses import replace

from tdr.evaluate import Result
from tdr.model import Objective, Plan
from tdr.search.conversion import plan_of
from tdr.search.instance import Instance
from tdr.search.unserved import why_unserved
from tdr.search.walker import Found, Walker
from tdr.search.watch import Watch


class Best:
    def __init__(self, instance: Instance, objective: Objective, watch: Watch, judge: Callable[[Plan], Result]) -> None:
        self._instance, self._objective, self._watch, self._judge = instance, objective, watch, judge
        self._lock = threading.Lock()
        self.found: Found
        self._rank: tuple[float, ...] | None = None
        self._decoded: tuple[Found, Result] | None = None

    def offer(self, found: Found, run: tuple[int, int]) -> None:
        """The run's number breaks ties, so that the threads' timing cannot."""
        rank = (*found.rank(self._objective), *run)
        with self._lock:
            if self._rank is None or rank <= self._rank:
                self.found, self._rank = found, rank
        self._watch.report(0.0, self.result)

    def result(self) -> Result:
        found, decoded = self.found, self._decoded
        if decoded is None or not decoded[0].same_plan(found):
            plan, problem = plan_of(Walker(self._instance), found), self._instance.problem
            served = {stop.at for route in plan.routes for stop in route.stops}
            served.update(name for sortie in plan.sorties for name in sortie.customers)
            unserved = {
                each.id: why_unserved(problem, each) for each in self._instance.customers if each.id not in served
            }
            decoded = self._decoded = found, self._judge(replace(plan, unserved=unserved))
        return decoded[1]
