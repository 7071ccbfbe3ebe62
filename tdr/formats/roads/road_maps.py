"""Packed road networks, known by their hash. Each is packed once, and unpacked once while it is in use."""

import hashlib
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary, WeakValueDictionary

from tdr.language import phrase
from tdr.model import InputError

if TYPE_CHECKING:
    from tdr.travel.roads.osm import OsmRoads


class RoadMap(NamedTuple):
    digest: str
    data: bytes


# By the identity of the cropped network, not by the roads: two crops of one file are equal, and a crop can grow.
_packed: WeakKeyDictionary[object, RoadMap] = WeakKeyDictionary()
# For each digest, roads to copy. Whoever has them may have made them grow since.
_unpacked: "WeakValueDictionary[str, OsmRoads]" = WeakValueDictionary()


def map_of(roads: "OsmRoads") -> RoadMap:
    still = roads.copy()  # the roads themselves may grow while another thread saves them
    if still.network not in _packed:
        data = still.packed()
        stored = RoadMap(_digest(data), data)
        _packed[still.network], _unpacked[stored.digest] = stored, roads
    return _packed[still.network]


def roads_in(stored: RoadMap) -> "OsmRoads":
    """Returns roads of the caller's own, so that one visitor's places never widen another's crop."""
    from tdr.travel.roads.osm import OsmRoads  # loads scipy

    if _digest(stored.data) != stored.digest:
        raise InputError(phrase("Its roads are missing or damaged."))
    in_use = _unpacked.get(stored.digest)
    roads = in_use.copy() if in_use else None
    if roads is None or _packed.get(roads.network) != stored:
        roads = OsmRoads.unpacked(stored.data)
        _packed[roads.network], _unpacked[stored.digest] = stored, roads
    return roads


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
