"""The street maps that a plan can be drawn on. Only the browser fetches their tiles."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from tdr.language import phrase, tr
from tdr.model import InputError, Point
from tdr.travel.datums import from_wgs84

Kind = Literal["osm", "gaode", "tianditu", "custom", "none"]
KIND_NAMES: Mapping[Kind, str] = {
    "osm": "OpenStreetMap",
    "gaode": phrase("Gaode"),
    "tianditu": phrase("Tianditu"),
    "custom": phrase("Another address"),
    "none": phrase("No street map"),
}
OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a>'
SHIFT_STEPS = 12  # across the town: Gaode's shift changes by some metres with each km

_OSM = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_GAODE = "https://webrd0{s}.is.autonavi.com/appmaptile?lang=zh_cn&size=1&scale=1&style=7&x={x}&y={y}&z={z}"
_TIANDITU = "https://t{s}.tianditu.gov.cn/DataServer?T=LAYER_w&X={x}&Y={y}&L={z}&tk="


@dataclass(frozen=True)
class BaseMap:
    kind: Kind = "osm"
    key: str = ""  # the planner's own, for Tianditu
    address: str = ""
    shifted: bool = False  # the tiles at that address are in GCJ-02

    def __post_init__(self) -> None:
        if not re.fullmatch(r"[0-9A-Za-z]{0,100}", self.key):
            raise InputError(phrase("A Tianditu key has only letters and digits. Copy it again."))
        rest = re.sub(r"\{(z|x|-?y|s|r)\}", "", self.address)
        whole = all(part in self.address for part in ("{z}", "{x}", "y}"))
        if self.address and not (whole and re.fullmatch(r"https?://[^\s{}]+", rest)):
            example = "https://tiles.example.org/{z}/{x}/{y}.png"
            raise InputError(phrase("Write the address of the tiles like {example}", example=example))

    def data(self, low: Point, high: Point) -> dict[str, Any] | None:
        """Describes the tiles for static/base_layers.js. `low` and `high` are the corners of the town."""
        layers = {
            "osm": ([_OSM], "", OSM_CREDIT),
            "gaode": ([_GAODE], "1234", "© " + tr("Gaode")),
            "tianditu": (
                [_TIANDITU.replace("LAYER", name) + self.key for name in ("vec", "cva") if self.key],
                "01234567",
                "© " + tr("Tianditu"),
            ),
            "custom": ([self.address] if self.address else [], "abc", ""),
        }
        urls, subdomains, credit = layers.get(self.kind, ([], "", ""))
        if not urls:
            return None
        shifted = self.kind == "gaode" or (self.kind == "custom" and self.shifted)
        return {
            "urls": urls,
            "subdomains": subdomains,
            "credit": credit,
            "closestZoom": 19 if self.kind == "osm" else 18,
            "shifts": _shifts(low, high) if shifted else [],
        }


def _shifts(low: Point, high: Point) -> list[list[float]]:
    """Samples latitude, longitude and what GCJ-02 adds to each. The tiles are moved back by it, and not the places."""
    lons, lats = np.linspace(low, high, SHIFT_STEPS).round(2).T.tolist()
    spots = [(lon, lat) for lon in dict.fromkeys(lons) for lat in dict.fromkeys(lats)]
    moved = (from_wgs84(spot, "gcj02") for spot in spots)
    return [[lat, lon, round(y - lat, 6), round(x - lon, 6)] for (lon, lat), (x, y) in zip(spots, moved, strict=True)]
