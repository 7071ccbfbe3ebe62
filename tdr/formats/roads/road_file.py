"""Reading an OpenStreetMap file's roads, from disk or from an upload."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from tdr.formats.source import FilePath
from tdr.language import phrase
from tdr.model import InputError, Places

if TYPE_CHECKING:
    from tdr.travel.roads.osm import OsmRoads


def read_roads(path: FilePath, places: Places, name: str | None = None) -> "OsmRoads":
    """The roads round the places. Raises InputError if the file is unusable, or has no road for the depot."""
    from tdr.travel.roads.osm import OsmRoads  # loads scipy

    try:
        return OsmRoads.read(Path(path), name or Path(path).name, places)
    except OSError as error:
        raise InputError(phrase('Cannot read "{path}": {cause}.', path=name or path, cause=error.strerror)) from None


def read_uploaded_roads(name: str, data: bytes, places: Places) -> "OsmRoads":
    """The file is kept in the cache, to be cropped again if the places move."""
    from tdr.travel.roads.osm import disk_cache

    try:
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder) / "upload"
            path.write_bytes(data)
            roads = read_roads(path, places, name)
    except OSError as error:
        raise InputError(phrase('Cannot read "{path}": {cause}.', path=name, cause=error.strerror)) from None
    disk_cache.store(roads.fingerprint, data)
    return roads
