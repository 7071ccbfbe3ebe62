"""A network made ready for routing, whatever the truck's speed: its turns, and the roads that each depot reaches."""

from functools import cached_property

import numpy as np

from tdr.model import Point
from tdr.travel.base import Floats
from tdr.travel.roads.base import FARTHEST_FROM_ROAD_KM
from tdr.travel.roads.batch_cache import Memory
from tdr.travel.roads.osm.network import Network, in_space, spans
from tdr.travel.roads.osm.stopping_points import StoppingPoints, projected
from tdr.travel.roads.osm.turns import turns_of

STUB_SHARE = 0.2  # a part with less road than this share of another near the depot is a stub


class Layout:
    def __init__(self, network: Network) -> None:
        self.network, self.turns = network, turns_of(network)
        parts, edges = self.turns.strong_parts(), self.turns.arcs // 2
        usable = (parts >= 0) & (network.may_stop[edges] > 0)
        self._parts, self._edges = parts[usable], edges[usable]
        self._homes: Memory[tuple[int, float]] = Memory(64)
        self._stopping_points: Memory[StoppingPoints] = Memory(2)

    def home(self, depot: Point) -> tuple[int, float]:
        """The depot's strongly connected part, and how many km away it is."""
        return self._homes.made(depot, lambda: self._home(depot))

    def stopping_points(self, part: int) -> StoppingPoints:
        return self._stopping_points.made(
            part, lambda: StoppingPoints(self.network, np.unique(self._edges[self._parts == part]))
        )

    @cached_property
    def _parts_km(self) -> Floats:
        return np.bincount(self._parts, self.network.lengths_km[self._edges]).astype(float)

    def _home(self, depot: Point) -> tuple[int, float]:
        if not len(self._edges):
            return -1, np.inf
        network = self.network
        _, stretches = spans(network.starts[:-1], network.sizes - 1)
        to_stretch_km, _ = projected(network, in_space(np.array([depot])), stretches)
        gaps_km = np.minimum.reduceat(to_stretch_km, network.starts[:-1] - np.arange(len(network.sizes)))[self._edges]
        near = gaps_km <= FARTHEST_FROM_ROAD_KM
        if near.any():
            sizes_km = self._parts_km[self._parts]
            gaps_km = np.where(sizes_km >= STUB_SHARE * sizes_km[near].max(), gaps_km, np.inf)
        best = gaps_km.argmin()
        return int(self._parts[best]), float(gaps_km[best])
