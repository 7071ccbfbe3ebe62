"""A plan: who does what, in which order. It holds no times or costs: `evaluate` works those out."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from tdr.model.places import Place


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


@dataclass(frozen=True)
class Sortie:
    id: str
    customers: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    routes: tuple[Route, ...]
    sorties: tuple[Sortie, ...] = ()
    sites: tuple[Place, ...] = ()  # parking sites that are not in the table
    unserved: Mapping[str, str] = field(default_factory=dict, hash=False)  # the reason, by customer
    method: str | None = None  # the solver that made it
    notes: tuple[str, ...] = ()  # what that solver has to tell the planner
    truck_reasons: Mapping[str, str] = field(default_factory=dict, hash=False)  # why it kept a customer on the truck
