"""The datums of Chinese maps. Everything is computed in WGS-84, and converted only on the way in and for display."""

from collections.abc import Mapping
from typing import Literal

from tdr.model import Point

Datum = Literal["wgs84", "gcj02", "bd09"]
DATUM_NAMES: Mapping[Datum, str] = {"wgs84": "WGS-84", "gcj02": "GCJ-02", "bd09": "BD-09"}


def near_china(point: Point) -> bool:
    """Tests a box that takes in some neighbours too, so it tells when to ask for the datum, but not which it is."""
    lon, lat = point
    return 73 <= lon <= 135.5 and 17.5 <= lat <= 54


def to_wgs84(point: Point, datum: Datum) -> Point:
    """Converts a point. Those far from China are the same in every datum."""
    if datum == "wgs84" or not near_china(point):
        return point
    import prcoords

    lat, lon = (prcoords.gcj_wgs_bored if datum == "gcj02" else prcoords.bd_wgs_bored)(point[::-1], False)
    return round(lon, 8), round(lat, 8)


def from_wgs84(point: Point, datum: Datum) -> Point:
    if datum == "wgs84" or not near_china(point):
        return point
    import prcoords

    lat, lon = (prcoords.wgs_gcj if datum == "gcj02" else prcoords.wgs_bd)(point[::-1], False)
    return round(lon, 8), round(lat, 8)
