"""Stage 2, the truck's tour (sections 1.2.2 and 2.1): the least distance H1, under equations 1 to 3."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from tdr.evaluate.access import finite
from tdr.model import Place
from tdr.paper.heuristic_tour import heuristic_order
from tdr.problem import Problem
from tdr.travel import Floats, points_of

MOST_ENUMERATED = 7  # stops besides the depot: 5,040 orders
MOST_EXACT = 15  # 32,768 subsets
KICKS = 500  # few, because most of this method's day is spent on drones


def shortest_tour(problem: Problem, stops: Sequence[Place], seed: int) -> tuple[Place, ...]:
    """Finds a tour from the depot through the stops and back. It is proven shortest for up to MOST_EXACT stops."""
    places = [problem.places.depot, *stops]
    points = points_of(places)

    def legs_km(origins: Floats, targets: Floats) -> Floats:
        km = problem.travel.drive(origins, targets)[0]
        return km if problem.roads is None else finite(km)

    if len(stops) > MOST_EXACT:
        order = heuristic_order(points, legs_km, KICKS, seed)
    else:
        km = legs_km(points[:, None], points[None])
        order = by_enumeration(km) if len(stops) <= MOST_ENUMERATED else by_dynamic_programming(km)
    return tuple(places[index] for index in order)


def by_enumeration(km: Floats) -> list[int]:
    """The paper's way: try every order. Place 0 is first and last."""
    orders = np.array([(0, *order, 0) for order in permutations(range(1, len(km)))])
    return orders[km[orders[:, :-1], orders[:, 1:]].sum(axis=1).argmin()].tolist()


def by_dynamic_programming(km: Floats) -> list[int]:
    """Held and Karp's way to an equally short tour, in 2^n steps instead of n!."""
    count, between = len(km) - 1, km[1:, 1:]
    subsets = np.arange(1 << count)
    sizes = np.bitwise_count(subsets)
    # best[subset, last] is the shortest path from place 0 through the subset that ends at `last`.
    best = np.full((len(subsets), count), np.inf)
    best[1 << np.arange(count), np.arange(count)] = km[0, 1:]
    for size in range(2, count + 1):
        layer = subsets[sizes == size]
        for last in range(count):
            ending = layer[(layer >> last) & 1 == 1]
            best[ending, last] = (best[ending ^ (1 << last)] + between[:, last]).min(axis=1)
    backwards, subset = [0], len(subsets) - 1
    for _ in range(count):
        last = int((best[subset] + km[1:, backwards[-1]]).argmin())
        backwards.append(last + 1)
        subset ^= 1 << last
    return [0, *reversed(backwards)]
