"""Floors on the shortest tour through some places, and the shortest tree that joins them. Place 0 is the depot."""

import numpy as np

from tdr.travel import Floats, StraightTravel
from tdr.travel.flat import on_globe_km

MOST_EXACT = 13  # places besides the depot: 8,192 subsets
MOST_ROUNDS = 120
MOST_TREE_EDGES = 30_000  # over all rounds, so that a large table gets fewer of them


def tour_floor(lengths: Floats) -> float:
    """A floor on the shortest tour. For up to MOST_EXACT places besides the depot, it is that tour's length."""
    if len(lengths) <= MOST_EXACT + 1:
        return float(subset_tours(lengths)[-1])
    return _held_karp_floor(np.minimum(lengths, lengths.T))


def subset_tours(lengths: Floats) -> Floats:
    """The shortest tour through the depot and each subset of the other places. The last is through them all."""
    count = len(lengths) - 1
    subsets = np.arange(1 << count)
    sizes = np.bitwise_count(subsets)
    paths = np.full((len(subsets), count), np.inf)  # from the depot through a subset, by its last place
    paths[1 << np.arange(count), np.arange(count)] = lengths[0, 1:]
    for size in range(2, count + 1):
        layer = subsets[sizes == size]
        for last in range(count):
            ending = layer[layer & (1 << last) > 0]
            paths[ending, last] = (paths[ending ^ (1 << last)] + lengths[1:, last + 1]).min(axis=1)
    tours = (paths + lengths[1:, 0]).min(axis=1, initial=np.inf)
    tours[0] = 0.0
    return tours


def _held_karp_floor(lengths: Floats) -> float:
    """Held and Karp's floor: tolls on the places push the shortest 1-tree towards two edges at each, as in a tour.

    Every tour pays each toll twice, so any tolls give a floor, and stopping early only weakens it.
    """
    rounds = min(MOST_ROUNDS, MOST_TREE_EDGES // len(lengths))
    tolls, direction, best = np.zeros(len(lengths)), np.zeros(len(lengths)), 0.0
    for share_of_edge in np.geomspace(0.3, 0.004, rounds):
        length, degrees = _one_tree(lengths + tolls + tolls[:, None])
        best = max(best, length - 2 * float(tolls.sum()))
        if (degrees == 2).all():
            break
        direction = 0.6 * (degrees - 2) + 0.4 * direction  # the memory damps zigzags
        tolls += share_of_edge * best / len(lengths) * direction
    return best


def _one_tree(lengths: Floats) -> tuple[float, Floats]:
    """The length and degrees of Prim's tree over all but place 0, plus the two shortest edges of place 0."""
    count = len(lengths)
    ends = 1 + np.argpartition(lengths[0, 1:], 1)[:2]
    barred = np.zeros(count)  # infinite for a place that is in the tree
    barred[0] = np.inf
    nearest, parents, newest = np.full(count, np.inf), np.zeros(count, dtype=int), 1
    for _ in range(count - 2):
        barred[newest] = nearest[newest] = np.inf
        offered = lengths[newest] + barred
        parents[offered < nearest] = newest
        np.minimum(nearest, offered, out=nearest)
        newest = int(nearest.argmin())
    origins, targets = np.r_[0, 0, parents[2:]], np.r_[ends, 2:count]
    return float(lengths[origins, targets].sum()), np.bincount(np.r_[origins, targets]).astype(float)


def tree_edges_km(travel: StraightTravel, points: Floats) -> Floats:
    """The edges of the shortest spanning tree, shortest first. No j edges without a cycle are shorter than the first j.

    Prim's method, without a table of distances: its memory grows only with the number of points.
    """
    axes = (on_globe_km(points) if travel.geographic else points).T.copy()  # chords rank as great circles do
    outside = np.arange(len(points))  # the first `left` entries, here and below, are the points not yet in the tree
    nearest, parents = np.full(len(points), np.inf), np.zeros(len(points), dtype=int)
    newest = 0
    for left in range(len(points) - 1, 0, -1):
        for column in (outside, nearest, parents, *axes):
            column[newest], column[left] = column[left], column[newest]
        squares = np.square(axes[0, :left] - axes[0, left])
        for axis in axes[1:]:
            squares += np.square(axis[:left] - axis[left])
        closer = np.flatnonzero(squares < nearest[:left])
        nearest[closer], parents[closer] = squares[closer], outside[left]
        newest = int(nearest[:left].argmin())
    return np.sort(travel.fly_km(points[outside[:-1]], points[parents[:-1]]))
