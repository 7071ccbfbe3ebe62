"""A plan: who does what, in which order. It holds no times or costs: `evaluate` works those out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import Literal

from tdr.model.places import Place

NOISE_MIN = 1e-7  # what starts at the very time of a replan has not started


@dataclass(frozen=True)
class Action:
    do: Literal["serve", "launch", "recover"]
    sortie: str | None = None
    not_before_min: float | None = None  # after the settings' start


@dataclass(frozen=True)
class Stop:
    at: str
    actions: tuple[Action, ...] = ()
    not_before_min: float | None = None  # on a route's first stop: when the route begins


@dataclass(frozen=True)
class Route:
    stops: tuple[Stop, ...]
    cancelled_kg: float = 0.0  # parcels that ride along all day
    grounded_min: tuple[float, ...] = ()  # from each of these times on, one drone fewer can be launched
    grounded_drones: tuple[int | None, ...] = ()  # the number of each, where it was given
    dropped_kg: Mapping[str, float] = field(default_factory=dict, hash=False)  # by customer taken off: what rides along

    @property
    def grounded(self) -> list[tuple[float, int | None]]:
        return list(zip(self.grounded_min, chain(self.grounded_drones, repeat(None)), strict=False))


@dataclass(frozen=True)
class Sortie:
    id: str
    customers: tuple[str, ...]


@dataclass(frozen=True)
class Revision:
    """The replan that made a plan."""

    version: int  # the day's first plan is 1
    at_min: float  # after the settings' start
    cancelled: tuple[str, ...] = ()  # all day so far

    def follows(self, time_min: float) -> bool:
        """What started then is the past, which the replan could not change."""
        return time_min < self.at_min - NOISE_MIN


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    sorties: tuple[Sortie, ...] = ()
    sites: tuple[Place, ...] = ()  # parking sites that are not in the table
    unserved: Mapping[str, str] = field(default_factory=dict, hash=False)  # the reason, by customer
    method: str | None = None  # the solver that made it
    notes: tuple[str, ...] = ()  # what that solver has to tell the planner
    truck_reasons: Mapping[str, str] = field(default_factory=dict, hash=False)  # why it kept a customer on the truck
    revision: Revision | None = None
