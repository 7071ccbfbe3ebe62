"""The zones that matter to a region, buffered by the margin. Every approximation errs outwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.affinity import translate

from tdr.language import phrase
from tdr.model import InputError, Zone
from tdr.travel.airspace.projection import KM_PER_DEGREE, SAG_KM, Projection, step_km, straight_km
from tdr.travel.airspace.zone_shapes import check_radius, circle_corners, corners_of, polygon_of

MOST_CORNERS = 5000
_EASY_CORNERS = 2500
# How far a simpler outline may stray, and the sides of a rounded right angle. Coarser ones serve when zones are many.
_FINENESS = ((0.002, 8), (0.01, 4), (0.04, 2))
_ELLIPSOID = 1.006  # a km on our sphere is at least 1 / 1.006 km on WGS-84
_WINDOW_DEGREES = 40  # a projection cannot show the far side of the globe
_LEAST_MARGIN_KM = 1e-5  # closes the seam between zones that share a side


@dataclass(frozen=True)
class Obstacles:
    zones: tuple[Zone, ...]
    buffered: tuple[shapely.Geometry, ...]  # one for each zone, on the projection
    merged: shapely.Geometry
    hull: shapely.Geometry  # convex. Every zone that touches it is here, so a path that stays in it is safe.


def obstacles_near(zones: Sequence[Zone], margin_km: float, projection: Projection, reach_km: float) -> Obstacles:
    """Returns the obstacles to flights between points within that reach of the projection's centre."""
    gaps_km = np.array([gap_km(zone, projection) for zone in zones]) - 1.1 * margin_km - 0.1
    for slack_km, sides in _FINENESS:
        found = _within_hull(zones, gaps_km, margin_km, projection, reach_km, slack_km, sides)
        corners = np.count_nonzero(shapely.intersects_xy(found.hull, shapely.get_coordinates(found.merged)))
        if corners <= _EASY_CORNERS:
            break
    if corners > MOST_CORNERS:
        raise InputError(
            phrase(
                "The {zones:,} no-fly zones near the places have more than {most:,} corners, even when simplified. "
                "Switch some off, or draw one zone round several.",
                zones=len(found.zones),
                most=MOST_CORNERS,
            )
        )
    return found


def gap_km(zone: Zone, projection: Projection) -> float:
    """Returns a lower bound on the km from the projection's centre to the zone."""
    if zone.centre is not None:
        return float(projection.km_from_centre(np.array(zone.centre))) - 1.05 * zone.radius_km
    corners = corners_of(zone.rings[0], zone, projection.geographic)
    low, high = corners.min(axis=0), corners.max(axis=0)
    middle, box = (low + high) / 2, np.array([low, high, (low[0], high[1]), (high[0], low[1])])
    return float(projection.km_from_centre(middle) - 1.05 * straight_km[projection.geographic](middle, box).max())


def projected(zone: Zone, projection: Projection) -> shapely.Geometry:
    """Projects a zone that is no circle. Its sides are straight in degrees, and so become curves."""
    shape = polygon_of(zone, projection.geographic)[0]
    if projection.geographic:
        (x, y), span = projection.centre, _WINDOW_DEGREES
        shape = translate(shape, 360 * round((x - shape.centroid.x) / 360))
        shape = shape.intersection(shapely.box(x - span, y - span, x + span, y + span))
        if shape.is_empty:
            return shape
        shape = shapely.segmentize(shape, step_km(max(map(abs, shape.bounds[1::2]))) / KM_PER_DEGREE)
    return shapely.make_valid(shapely.transform(shape, projection.to_km))


def _within_hull(
    zones: Sequence[Zone],
    gaps_km: np.ndarray,
    margin_km: float,
    projection: Projection,
    reach_km: float,
    slack_km: float,
    sides: int,
) -> Obstacles:
    """Grows the region's convex hull by the zones that touch it, until no more do. A detour stays within it."""
    hull = shapely.Point(0, 0).buffer(projection.radius(reach_km) * 1.01)
    buffered: dict[int, shapely.Geometry] = {}
    near: list[int] = []
    while True:
        furthest_km = min(_extent(hull), 4000) if projection.geographic else _extent(hull)
        for index in np.flatnonzero(gaps_km <= furthest_km).tolist():
            if index not in buffered:
                buffered[index] = _buffered(zones[index], margin_km, projection, reach_km, slack_km, sides)
        shapely.prepare(hull)
        before, near = near, [index for index in sorted(buffered) if hull.intersects(buffered[index])]
        shapes = tuple(buffered[index] for index in near)
        # In a dense national file the hull would never stop growing.
        crowded = before and shapely.get_num_coordinates(shapes).sum() > _EASY_CORNERS
        if near == before or crowded:
            return Obstacles(tuple(zones[index] for index in near), shapes, shapely.union_all(shapes), hull)
        hull = shapely.GeometryCollection([hull, *shapes]).convex_hull.buffer(1e-6, join_style="mitre")


def _buffered(
    zone: Zone, margin_km: float, projection: Projection, reach_km: float, slack_km: float, sides: int
) -> shapely.Geometry:
    scale, spare_km = (_ELLIPSOID, 3 * SAG_KM) if projection.geographic else (1.0, _LEAST_MARGIN_KM)
    if zone.centre is not None:
        check_radius(zone, projection.geographic)
        radius_km = (zone.radius_km + margin_km) * scale + spare_km
        count = min(max(math.pi * math.sqrt(radius_km / (2 * slack_km)), 4 * sides), 16 * sides)
        corners = circle_corners(Projection(zone.centre, projection.geographic), radius_km, 4 * math.ceil(count / 4))
        return shapely.Polygon(projection.to_km(corners))
    shape = projected(zone, projection)
    if shape.is_empty:
        return shape
    km = margin_km * scale * projection.stretch(min(_extent(shape) + margin_km, 2 * reach_km + 500)) + spare_km
    if shapely.get_num_coordinates(shape) > 40:
        simple = shape.simplify(slack_km)
        # Simplifying may move the first corner of a ring by twice the tolerance.
        for stray_km in (1.05 * slack_km, 2.1 * slack_km):
            if simple.buffer(stray_km).covers(shape):
                shape, km = simple, km + stray_km
                break
    sides = sides if km > 0.005 else 2
    # A buffer's arcs are chords, each of up to one and a half times the angle asked for.
    return shape.buffer(km / math.cos(0.75 * math.pi / 2 / sides), quad_segs=sides)


def _extent(shape: shapely.Geometry) -> float:
    return float(np.hypot(*shapely.get_coordinates(shape).T).max())
