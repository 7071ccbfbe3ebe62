"""The shortest straight lines that join a set of points."""

import numpy as np

from tdr.travel import Floats, StraightTravel


def tree_edges_km(travel: StraightTravel, points: Floats) -> Floats:
    """The edges of the shortest spanning tree, shortest first. No j edges without a cycle are shorter than the first j.

    Prim's method, without a table of distances: its memory grows only with the number of points.
    """
    axes = _on_unit_sphere(points) if travel.geographic else points.T.copy()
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


def _on_unit_sphere(points: Floats) -> Floats:
    """Chords rank as great circles do, and need no trigonometry for each pair."""
    longitudes, latitudes = np.radians(points.T)
    return np.array([np.cos(latitudes) * np.cos(longitudes), np.cos(latitudes) * np.sin(longitudes), np.sin(latitudes)])
