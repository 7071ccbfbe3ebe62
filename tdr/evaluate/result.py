"""A plan with all that follows from it."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from functools import cached_property

from tdr.evaluate.reasons import truck_reasons
from tdr.evaluate.records import Actor, BrokenRule, CostItems, RouteResult, SortieResult, Span, TimeItems
from tdr.model import Objective, Plan, rank
from tdr.problem import Problem


@dataclass(frozen=True, repr=False)
class Result:
    problem: Problem
    plan: Plan
    routes: tuple[RouteResult, ...]  # none if the plan is too malformed to be timed
    broken: tuple[BrokenRule, ...]
    time_items: TimeItems
    cost_items: CostItems

    def __repr__(self) -> str:
        return (
            f"Result(time_h={self.time_h:.4f}, cost={self.cost:.3f}, "
            f"broken={len(self.broken)}, unserved={len(self.plan.unserved)})"
        )

    @property
    def time_h(self) -> float:
        return max((route.end_min for route in self.routes), default=0.0) / 60

    @property
    def cost(self) -> float:
        return sum(astuple(self.cost_items))

    @property
    def truck_km(self) -> float:
        return sum(route.km for route in self.routes)

    @property
    def drone_km(self) -> float:
        return sum(sortie.km for sortie in self.sorties)

    @property
    def legal(self) -> bool:
        return not self.broken

    @property
    def complete(self) -> bool:
        """Whether the plan is legal and serves everyone."""
        return self.legal and not self.plan.unserved

    def route(self, truck: int) -> RouteResult:
        """The route of the truck with this number."""
        return next(route for route in self.routes if route.truck == truck)

    @cached_property
    def services(self) -> Mapping[str, Span]:
        """For each customer that is served: when, and by whom."""
        return {span.at: span for route in self.routes for span in route.spans if span.activity == "serve"}

    @cached_property
    def sorties(self) -> tuple[SortieResult, ...]:
        return tuple(sortie for route in self.routes for sortie in route.sorties)

    @property
    def customers_flown(self) -> int:
        return sum(len(sortie.legs) - 1 for sortie in self.sorties)

    @cached_property
    def drone_timelines(self) -> Mapping[Actor, tuple[Span, ...]]:
        """Each drone's sorties, one after another. In the gaps it rides on its truck."""
        timelines: dict[Actor, tuple[Span, ...]] = {}
        for sortie in self.sorties:
            key = Actor(sortie.truck, sortie.drone)
            timelines[key] = timelines.get(key, ()) + sortie.timeline
        return dict(sorted(timelines.items()))

    @cached_property
    def truck_reasons(self) -> Mapping[str, str]:
        """For each customer that a truck serves: why no drone does."""
        return truck_reasons(self.problem, self.plan, self.routes)

    def rank(self, objective: Objective) -> tuple[float, ...]:
        """A sort key, best first: a legal plan, then more customers served, then the objective."""
        return not self.legal, len(self.plan.unserved), *rank(objective, self.time_h, self.cost)
