"""Legs, tables, paths and sites agree, on a town with every kind of rule."""

import pickle
from itertools import product

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import cdist, pdist

from tdr.formats.roads.road_file import read_roads
from tdr.problem import Problem
from tests.travel.roads.networks import KM_PER_DEGREE, at, places_at, way
from tests.travel.roads.small import WithOwnCache, points


class TestTown(WithOwnCache):
    @pytest.fixture(autouse=True)
    def _town(self, _temporary_cache):
        rng, self.ways = np.random.default_rng(3), []
        for x, y, (east, north) in product(range(6), range(6), [(1, 0), (0, 1)]):
            bend = (x + east / 2 + north / 9, y + north / 2 + east / 9)
            tags = {"oneway": rng.choice(["no", "no", "yes", "-1"]), "maxspeed": rng.choice(["5", "30", "90"])}
            self.ways.append(way((x, y), bend, (x + east, y + north), **tags))
        banned = {"restriction": "no_left_turn"}
        restrictions = [(n, self.ways[n][0][-1], n + 13, banned) for n in range(0, 58, 4)]
        restrictions += [(n, [n + 12], n + 25, banned) for n in range(0, 46, 2)]
        places = places_at((2, 2.3), (5, 5))
        self.problem = Problem(places, roads=read_roads(self.file(self.ways, restrictions=restrictions), places))
        self.travel = self.problem.travel
        self.points = points(*rng.uniform(0, 5, (36, 2)), (1, 1), (1, 1), (2, 2.3), (2, 2.4), (9, 9))

    def test_a_leg_is_the_same_however_it_is_asked_for(self):
        table = np.array(self.travel.drive(self.points[:, None], self.points[None]))
        count = len(self.points)
        rows, columns = np.divmod(np.arange(count**2), count)
        assert np.isfinite(table).mean() > 0.8
        assert np.array_equal(self.travel.drive(self.points[3:4], self.points[7:8]), table[:, 3, 7:8])
        assert np.array_equal(self.travel.drive(self.points[rows], self.points[columns]), table[:, rows, columns])
        assert np.array_equal(self.travel.drive(self.points, self.points[5]), table[:, :, 5])
        assert np.array_equal(self.travel.drive(self.points[5], self.points), table[:, 5])
        near = (np.arange(count)[:, None] + [1, 2, 3]) % count
        asked = self.travel.drive(self.points[:, None], self.points[near])
        assert np.array_equal(asked, table[:, np.arange(count)[:, None], near])

    def test_paths_lie_on_roads_and_are_as_long_as_their_legs(self):
        roads = shapely.MultiLineString([[at(*point) for point in line] for line, _ in self.ways]).buffer(3e-7)
        stops = np.delete(self.points, list(self.travel.why_no_truck(self.points)), axis=0)[-14:]
        km, _ = self.travel.drive(stops[:, None], stops[None])
        for (row, origin), (column, target) in product(enumerate(stops), repeat=2):
            line = shapely.LineString(self.travel.drive_path(tuple(origin), tuple(target)))
            assert line.length * KM_PER_DEGREE == pytest.approx(km[row, column], abs=0.003)
            assert line.length == 0 or roads.covers(line)

    def test_sites_are_on_roads_apart_and_near_the_listed_points_first(self):
        listed = points((1, 1), (2, 2.3))
        sites = self.travel.sites(listed, 200)
        assert len(sites) == 200
        assert self.problem.roads.gaps_km(sites, self.problem.places).max() < 1e-4
        assert min(pdist(sites).min(), cdist(sites, listed).min()) * KM_PER_DEGREE >= 0.1
        assert cdist(sites[:2], listed).min(axis=1).max() * KM_PER_DEGREE < 0.2

    def test_metric_and_detour_do_not_apply_and_routes_outlive_a_change(self):
        changed = self.problem.changed({"truck.detour": 2, "truck.metric": "grid"})
        assert changed.travel.drive.__self__ is self.travel.drive.__self__

    def test_copies_route_alike(self):
        roads = self.problem.roads
        for copy in (pickle.loads(pickle.dumps(roads)), type(roads).unpacked(roads.packed())):
            assert (copy, hash(copy), copy.name) == (roads, hash(roads), "roads.osm.pbf")
            legs = self.points[:-1], self.points[1:]
            assert np.array_equal(
                Problem(self.problem.places, roads=copy).travel.drive(*legs), self.travel.drive(*legs)
            )

    def test_a_problem_in_use_can_be_pickled(self):
        legs = self.points[:-1], self.points[1:]
        assert np.array_equal(self.travel.drive(*legs), pickle.loads(pickle.dumps(self.problem)).travel.drive(*legs))

    def test_no_points(self):
        none = np.empty((0, 2))
        assert self.travel.drive(none, none)[0].shape == (0,)
        assert self.travel.drive(none[:, None], self.points[None])[0].shape == (0, len(self.points))
        assert self.travel.why_no_truck(none) == {}
        assert self.travel.parking_near(none).shape == self.travel.sites(self.points, 0).shape == (0, 2)

    def test_the_background_is_all_the_roads(self):
        lines = self.problem.roads.background(self.problem.places)
        km = sum(shapely.LineString(line).length for _, line in lines) * KM_PER_DEGREE
        assert km == pytest.approx(72 * 2 * np.hypot(1 / 2, 1 / 9), rel=1e-3)
