"""Drawing a no-fly zone, and reshaping it by its handles."""

from dataclasses import replace
from itertools import count

import numpy as np

from tdr.language import tr
from tdr.model import Point, Zone
from tdr.problem import Problem
from tdr.travel import FlatMap, StraightTravel

MOST_HANDLES = 200  # a zone with more corners can only be moved as a whole


def drawn_zone(problem: Problem, points: list[Point], circle: bool) -> Zone:
    """Makes a zone from the points clicked. A circle is given by its centre and a point on its edge."""
    taken = {zone.name for zone in problem.zones}
    name = next(name for number in count(len(taken) + 1) if (name := tr("Zone {number}", number=number)) not in taken)
    if circle:
        return _checked(problem, Zone(name, centre=points[0], radius_km=_km(problem, *points)))
    return _checked(problem, Zone(name, (tuple(points),)))


def handles(problem: Problem, zone: Zone) -> list[Point]:
    """The points by which a zone is dragged: the first moves all of it, the others a circle's edge or a corner."""
    if zone.centre:
        centre = np.array([zone.centre], dtype=float)
        flat = FlatMap(centre, problem.places.geographic)
        east, north = flat.from_km(flat.to_km(centre) + np.array([zone.radius_km, 0]))[0].tolist()
        return [zone.centre, (east, north)]
    corners = [corner for ring in zone.rings for corner in ring]
    east, north = np.mean(zone.rings[0], axis=0).tolist()
    return [(east, north), *(corners if len(corners) <= MOST_HANDLES else ())]


def with_handle_at(problem: Problem, zone: Zone, handle: int, point: Point) -> Zone:
    if zone.centre:
        changed = replace(zone, radius_km=_km(problem, zone.centre, point)) if handle else replace(zone, centre=point)
        return _checked(problem, changed)
    middle, numbers = handles(problem, zone)[0], count(1)

    def moved(corner: Point) -> Point:
        if handle:
            return point if next(numbers) == handle else corner
        return corner[0] + point[0] - middle[0], corner[1] + point[1] - middle[1]

    return _checked(problem, replace(zone, rings=tuple(tuple(map(moved, ring)) for ring in zone.rings)))


def _km(problem: Problem, one: Point, other: Point) -> float:
    straight = StraightTravel(problem.first_type.figures, problem.places.geographic)
    return round(float(straight.fly_km(np.array(one), np.array(other))), 3)


def _checked(problem: Problem, zone: Zone) -> Zone:
    from tdr.travel.airspace.zone_shapes import checked  # loads shapely

    return checked(zone, problem.places.geographic)
