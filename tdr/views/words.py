"""Figures with their units, and the names of things."""

import math
import re
from collections.abc import Mapping, Sequence

from tdr.evaluate import Result
from tdr.model import Objective, Place, format_clock
from tdr.problem import Problem
from tdr.studies.fairness import freedoms

CURRENCY = "yuan"
OBJECTIVE_NAMES: Mapping[Objective, str] = {"balanced": "Time and cost", "cost": "Cost", "time": "Time"}
METHOD_NAMES: Mapping[str, str] = {"joint": "Joint search", "paper": "The paper's method", "truck": "Truck alone"}


def hours(time_h: float) -> str:
    return f"{time_h:,.2f} h"


def money(cost: float) -> str:
    return f"{cost:,.1f} {CURRENCY}"


def counted(number: int, one: str, many: str) -> str:
    return f"{number:,} {one if number == 1 else many}"


def clock(result: Result, time_min: float) -> str:
    """The time of day, from minutes after the settings' start."""
    return format_clock(result.problem.settings.truck.start_min + time_min)


def sortie_list(ids: Sequence[str]) -> str:
    """In the given order, with three or more that count up written as "S1 to S3"."""
    runs: list[list[str]] = []
    for name in ids:
        last = re.fullmatch(r"S([0-9]{1,9})", runs[-1][-1]) if runs else None
        if last and name == f"S{int(last[1]) + 1}":
            runs[-1].append(name)
        else:
            runs.append([name])
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def parcels(customer: Place) -> str:
    loads = (("Delivery", customer.delivery_kg), ("Pickup", customer.pickup_kg))
    return ", ".join(f"{name} {kg:g} kg" for name, kg in loads if kg) or "No parcel"


def gap_sentence(gap: float, objective: Objective) -> str:
    """The share is rounded up, so that the claim stays true."""
    measure = {"balanced": "cost × time", "cost": "cost", "time": "time"}[objective]
    if gap == 0:
        return f"No plan has a lower {measure}."
    return f"Within {math.ceil(1000 * gap) / 10:g}% of the least possible {measure}."


def rules_sentence(problem: Problem) -> str:
    """Where the rules of the joint search, which has this problem, differ from those of the paper's method."""
    if differences := freedoms(problem):
        return f"The rules differ: only the joint search may {', or '.join(differences)}."
    return "Both methods keep the paper's rules."


def flaw(result: Result) -> str | None:
    """What keeps a plan from being used as it is, in a few words."""
    if not result.legal:
        return counted(len(result.broken), "broken rule", "broken rules")
    if result.plan.unserved:
        return counted(len(result.plan.unserved), "customer unserved", "customers unserved")
    return None
