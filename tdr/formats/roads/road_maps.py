"""Packed road networks, known by their hash. Each is packed once, and unpacked once while it is in use."""

import hashlib
import weakref
from typing import TYPE_CHECKING, NamedTuple

from tdr.language import phrase
from tdr.model import InputError

if TYPE_CHECKING:
    from tdr.travel.roads.osm import OsmRoads


class RoadMap(NamedTuple):
    digest: str
    data: bytes


# By the identity of the cropped network, not by the roads: two crops of one file are equal, and a crop can grow.
_packed: dict[int, RoadMap] = {}
# For each digest, roads to copy. Whoever has them may have made them grow since.
_unpacked: "weakref.WeakValueDictionary[str, OsmRoads]" = weakref.WeakValueDictionary()


def map_of(roads: "OsmRoads") -> RoadMap:
    still = roads.copy()  # the roads themselves may grow while another thread saves them
    if id(still.network) not in _packed:
        data = still.packed()
        _remember(roads, still.network, RoadMap(_digest(data), data))
    return _packed[id(still.network)]


def roads_in(stored: RoadMap) -> "OsmRoads":
    """Each caller gets roads of its own, so that one visitor's places never widen another's crop."""
    from tdr.travel.roads.osm import OsmRoads  # loads scipy

    if _digest(stored.data) != stored.digest:
        raise InputError(phrase("Its roads are missing or damaged."))
    in_use = _unpacked.get(stored.digest)
    roads = in_use.copy() if in_use else None
    if roads is None or _packed.get(id(roads.network)) != stored:
        roads = OsmRoads.unpacked(stored.data)
        _remember(roads, roads.network, stored)
    return roads


def _remember(roads: "OsmRoads", network: object, stored: RoadMap) -> None:
    _packed[id(network)], _unpacked[stored.digest] = stored, roads
    weakref.finalize(network, _packed.pop, id(network), None)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
