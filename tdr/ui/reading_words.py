"""What was understood of a file, in words."""

from collections.abc import Mapping

from tdr.files.meaning.answers import Coordinates
from tdr.files.meaning.positions import Frame
from tdr.files.meaning.understanding import Understanding
from tdr.travel.datums import DATUM_NAMES, Datum

MOST_LISTED_ROWS = 20
ROLE_NAMES: Mapping[str, str] = {
    "id": "Id",
    "type": "Type",
    "lat": "Latitude",
    "lon": "Longitude",
    "x_km": "x",
    "y_km": "y",
    "delivery_kg": "Delivery weight",
    "pickup_kg": "Pickup weight",
    "earliest": "Earliest",
    "latest": "Latest",
    "lat_lon": "Lat, lon in one cell",
    "lon_lat": "Lon, lat in one cell",
    "x_y": "x, y in one cell",
    "window": "Window in one cell",
    "direction": "Delivery or pickup",
    "service_min": "Service time",
    "vehicle": "Vehicle",
}
WEIGHT_UNIT_NAMES: Mapping[str, str] = {"kg": "kg", "g": "Grams", "t": "Tonnes", "lb": "Pounds", "jin": "Jin (斤)"}
COORDINATE_NAMES: Mapping[Coordinates, str] = {"km": "Kilometres", "m": "Metres", "degrees": "Degrees"}
DATUM_SOURCES: Mapping[Datum, str] = {
    "wgs84": "WGS-84 (GPS, Tianditu)",
    "gcj02": "GCJ-02 (Gaode, Tencent)",
    "bd09": "BD-09 (Baidu)",
}


def frame_words(frame: Frame) -> str:
    if frame.geographic:
        return f"in degrees ({DATUM_NAMES[frame.datum]})"
    return "on a plane, in km" if frame.unit == "km" else "on a plane, in metres"


def row_list(rows: list[int]) -> str:
    return ", ".join(map(str, sorted(rows)[:MOST_LISTED_ROWS])) + ", ..." * (len(rows) > MOST_LISTED_ROWS)


def understood_lines(understood: Understanding) -> list[str]:
    lines = [f"Sheet: {understood.sheet.name}"] if understood.sheet.name else []
    lines += [
        f'{name}: "{understood.roles[role].label}"' for role, name in ROLE_NAMES.items() if role in understood.roles
    ]
    lines += [
        f"Weights: {WEIGHT_UNIT_NAMES[understood.weight_unit]}",
        f"Positions: {frame_words(understood.positions.frame)}",
    ]
    lines += [f"Depot: {place.id}" for place in understood.located if place.type == "depot"]
    left_out = list(understood.grid.left_out)
    return [*lines, f"Rows left out: {row_list(left_out)}" if left_out else "No row was left out."]
