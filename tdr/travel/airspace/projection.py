"""A plane in km on which a drone's straight flight is a straight line."""

import math
from dataclasses import dataclass

import numpy as np

from tdr.model import Point
from tdr.model.settings import TruckSettings
from tdr.travel.base import Floats
from tdr.travel.flat import EARTH_RADIUS_KM, east_of
from tdr.travel.straight import StraightTravel

# A great circle and a straight line in degrees part by less than this over one `step_km`.
SAG_KM = 1e-4
KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
straight_km = {geographic: StraightTravel(TruckSettings(), geographic).fly_km for geographic in (False, True)}


def step_km(latitude: float) -> float:
    return math.sqrt(6 * EARTH_RADIUS_KM * SAG_KM / math.tan(math.radians(min(max(abs(latitude), 20), 89))))


@dataclass(frozen=True)
class Projection:
    """On the globe, the gnomonic projection, which draws every great circle straight. On a plane it only shifts."""

    centre: Point
    geographic: bool

    def km_from_centre(self, points: Floats) -> Floats:
        return straight_km[self.geographic](np.array(self.centre), points)

    def radius(self, km: float) -> float:
        """Returns how far from the centre a point that many km away is drawn."""
        return EARTH_RADIUS_KM * math.tan(km / EARTH_RADIUS_KM) if self.geographic else km

    def stretch(self, radius: float) -> float:
        """Returns the most that a length is magnified within that radius. None is ever shrunk."""
        return 1 + (radius / EARTH_RADIUS_KM) ** 2 if self.geographic else 1.0

    def to_km(self, points: Floats) -> Floats:
        if not self.geographic:
            return points - self.centre
        sin, cos = self._tilt()
        east, north = np.radians(points[:, 0] - self.centre[0]), np.radians(points[:, 1])
        x, y, z = np.cos(north) * np.sin(east), np.cos(north) * np.cos(east), np.sin(north)
        return np.column_stack([x, cos * z - sin * y]) * (EARTH_RADIUS_KM / (sin * z + cos * y))[:, None]

    def from_km(self, points_km: Floats) -> Floats:
        if not self.geographic:
            return points_km + self.centre
        sin, cos = self._tilt()
        x, up = points_km.T / EARTH_RADIUS_KM
        y, z = cos - sin * up, sin + cos * up
        longitudes = east_of(np.degrees(np.arctan2(x, y)), -self.centre[0])
        return np.column_stack([longitudes, np.degrees(np.arctan2(z, np.hypot(x, y)))])

    def _tilt(self) -> tuple[float, float]:
        return math.sin(math.radians(self.centre[1])), math.cos(math.radians(self.centre[1]))


def projection_for(points: Floats, geographic: bool) -> tuple[Projection, float]:
    """Returns a projection about the points, and the km that hold them, rounded so that small edits keep both."""
    if geographic:
        points = np.column_stack([points[0, 0] + east_of(points[:, 0], points[0, 0]), points[:, 1]])
    x, y = np.round((points.min(axis=0) + points.max(axis=0)) / 2, 2 if geographic else 0).tolist()
    projection = Projection((x, y), geographic)
    return projection, math.ceil(projection.km_from_centre(points).max() * 1.05 + 1)
