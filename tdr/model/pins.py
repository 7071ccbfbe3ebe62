"""A planner's choices in a plan, which a search must keep."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Pins:
    """Sets of the ids of places. A sortie with a pinned customer keeps its id, and its other customers that fit."""

    customers: frozenset[str] = frozenset()  # each stays on its truck, which keeps its number, or in its sortie
    landings: frozenset[str] = frozenset()  # customers that stay in their sortie, which lands where it does
    stops: frozenset[str] = frozenset()  # these stay on their truck, and keep their order

    def __bool__(self) -> bool:
        return bool(self.ids)

    def __or__(self, other: "Pins") -> "Pins":
        return Pins(self.customers | other.customers, self.landings | other.landings, self.stops | other.stops)

    @property
    def ids(self) -> frozenset[str]:
        return self.customers | self.landings | self.stops

    def without(self, ids: frozenset[str] | set[str]) -> "Pins":
        return Pins(self.customers - ids, self.landings - ids, self.stops - ids)
