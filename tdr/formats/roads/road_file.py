"""Reads an OpenStreetMap file's roads, from disk or from an upload."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from tdr.formats.source import FilePath, explaining_read_errors
from tdr.model import Places

if TYPE_CHECKING:
    from tdr.travel.roads.osm import OsmRoads


def read_roads(path: FilePath, places: Places, name: str | None = None) -> "OsmRoads":
    """Reads the roads round the places. Raises InputError if the file is unusable, or has no road for the depot."""
    from tdr.travel.roads.osm import OsmRoads  # loads scipy

    with explaining_read_errors(name or path):
        return OsmRoads.read(Path(path), name or Path(path).name, places)


def read_uploaded_roads(name: str, data: bytes, places: Places) -> "OsmRoads":
    """Reads an upload, and keeps it in the cache, to be cropped again if the places move."""
    from tdr.travel.roads.osm import disk_cache

    with explaining_read_errors(name), TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "upload"
        path.write_bytes(data)
        roads = read_roads(path, places, name)
    disk_cache.store(roads.fingerprint, data)
    return roads
