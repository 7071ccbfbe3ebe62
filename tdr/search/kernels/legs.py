"""Travel between two places: from a table, or worked out where it is a straight line."""

import math
from typing import Any

from tdr.search.kernels.jit import inlined
from tdr.search.kernels.layout import GLOBE, TABLE, Search


@inlined
def fly_km(s: Search, origin: int, target: int) -> float:
    if s.rules.geometry == TABLE:
        return s.legs[origin * s.rules.places + target].fly_km
    return _straight_km(s, origin, target)


@inlined
def drive_min(s: Search, truck_type: Any, origin: int, target: int) -> float:
    if s.rules.geometry == TABLE:
        return s.legs[origin * s.rules.places + target].drive_min
    if truck_type.on_grid:
        one, other = s.places[origin], s.places[target]
        return (abs(one.x - other.x) + abs(one.y - other.y)) * truck_type.drive_min_per_km
    return _straight_km(s, origin, target) * truck_type.drive_min_per_km


@inlined
def _straight_km(s: Search, origin: int, target: int) -> float:
    one, other = s.places[origin], s.places[target]
    dx, dy = one.x - other.x, one.y - other.y
    if s.rules.geometry != GLOBE:
        return math.sqrt(dx * dx + dy * dy)
    dz = one.z - other.z
    chord_km = math.sqrt(dx * dx + dy * dy + dz * dz)
    sine = chord_km * (0.5 / s.rules.radius_km)
    if sine < 0.01:  # up to 127 km, the series is exact to the last digit and much faster
        return chord_km * (1 + sine * sine * (1 / 6 + sine * sine * (3 / 40)))
    return 2 * s.rules.radius_km * math.asin(min(sine, 1.0))
