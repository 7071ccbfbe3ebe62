"""What the built-in router's tests share."""

import numpy as np
import pytest

from tdr.formats.roads.road_file import read_roads
from tdr.model.settings import TruckSettings
from tests.travel.roads.networks import at, places_at, write_network


class WithOwnCache:
    @pytest.fixture(autouse=True)
    def _temporary_cache(self, tmp_path, monkeypatch):
        self.folder = tmp_path
        monkeypatch.setenv("TDR_CACHE_DIR", str(tmp_path / "cache"))

    def file(self, ways, name="roads.osm.pbf", **rest):
        return write_network(self.folder / name, ways, **rest)

    def driving(self, ways, depot=(0.5, 0), speed_kmh=200, **rest):
        places = places_at(depot, depot)
        return read_roads(self.file(ways, **rest), places).driving(TruckSettings(speed_kmh=speed_kmh), places)


def points(*points_km):
    return np.array([at(*point) for point in points_km])


def leg(driving, origin, target):
    """(km, minutes)"""
    return tuple(float(amount[0]) for amount in driving.drive(points(origin), points(target)))


def about(expected):
    return pytest.approx(expected, abs=2e-3)
