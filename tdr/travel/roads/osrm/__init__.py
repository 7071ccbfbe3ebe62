"""Roads from an OSRM routing server. docs/osrm.md describes them."""

from tdr.travel.roads.osrm.errors import RoutingError
from tdr.travel.roads.osrm.roads import URL_VARIABLE, OsrmRoads, configured

__all__ = ["URL_VARIABLE", "OsrmRoads", "RoutingError", "configured"]
