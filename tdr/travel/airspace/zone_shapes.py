"""A zone as a valid polygon, in the coordinates of its table."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from tdr.language import phrase
from tdr.model import Zone
from tdr.model.zones import Ring
from tdr.travel.airspace.projection import Projection
from tdr.travel.base import Floats
from tdr.travel.flat import east_of

MOST_RADIUS_KM = 1000  # on the globe
_DRAWN_SIDES = 96
_TOLERANCE = 1e-7  # degrees or km: joins the lobes of a mended outline


def outlines(zone: Zone, geographic: bool) -> list[list[Ring]]:
    """Returns polygons to draw, each as its outline and its holes. Across the date line, longitudes run past 180."""
    if zone.centre is None:
        return rings_of(polygon_of(zone, geographic)[0])
    corners = circle_corners(Projection(zone.centre, geographic), zone.radius_km, _DRAWN_SIDES)
    return rings_of(Polygon(unwrap_longitudes(corners, zone.centre[0]) if geographic else corners))


def checked(zone: Zone, geographic: bool) -> Zone:
    """Returns the zone, mended with a remark if it needs that. One with no area, or off the globe, is refused."""
    if geographic and any(abs(x) > 360 or abs(y) > 90 for x, y in zone.points):
        raise zone.refusal(
            phrase("Its coordinates are not degrees of longitude and latitude. Write WGS-84, longitude first.")
        )
    check_radius(zone, geographic)
    if zone.centre is not None:
        return zone
    if geographic and any(_span_degrees(ring) >= 180 for ring in zone.rings):
        raise zone.refusal(
            phrase(
                "It spans 180° of longitude or more, or encloses a pole. Split it, or keep the part near the places."
            )
        )
    if not has_area(zone.rings[0]):
        raise zone.refusal(phrase("Its corners enclose no area. Draw it again."))
    polygon, remarks = polygon_of(zone, geographic)
    return replace(zone, rings=tuple(rings_of(polygon)[0]), remarks=(*zone.remarks, *remarks)) if remarks else zone


def check_radius(zone: Zone, geographic: bool) -> None:
    if geographic and zone.radius_km > MOST_RADIUS_KM:
        raise zone.refusal(phrase("Its radius is over {km:,} km. Make it smaller.", km=MOST_RADIUS_KM))


def has_area(outline: Ring) -> bool:
    """Whether its corners are off one straight line."""
    hull = shapely.LineString(outline).convex_hull
    return bool(hull.area > _TOLERANCE * hull.length)


def circle_corners(projection: Projection, radius_km: float, sides: int) -> Floats:
    """Returns the corners of a polygon that circumscribes the circle about the projection's centre."""
    angles = (np.arange(sides) + 0.5) * (2 * np.pi / sides)
    reach = projection.radius(radius_km) / np.cos(np.pi / sides)
    return projection.from_km(reach * np.column_stack([np.cos(angles), np.sin(angles)]))


def polygon_of(zone: Zone, geographic: bool) -> tuple[Polygon, list[str]]:
    """Returns a valid polygon for a zone that is no circle, and a remark for each repair."""
    outline, *holes = (corners_of(ring, zone, geographic) for ring in zone.rings)
    polygon = Polygon(outline, holes)
    if polygon.is_valid:
        return polygon, []
    remarks: list[str] = []
    filled = Polygon(outline)
    if not filled.is_valid:
        filled = _all_enclosed(outline)
        remarks.append(phrase("Its outline crosses itself, and was mended to cover all that it encloses."))
    shapely.prepare(filled)
    sound = [hole for hole in holes if Polygon(hole).is_valid and filled.contains_properly(Polygon(hole))]
    polygon = Polygon(filled.exterior, sound)
    if not polygon.is_valid:
        polygon = filled
    if len(polygon.interiors) < len(holes):
        remarks.append(phrase("Holes that cross themselves, each other or the outline were left out."))
    return polygon, remarks


def corners_of(ring: Ring, zone: Zone, geographic: bool) -> Floats:
    """Returns an array of shape (n, 2), with no jump at the date line."""
    corners = np.array(ring, dtype=float)
    return unwrap_longitudes(corners, zone.rings[0][0][0]) if geographic else corners


def rings_of(shape: shapely.Geometry) -> list[list[Ring]]:
    return [
        [tuple((x, y) for x, y in shapely.get_coordinates(ring)[:-1].tolist()) for ring in shapely.get_rings(part)]
        for part in shapely.get_parts(shape)
        if not part.is_empty
    ]


def _span_degrees(ring: Ring) -> float:
    """Measures a ring's longitudes. Sides go the short way round, so a ring about a pole or the globe spans 360."""
    longitudes = np.array([x for x, _ in (*ring, ring[0])], dtype=float)
    unwrapped = np.unwrap(longitudes, period=360)
    return float(np.ptp(unwrapped)) or float(np.ptp(longitudes))


def unwrap_longitudes(corners: Floats, longitude: float) -> Floats:
    near = np.abs(corners[:, 0] - longitude) <= 180
    return np.column_stack(
        [np.where(near, corners[:, 0], longitude + east_of(corners[:, 0], longitude)), corners[:, 1]]
    )


def _all_enclosed(outline: Floats) -> Polygon:
    sides = shapely.linestrings(np.stack([outline, np.roll(outline, -1, axis=0)], axis=1))
    line = shapely.LineString([*outline, outline[0]])
    if not _is_scribble(sides):
        faces = shapely.get_parts(shapely.polygonize([shapely.union_all(sides)]))
        whole = shapely.union_all([*faces, line.buffer(_TOLERANCE, join_style="mitre", cap_style="square")])
        if isinstance(whole, Polygon) and not whole.is_empty:
            filled = Polygon(whole.exterior)
            if filled.is_valid:
                return filled
    return shapely.multipoints(outline).convex_hull.buffer(_TOLERANCE, join_style="mitre", cap_style="square")


def _is_scribble(sides: np.ndarray) -> bool:
    """Tells whether the sides cross very often, in which case finding every crossing would take minutes."""
    tree, near = shapely.STRtree(sides), 0
    for start in range(0, len(sides), 50):
        near += tree.query(sides[start : start + 50]).shape[1]
        if near > 6 * len(sides) + 500:
            return True
    return False
