"""Roads from an OpenStreetMap file."""

from contextlib import suppress
from pathlib import Path
from threading import RLock
from typing import Any

import numpy as np

from tdr.language import phrase, sentences
from tdr.model import InputError, Places
from tdr.model.settings import TruckSettings
from tdr.travel.base import Driving, Floats, points_of
from tdr.travel.roads.base import FARTHEST_FROM_ROAD_KM
from tdr.travel.roads.batch_cache import Memory
from tdr.travel.roads.osm.area import LEAST_MARGIN_KM, Box, area_for
from tdr.travel.roads.osm.disk_cache import cached_path
from tdr.travel.roads.osm.driving import OsmDriving
from tdr.travel.roads.osm.graph import Layout
from tdr.travel.roads.osm.network import Network
from tdr.travel.roads.osm.serialize import pack, unpack
from tdr.travel.roads.osm.source import coverage, fingerprint_of, load_network, no_roads_near

MOST_PLACES = 3_000


class OsmRoads:
    """A `Roads`. Its cropped area grows when places move beyond it, as long as the file can still be found."""

    def __init__(self, network: Network, name: str, fingerprint: str, path: Path | None = None) -> None:
        self._network, self._name, self._fingerprint, self._path = network, name, fingerprint, path
        self._layouts: Memory[Layout] = Memory(1)
        self._drivings: Memory[OsmDriving] = Memory(3)
        self._lock = RLock()
        self._may_use_upload: bool | None = None  # None until there is one to try

    @classmethod
    def read(cls, path: Path, name: str, places: Places) -> "OsmRoads":
        """Raises OSError if the file cannot be opened."""
        _check_table(places)
        fingerprint = fingerprint_of(path)
        network = load_network(path, name, fingerprint, area_for(points_of(places.rows)))
        roads = cls(network, name, fingerprint, path.absolute())
        roads._home(places)
        return roads

    @classmethod
    def unpacked(cls, data: bytes) -> "OsmRoads":
        return cls(*unpack(data))

    def copy(self) -> "OsmRoads":
        """It shares what has been worked out for the present crop, but neither grows with the other."""
        with self._lock:
            copy = OsmRoads(self._network, self._name, self._fingerprint, self._path)
            copy._layouts, copy._drivings = self._layouts, self._drivings
        return copy

    def packed(self) -> bytes:
        return pack(self._network, self._name, self._fingerprint)

    @property
    def network(self) -> Network:
        """The present crop. When it grows, another object takes its place."""
        return self._network

    @property
    def name(self) -> str:
        return self._name

    @property
    def fingerprint(self) -> str:
        return self._fingerprint

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OsmRoads) and other.fingerprint == self.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._network, self._name, self._fingerprint, self._path)

    def driving(self, truck: TruckSettings, places: Places) -> Driving:
        layout, part = self._home(places)
        key = (layout.network.area, part, truck.speed_kmh)
        return self._drivings.made(key, lambda: OsmDriving(layout, part, truck.speed_kmh))

    def gaps_km(self, points: Floats, places: Places) -> Floats:
        layout, part = self._home(places)
        return layout.stopping_points(part).nearest(points).gaps_km

    def background(self, places: Places) -> list[tuple[int, Floats]]:
        from tdr.travel.roads.osm.background import background_lines  # loads shapely

        return background_lines(self._covering(places), points_of(places.rows))

    def _home(self, places: Places) -> tuple[Layout, int]:
        network = self._covering(places)
        layout = self._layouts.made(network.area, lambda: Layout(network))
        part, gap_km = layout.home(places.depot.point)
        if gap_km <= FARTHEST_FROM_ROAD_KM:
            return layout, part
        if part < 0 or not network.extent.widened(FARTHEST_FROM_ROAD_KM).holds(points_of(places.rows)).any():
            raise no_roads_near(self.name, network.extent)
        cause = phrase(
            'The depot is {km:,.2f} km from the nearest loaded road of "{name}" where a truck may stop. '
            "Move it to within {most:g} km of a road, or load a road file that covers it.",
            km=gap_km,
            name=self.name,
            most=FARTHEST_FROM_ROAD_KM,
        )
        raise InputError(sentences([cause, coverage(network.extent)]))

    def _covering(self, places: Places) -> Network:
        _check_table(places)
        points = points_of(places.rows)
        with self._lock:
            area, extent = self._network.area, self._network.extent
            points = points[extent.widened(FARTHEST_FROM_ROAD_KM).holds(points)]
            if len(points):
                needed = Box.around(points).widened(LEAST_MARGIN_KM / 2).corners.clip(*extent.corners)
                if not area.holds(needed).all():
                    self._crop_again(Box.around(np.vstack([area.corners, area_for(points).corners])))
            return self._network

    def _crop_again(self, area: Box) -> None:
        upload = None if self._may_use_upload is False else cached_path(self.fingerprint)
        for path in filter(None, (self._path, upload)):
            with suppress(OSError):
                if fingerprint_of(path) == self.fingerprint and (self._path or self._is_crop_of(path)):
                    self._network = load_network(path, self.name, self.fingerprint, area)
                    self._layouts, self._drivings = Memory(1), Memory(3)  # a copy may still use the old ones
                    return

    def _is_crop_of(self, upload: Path) -> bool:
        """Unpacked roads can claim any fingerprint, and the upload of that name may be another visitor's."""
        if self._may_use_upload is None:
            try:
                real = load_network(upload, self.name, self.fingerprint, self._network.area)
                self._may_use_upload = pack(real, self.name, self.fingerprint) == self.packed()
            except InputError:
                self._may_use_upload = False
        return self._may_use_upload


def _check_table(places: Places) -> None:
    if not places.geographic:
        raise InputError(
            phrase(
                "A road file needs latitude and longitude, but the table has x and y. Add them, or remove the roads."
            )
        )
    if len(places.rows) > MOST_PLACES:
        raise InputError(phrase("With roads, tdr plans at most {most:,} places. Split the table.", most=MOST_PLACES))
