"""The built-in router, on an OpenStreetMap file. Importing it loads scipy."""

from tdr.travel.osm.roads import OsmRoads

__all__ = ["OsmRoads"]
