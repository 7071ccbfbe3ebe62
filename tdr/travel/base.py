"""What solvers and `evaluate` may know about travel."""

from collections.abc import Iterable
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from tdr.model import Place, Point

Floats = NDArray[np.float64]


def points_of(places: Iterable[Place]) -> Floats:
    """Shape (n, 2)."""
    return np.array([place.point for place in places], dtype=float).reshape(-1, 2)


class Travel(Protocol):
    """Neither symmetry nor the triangle inequality is promised.

    Origins and targets are arrays of points that broadcast: two of shape (n, 2) give the n legs between their
    rows, and `points[:, None]` with `points[None]` gives the whole table.
    """

    def drive(self, origins: Floats, targets: Floats) -> tuple[Floats, Floats]:
        """The truck's (km, minutes)."""

    def fly_km(self, origins: Floats, targets: Floats) -> Floats: ...

    def sites(self, listed: Floats, most: int) -> Floats:
        """Points where a solver may add a stop: at least 100 m from each other and from the listed ones."""

    def drive_path(self, origin: Point, target: Point) -> list[Point]:
        """The line to draw, both ends included."""

    def fly_path(self, origin: Point, target: Point) -> list[Point]: ...
