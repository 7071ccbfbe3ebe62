"""Collects the zones that the readers find, within limits. docs/no-fly.md states these."""

import math
import re
from dataclasses import dataclass, replace
from typing import Any

from tdr.language import phrase
from tdr.model import InputError, Point, Zone
from tdr.model.zones import Ring
from tdr.travel.airspace.zone_shapes import checked, has_area

MOST_ZONES = 5000
MOST_CORNERS = 300_000
MOST_ZONE_CORNERS = 20_000
MOST_NAME_LETTERS = 200
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class ZoneProperties:
    """All of a zone but its shape."""

    name: str
    on: bool = True
    floor_m: float = 0.0
    remarks: tuple[str, ...] = ()

    def with_remark(self, remark: str) -> "ZoneProperties":
        return replace(self, remarks=(*self.remarks, remark))

    def damaged(self) -> InputError:
        """Returns an error that refuses the whole file, because planning without one of its zones would be unsafe."""
        return InputError(
            phrase('The shape of the no-fly zone "{name}" is damaged. Correct it or remove it.', name=self.name)
        )


class ZoneCollector:
    def __init__(self, geographic: bool) -> None:
        self.geographic = geographic
        self.zones: list[Zone] = []
        self.warnings: list[str] = []
        self._corners = self._features = 0

    def named(self, *names: Any) -> ZoneProperties:
        """Starts the file's next feature, under the first of the names that is not empty."""
        self._features += 1
        _within(self._features, 4 * MOST_ZONES)
        return ZoneProperties(
            next(filter(None, map(text_of, names)), None) or phrase("Zone {number}", number=self._features)
        )

    def needs_degrees(self, form: str) -> None:
        if not self.geographic:
            raise InputError(
                phrase(
                    "{form} is always in longitude and latitude, but the places are on a plane. "
                    "Draw the zones, or use GeoJSON with coordinates in km.",
                    form=form,
                )
            )

    def no_area(self, terms: ZoneProperties) -> None:
        _within(len(self.warnings), 4 * MOST_ZONES)
        self.warnings.append(
            phrase('"{name}" has no area, so it was left out. Give it an outline or a radius.', name=terms.name)
        )

    def circle(self, terms: ZoneProperties, centre: Any, radius_km: float) -> None:
        if radius_km == 0:
            self.no_area(terms)
        else:
            self._add(Zone(centre=self._point(terms, centre), radius_km=radius_km, **vars(terms)))

    def polygon(self, terms: ZoneProperties, rings: Any) -> None:
        if not isinstance(rings, list) or not all(isinstance(ring, list) for ring in rings):
            raise terms.damaged()
        corners = sum(map(len, rings))
        self._corners += corners
        if corners > MOST_ZONE_CORNERS or self._corners > MOST_CORNERS:
            raise InputError(
                phrase(
                    "The file has too many corners: at most {each:,} in a zone and {most:,} in all. "
                    "Simplify the zones, or keep only those near the places.",
                    each=MOST_ZONE_CORNERS,
                    most=MOST_CORNERS,
                )
            )
        outline, *holes = [self._ring(terms, ring) for ring in rings] or [()]
        if any(len(hole) < 3 for hole in holes):
            terms = terms.with_remark(phrase("Holes with no area were left out."))
        if len(outline) >= 3:
            zone = Zone(rings=(outline, *(hole for hole in holes if len(hole) >= 3)), **vars(terms))
            if has_area(zone.rings[0]):
                self._add(zone)
                return
        self.no_area(terms)

    def _add(self, zone: Zone) -> None:
        _within(len(self.zones) + 1, MOST_ZONES)
        self.zones.append(checked(zone, self.geographic))

    def _ring(self, terms: ZoneProperties, positions: list[Any]) -> Ring:
        ring = tuple(self._point(terms, position) for position in positions)
        return ring[:-1] if ring and ring[0] == ring[-1] else ring

    def _point(self, terms: ZoneProperties, position: Any) -> Point:
        if not isinstance(position, list) or len(position) < 2:
            raise terms.damaged()
        x, y = number_of(position[0]), number_of(position[1])
        if x is None or y is None:
            raise terms.damaged()
        if self.geographic and abs(x) <= 90 < abs(y) <= 180:
            raise InputError(
                phrase(
                    'The no-fly zone "{name}" has a latitude of {y:g}, so its coordinates look swapped. '
                    "Write the longitude first.",
                    name=terms.name,
                    y=y,
                )
            )
        return x, y


def number_of(value: Any) -> float | None:
    """Reads a finite number, which a file may write as text."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) and not isinstance(value, bool) else None


def text_of(value: Any, most: int = MOST_NAME_LETTERS) -> str:
    """Reads one printable line. ED-318 gives a list of texts, one for each language."""
    if isinstance(value, list):
        value = value[0] if value else None
    if isinstance(value, dict):
        value = value.get("text")
    return _UNPRINTABLE.sub(" ", str(value)).strip()[:most] if isinstance(value, str | int | float) else ""


def fields_of(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def items_of(value: Any) -> list[Any]:
    """Reads a list, whose only item some files write bare."""
    return value if isinstance(value, list) else [] if value is None else [value]


def _within(count: int, most: int) -> None:
    if count > most:
        raise InputError(
            phrase("The file has more than {most:,} zones. Keep only those near the places.", most=MOST_ZONES)
        )
