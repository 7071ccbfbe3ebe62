"""The built-in router, on an OpenStreetMap file. Importing it loads scipy."""

from tdr.travel.roads.osm.roads import OsmRoads

__all__ = ["OsmRoads"]
