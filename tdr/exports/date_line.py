"""Shapes cut at longitude 180, as GeoJSON asks. A viewer would otherwise draw them round the world."""

import math
from itertools import pairwise

from tdr.model import Point
from tdr.model.zones import Ring


def cut_line(points: list[Point]) -> list[list[Point]]:
    points = [(x if abs(x) <= 180 else (x + 180) % 360 - 180, y) for x, y in points]
    lines = [points[:1]]
    for (x1, y1), (x2, y2) in pairwise(points):
        if abs(x2 - x1) > 180:
            edge, span = math.copysign(180, x1), 360 - abs(x2 - x1)
            y = y1 + (y2 - y1) * abs(edge - x1) / span if span else y1
            lines[-1].append((edge, y))
            lines.append([(-edge, y)])
        lines[-1].append((x2, y2))
    return lines


def cut_polygons(polygons: list[list[Ring]]) -> list[list[Ring]]:
    """Cuts polygons, whose longitudes may run on past 180, into their parts on each side."""
    if all(abs(x) <= 180 for outline, *_ in polygons for x, _ in outline):
        return polygons
    import shapely  # slow to import
    from shapely.affinity import translate

    from tdr.travel.airspace.zone_shapes import rings_of

    globe = shapely.box(-180, -90, 180, 90)
    moved = (translate(shapely.Polygon(outline, holes), x) for outline, *holes in polygons for x in (0, -360, 360))
    return [rings for shape in moved for rings in rings_of(shape & globe) if rings]
