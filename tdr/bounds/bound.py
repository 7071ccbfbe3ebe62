"""A lower bound, and how far a result is from it."""

from dataclasses import dataclass

from tdr.evaluate import Result
from tdr.model import TOLERANCE, Objective, objective_value

LARGEST_USEFUL_GAP = 0.15  # a wider gap says more about the bound than about the plan


@dataclass(frozen=True)
class Bound:
    """No legal plan that serves everyone is below any of these."""

    time_h: float
    cost: float
    cost_x_time: float = 0.0  # above the product of the two where the fastest way cannot also be the cheapest

    def value(self, objective: Objective) -> float:
        floor = objective_value(objective, self.time_h, self.cost)
        return max(floor, self.cost_x_time) if objective == "balanced" else floor

    def gap(self, result: Result, objective: Objective) -> float | None:
        """The share by which the result may be above the best possible: 0.02 is "within 2%".

        None if the result is not complete, or if the gap is above LARGEST_USEFUL_GAP.
        """
        if not result.complete:
            return None
        floor, reached = self.value(objective), objective_value(objective, result.time_h, result.cost)
        if reached <= floor + TOLERANCE:
            return 0.0
        return reached / floor - 1 if reached <= floor * (1 + LARGEST_USEFUL_GAP) else None
