"""Sites and legs for a search on roads or round zones. They are slow to work out, so the latest are remembered."""

import threading
from collections.abc import Callable, Hashable

import numpy as np
from numpy.typing import NDArray

from tdr.evaluate.access import finite, hosting
from tdr.problem import Problem
from tdr.search.kernels import layout
from tdr.travel import Floats

MOST_BYTES, MOST_ARRAYS = 320_000_000, 24  # the two largest tables fit, and those of the truck alone beside them

_lock = threading.Lock()
_arrays: dict[Hashable, tuple[Floats, object]] = {}  # the one used last is last


def added_sites(problem: Problem, listed: Floats, most: int) -> Floats:
    """Only where a truck can stop and a drone may launch."""
    key = "sites", _ground(problem), _air(problem), listed.tobytes(), most
    return _remembered(problem, key, lambda: hosting(problem.travel, problem.travel.sites(listed, most)))


def leg_table(problem: Problem, points: Floats, flies: bool) -> NDArray[np.void]:
    """An impossible leg is NO_WAY long, because the kernels subtract legs and assume that nothing is NaN."""
    travel, ends, where = problem.travel, (points[:, None], points[None]), points.tobytes()
    legs = np.zeros((len(points), len(points)), layout.LEG)
    legs["drive_min"] = _remembered(problem, ("drive", _ground(problem), where), lambda: finite(travel.drive(*ends)[1]))
    if flies:
        legs["fly_km"] = _remembered(problem, ("fly", _air(problem), where), lambda: finite(travel.fly_km(*ends)))
    return legs


def _ground(problem: Problem) -> Hashable:
    """Roads go by identity: two crops of one file are equal, and may still route differently."""
    truck, places = problem.settings.truck, problem.places
    return id(problem.roads), truck.speed_kmh, truck.metric, truck.detour, places.geographic, places.depot.point


def _air(problem: Problem) -> Hashable:
    return problem.avoided_zones, problem.settings.drone.margin_m, problem.places.geographic


def _remembered(problem: Problem, key: Hashable, make: Callable[[], Floats]) -> Floats:
    if problem.roads is None and not problem.avoided_zones:
        return make()
    with _lock:
        known = _arrays.get(key)
    array = make() if known is None else known[0]
    with _lock:
        _arrays.pop(key, None)
        _arrays[key] = array, problem.roads  # held, so that no other roads get its id
        while len(_arrays) > MOST_ARRAYS or sum(each.nbytes for each, _ in _arrays.values()) > MOST_BYTES:
            del _arrays[next(iter(_arrays))]
    return array
