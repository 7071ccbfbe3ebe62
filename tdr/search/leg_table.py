"""Sites and legs for a search on roads or round zones. They are slow to work out, so the latest are remembered."""

import threading
from collections.abc import Callable, Hashable

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import NDArray

from tdr.evaluate.access import finite, hosting
from tdr.model.features import BASIC_FEATURES
from tdr.problem import Problem
from tdr.search.kernels import layout
from tdr.travel import Floats

MOST_BYTES, MOST_ARRAYS = 320_000_000, 24  # the two largest tables fit, and those of the truck alone beside them
KEYS_KNOW = BASIC_FEATURES  # any other feature might change a leg without changing its key


def added_sites(problem: Problem, listed: Floats, most: int) -> Floats:
    """Lists the sites that the search may add: only where a truck can stop and a drone may launch."""
    key = "sites", _driving_key(problem), _flying_key(problem), listed.tobytes(), most
    return _remembered(problem, key, lambda: hosting(problem.travel, problem.travel.sites(listed, most)))


def leg_table(problem: Problem, points: Floats, flies: bool) -> NDArray[np.void]:
    """Tabulates all legs. An impossible one is NO_WAY long, because the kernels subtract legs and allow no NaN."""
    travel, ends, where = problem.travel, (points[:, None], points[None]), points.tobytes()
    legs, key = np.zeros((len(points), len(points)), layout.LEG), (_driving_key(problem), where)
    legs["drive_min"] = _remembered(problem, key, lambda: finite(travel.drive(*ends)[1]))
    if flies:
        legs["fly_km"] = _remembered(problem, (_flying_key(problem), where), lambda: finite(travel.fly_km(*ends)))
    return legs


def _driving_key(problem: Problem) -> Hashable:
    """All that a drive depends on. Roads go by identity: two crops of one file are equal, but route differently."""
    (truck,), places = (each.figures for each in problem.fleet), problem.places
    return id(problem.roads), truck.speed_kmh, truck.metric, truck.detour, places.geographic, places.depot.point


def _flying_key(problem: Problem) -> Hashable:
    return problem.avoided_zones, *(each.drone.margin_m for each in problem.fleet), problem.places.geographic


def _remembered(problem: Problem, key: Hashable, make: Callable[[], Floats]) -> Floats:
    slow = problem.roads is not None or problem.avoided_zones
    return _entry(key, make, problem.roads)[0] if slow and problem.features <= KEYS_KNOW else make()


@cached(
    LRUCache(MOST_BYTES, getsizeof=lambda entry: max(entry[0].nbytes, MOST_BYTES // MOST_ARRAYS)),
    key=lambda key, *_: key,
    lock=threading.Lock(),
)
def _entry(_key: Hashable, make: Callable[[], Floats], roads: object) -> tuple[Floats, object]:
    return make(), roads  # held, so that no other roads get its id
