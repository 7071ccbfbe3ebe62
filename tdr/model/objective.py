"""What makes one plan better than another."""

from typing import Literal, get_args

Objective = Literal["balanced", "cost", "time"]
OBJECTIVES: tuple[Objective, ...] = get_args(Objective)


def objective_value(objective: Objective, time_h: float, cost: float) -> float:
    return {"balanced": cost * time_h, "cost": cost, "time": time_h}[objective]


def rank(objective: Objective, time_h: float, cost: float) -> tuple[float, float]:
    """A sort key, least first. It is rounded so that float noise does not hide a tie from the tie-break."""
    return round(objective_value(objective, time_h, cost), 8), round(time_h if objective == "cost" else cost, 8)
