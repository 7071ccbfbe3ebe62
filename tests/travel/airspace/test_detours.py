import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
import shapely
from pyproj import Proj
from scipy.sparse.csgraph import shortest_path

from tdr.model import InputError, Zone
from tdr.travel.airspace.detours import avoided_outlines, detours
from tdr.travel.airspace.projection import straight_km
from tdr.travel.airspace.zone_shapes import checked, outlines
from tests.travel.airspace.shapes import box, ring, star, table

ENDS = np.array([[0.0, 0], [10, 0]])


def all_pairs(air, points):
    return air.fly_km(points[:, None], points[None])


def scattered(rng, origin=(0, 0), unit=1.0):
    zones = [Zone(f"Star {n}", (star(rng, origin + rng.uniform(1, 9, 2) * unit, 2 * unit, 7),)) for n in range(4)]
    zones.append(Zone("Circle", centre=tuple(origin + rng.uniform(2, 8, 2) * unit), radius_km=0.7))
    return zones, origin + rng.uniform(0, 10, (12, 2)) * unit


def slow_km(shape, points):
    """Every corner and point against every other, by shapely."""
    nodes = np.vstack([points, np.unique(shapely.get_coordinates(shape), axis=0)])
    pairs = np.stack(np.broadcast_arrays(nodes[:, None], nodes[None]), axis=2)
    core = shape.buffer(-1e-7)
    shapely.prepare(core)
    km = np.where(shapely.intersects(core, shapely.linestrings(pairs)), 0, straight_km[False](nodes[:, None], nodes))
    return shortest_path(km)[: len(points), : len(points)]


def test_the_way_round_a_box_and_a_circle_is_the_known_one():
    assert detours([box(4, -3, 6, 4)], 0, table(ENDS)).fly_km(*ENDS) == pytest.approx(12, abs=1e-3)
    exact = 2 * 4 + 3 * (math.pi - 2 * math.acos(3 / 5))
    km = detours([Zone("Circle", centre=(5, 0), radius_km=2.5)], 0.5, table(ENDS)).fly_km(*ENDS)
    assert exact <= km <= exact + 0.01


@pytest.mark.parametrize("seed", range(6))
def test_lengths_match_a_slow_reference(seed):
    zones, points = scattered(np.random.default_rng(seed))
    margin_km = 0.1 * (seed % 2)
    drawn = avoided_outlines(zones, margin_km, table(points))
    expected = slow_km(shapely.union_all([shapely.Polygon(rings[0], rings[1:]) for rings in drawn]), points)
    apart = ~np.eye(len(points), dtype=bool)
    assert all_pairs(detours(zones, margin_km, table(points)), points)[apart] == pytest.approx(
        expected[apart], abs=1e-4
    )


@pytest.mark.parametrize(("origin", "margin_km"), list(product([None, (11, 50), (110, 0), (20, -70)], [0, 0.08])))
def test_a_path_is_as_long_as_its_leg_and_keeps_the_margin(origin, margin_km):
    geographic = origin is not None
    zones, points = scattered(np.random.default_rng(7), *([origin, 0.03] if geographic else []))
    air = detours(zones, margin_km, table(points, geographic))
    km, straight = all_pairs(air, points), straight_km[geographic]
    true = Proj(proj="aeqd", lon_0=origin[0] + 0.15, lat_0=origin[1] + 0.15, units="km") if geographic else None

    def flat(shape):
        return shapely.transform(shapely.segmentize(shape, 0.002), true, interleaved=False) if geographic else shape

    stars = shapely.union_all([flat(shapely.Polygon(zone.rings[0])) for zone in zones[:-1]])
    centre, bent = flat(shapely.Point(zones[-1].centre)), 0
    for a, b in np.argwhere(np.triu(np.isfinite(km), 1)):
        path = np.array(air.fly_path(tuple(points[a]), tuple(points[b])))
        assert air.fly_km(points[a], points[b]) == km[a, b]
        assert straight(path[:-1], path[1:]).sum() == pytest.approx(km[a, b], abs=1e-7)
        line = flat(shapely.LineString(path))
        assert line.distance(stars) > margin_km
        assert line.distance(centre) > 0.7 + margin_km
        if len(path) == 2:
            assert km[a, b] == straight(points[a], points[b])
        bent += len(path) > 2
    assert bent > 5


def test_a_hole_is_a_world_of_its_own():
    points = np.array([[0, 0], [4, 0], [6, 0], [2.5, 0], [1.97, 0]])
    air = detours([Zone("Moat", (ring(2, -3, 8, 3), ring(3, -2, 7, 2)))], 0.05, table(points))
    km = all_pairs(air, points)
    assert km[1, 2] == 2
    assert np.isinf([km[0, 1], km[2, 0], *km[3], *km[:, 4]]).all()
    assert air.fly_path((0, 0), (4, 0)) == [(0, 0), (4, 0)]
    assert air.why_no_drone(points) == {
        3: 'It lies inside the no-fly zone "Moat".',
        4: 'It lies 30 m from the no-fly zone "Moat", within the safety margin of 50 m.',
    }


