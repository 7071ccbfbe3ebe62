"""A local plane in km, for clustering and for spacing points. Distances that count come from `Travel`."""

import numpy as np

from tdr.travel.base import Floats

EARTH_RADIUS_KM = 6371.0088


def east_of(longitudes: Floats, origin: Floats | float) -> Floats:
    """Returns degrees east of the origin by the shorter way, so that the date line is no edge."""
    return (longitudes - origin + 180) % 360 - 180


def on_globe_km(points: Floats) -> Floats:
    """Returns x, y and z in km from the Earth's centre. A short chord is as long as its arc, and nothing distorts."""
    lon, lat = np.radians(points).T
    return EARTH_RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


class FlatMap:
    """An equirectangular projection about the given points. On a plane it changes nothing."""

    def __init__(self, points: Floats, geographic: bool) -> None:
        self._geographic = geographic
        self._longitude = float(points[0, 0])
        shrink = max(np.cos(np.radians(points[:, 1].mean())), 1e-6)
        self._km_per_degree = np.radians(EARTH_RADIUS_KM) * np.array([shrink, 1.0])

    def to_km(self, points: Floats) -> Floats:
        if not self._geographic:
            return points
        return np.column_stack([east_of(points[:, 0], self._longitude), points[:, 1]]) * self._km_per_degree

    def from_km(self, points_km: Floats) -> Floats:
        if not self._geographic:
            return points_km
        degrees = points_km / self._km_per_degree
        return np.column_stack([east_of(degrees[:, 0], -self._longitude), degrees[:, 1].clip(-90, 90)])
