"""The part of a road file that a table needs."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdr.travel.base import Floats
from tdr.travel.flat import EARTH_RADIUS_KM

LEAST_MARGIN_KM = 15.0  # room for the way round by the next bridge


class Box(NamedTuple):
    """A bounding box, in degrees."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: Floats) -> "Box":
        return cls(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @property
    def corners(self) -> Floats:
        return np.array(self).reshape(2, 2)

    def widened(self, km: float) -> "Box":
        up = math.degrees(km / EARTH_RADIUS_KM)
        across = up / max(math.cos(math.radians(max(abs(self.south), abs(self.north)))), 0.01)
        west, south, east, north = self
        return Box(max(west - across, -180), max(south - up, -90), min(east + across, 180), min(north + up, 90))

    def holds(self, points: Floats) -> NDArray[np.bool_]:
        low, high = self.corners
        return ((low <= points) & (points <= high)).all(axis=1)


def area_for(points: Floats) -> Box:
    """Returns the area to crop, rounded outwards to 0.1°, so that tables of one district share a cached network."""
    box = Box.around(points)
    across = (box.east - box.west) * math.cos(math.radians(box.south))
    side_km = math.radians(max(across, box.north - box.south)) * EARTH_RADIUS_KM
    low, high = box.widened(max(LEAST_MARGIN_KM, side_km / 4)).corners * 10
    return Box.around(np.array([np.floor(low), np.ceil(high)]) / 10)