def test_no_flight_slips_between_zones_that_share_a_side():
    air = detours([box(4, -3, 6, 0), box(4, 0, 6, 3)], 0, table(ENDS))
    assert air.fly_km(*ENDS) == pytest.approx(12, abs=1e-3)


def test_a_wall_of_zones_is_followed_far_beyond_the_places():
    wall = [box(4, y, 6, y + 11) for y in range(-60, 60, 10)]
    assert detours(wall, 0, table(ENDS)).fly_km(*ENDS) == pytest.approx(2 + 2 * math.hypot(4, 60), abs=1e-3)


def test_far_zones_change_nothing_until_a_leg_goes_there():
    points = np.array([[11, 50], [11.1, 50]])
    near, far = box(11.04, 49.99, 11.06, 50.01), [box(13, 50, 13.1, 50.1, "Far"), box(-170, -51, -168, -49)]
    air = detours([near, *far], 0.05, table(points, True))
    assert air.airspace(0).obstacles.zones == (near,)
    assert air.fly_km(*points) == detours([near], 0.05, table(points, True)).fly_km(*points)
    assert "Far" in air.why_no_drone(np.array([[13.05, 50.05]]))[0]
    assert np.isinf(air.fly_km(points[0], np.array([13.05, 50.05])))
    assert detours(far, 0.05, table(points, True)).fly_path((11, 50), (11.1, 50)) == [(11, 50), (11.1, 50)]


def test_the_date_line_is_no_edge():
    points = np.array([[179.95, 0], [-179.95, 0]])
    across = detours([box(179.99, -0.02, -179.99, 0.02)], 0.05, table(points, True)).fly_km(*points)
    points = np.array([[-0.05, 0], [0.05, 0]])
    assert across == pytest.approx(detours([box(-0.01, -0.02, 0.01, 0.02)], 0.05, table(points, True)).fly_km(*points))


@pytest.mark.parametrize("margin_km", [0, 0.05])
def test_many_corners_are_simplified_only_outwards(margin_km):
    angles = np.linspace(0, 2 * np.pi, 900, endpoint=False)
    radii = 2 + 0.5 * np.sin(5 * angles) + np.random.default_rng(0).uniform(0, 0.001, 900)
    outline = tuple(zip(5 + radii * np.cos(angles), radii * np.sin(angles), strict=True))
    [[avoided]] = avoided_outlines([Zone("Lake", (outline,))], margin_km, table(ENDS))
    assert len(avoided) < 450
    assert shapely.Polygon(avoided).covers(shapely.Polygon(outline))
    assert margin_km < shapely.LinearRing(avoided).distance(shapely.Polygon(outline)) < margin_km + 0.01


def test_it_is_shared_between_calls_threads_and_processes():
    zones, points = scattered(np.random.default_rng(1))
    air = detours(zones, 0.05, table(points))
    assert detours(list(zones), 0.05, table(points)) is air is pickle.loads(pickle.dumps(air))
    air.fly_km(points, points[::-1])[:] = -1
    with ThreadPoolExecutor(4) as pool:
        rows = list(pool.map(lambda point: air.fly_km(np.tile(point, (12, 1)), points), points))
    assert (np.array(rows) == all_pairs(air, points)).all()
    assert air.fly_km(points, points[::-1]).min() > 0
    assert air.fly_km(points[:0], points[:0]).shape == (0,)


@pytest.mark.parametrize("corners", [4, 5, 9, 20, 400])
def test_a_crossed_outline_is_mended_to_cover_all_it_encloses(corners):
    outline = np.random.default_rng(corners).uniform(0, 5, (corners, 2)) if corners > 4 else np.array(ring(0, 0, 2, 2))
    outline = tuple(map(tuple, outline[[1, 0, *range(2, corners)]].tolist()))
    zone = checked(Zone("Knot", (outline,)), False)
    [[mended]] = outlines(zone, False)
    assert "crosses itself" in zone.remarks[0]
    assert shapely.Polygon(mended).is_valid
    assert shapely.Polygon(mended).covers(shapely.LinearRing(outline))
    assert checked(zone, False) == zone
    assert corners > 4 or shapely.Polygon(mended).area == pytest.approx(2, abs=1e-4)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({}, "either"),
        ({"rings": (((0, 0), (1, 1)),)}, "three corners"),
        ({"rings": (((0, 0), (1, 1), (2, 2)),)}, "no area"),
        ({"rings": (((1, 1), (1, 1), (1, 1)),)}, "no area"),
        ({"rings": (ring(0, 0, 1, math.nan),)}, "impossible"),
        ({"rings": (ring(0, 0, 1, 91),)}, "not degrees"),
        ({"centre": (0, 0)}, "radius"),
        ({"centre": (0, 0), "radius_km": 5000}, "over 1,000 km"),
    ],
)
def test_a_degenerate_zone_is_refused(fields, words):
    with pytest.raises(InputError, match=words):
        checked(Zone("Bad", **fields), True)
