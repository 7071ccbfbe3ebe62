"""Stage 1: the weight threshold, the centres, and the half-range test."""

import pytest

from tdr.evaluate import evaluate
from tdr.model import Place, Places
from tdr.paper import stages
from tdr.paper.clusters import Clusters, find_clusters, out_of_reach
from tdr.paper.threshold import cannot_fly, under_paper_rules
from tdr.problem import Problem
from tests.cases import problem_of

TWO_VILLAGES = ("A,4,1,1,0", "B,4,-1,1,0", "C,-6,1,1,0", "E,-6,-1,20,0")


def test_the_threshold_counts_delivery_and_pickup_together():
    problem = problem_of("full,1,0,10,0", "over,2,0,10.1,0", "both,3,0,6,5", "told,4,0,1,0,truck", columns="vehicle")
    assert set(cannot_fly(under_paper_rules(problem))) == {"over", "both", "told"}


@pytest.mark.parametrize(("given", "used"), [(float("inf"), 2), (3, 2), (1, 1), (0, 0)])
def test_the_stricter_span_is_used(given, used):
    assert under_paper_rules(problem_of("A,1,0,1,0", rules__max_span=given)).settings.rules.max_span == used


def test_centres_are_the_means_of_everyone_heavy_customers_too():
    clusters = find_clusters(problem_of(*TWO_VILLAGES), 2, seed=1)
    centre_of = {name: clusters.centres[index].point for name, index in clusters.cluster_of.items()}
    assert centre_of == {"A": (4, 0), "B": (4, 0), "C": (-6, 0), "E": (-6, 0)}
    assert clusters.notes == ()


@pytest.mark.filterwarnings("error")
def test_k_is_capped_by_the_number_of_different_points():
    clusters = find_clusters(problem_of("A,1,1,1,0", "B,1,1,1,0", "C,2,2,1,0"), 5, seed=1)
    assert sorted(centre.point for centre in clusters.centres) == [(1, 1), (2, 2)]
    assert "K is 2 instead of 5" in clusters.notes[0]


def test_k_is_capped_by_the_launch_stops():
    clusters = find_clusters(problem_of(*TWO_VILLAGES, rules__max_launch_stops=1), 3, seed=1)
    assert len(clusters.centres) == 1
    assert "launch stops" in clusters.notes[0]


def test_centres_take_ids_that_the_table_does_not_use():
    clusters = find_clusters(problem_of("K1,1,0,1,0", "K3,5,0,1,0"), 2, seed=1)
    assert [centre.id for centre in clusters.centres] == ["K2", "K4"]


@pytest.mark.parametrize(("drone_stops", "names"), [("listed", {"B", "P"}), ("sites", {"D", "P"})])
def test_centres_move_to_allowed_places(drone_stops, names):
    rows = ("A,4,1,1,0", "B,4,0,1,0", "F,4,-1,1,0", "C,-6,1,1,0", "E,-6,-1,1,0")
    problem = problem_of(*rows, sites=["P,-6.5,0,0,0"], rules__drone_stops=drone_stops)
    found = stages(problem, 2, "balanced", 1)
    assert {centre.id for centre in found.centres} == names
    assert evaluate(problem, found.plan).complete


@pytest.mark.parametrize(
    ("changes", "too_far"),
    [
        ({}, {"beyond"}),
        ({"drone__reserve": 0.1}, {"edge", "beyond"}),
        ({"drone__endurance_min": 18}, {"edge", "beyond"}),  # 20 km and a service take 18.1 min
        ({"drone__empty_range_km": 30}, set()),
    ],
)
def test_a_customer_must_be_within_half_the_range(changes, too_far):
    problem = problem_of("near,5,0,1,0", "edge,10,0,1,0", "beyond,10.1,0,1,0", **changes)
    clusters = Clusters((Place("K1", "site", 0, 0),), {"near": 0, "edge": 0, "beyond": 0})
    assert set(out_of_reach(problem, clusters)) == too_far


def test_a_centre_lies_between_customers_across_the_date_line():
    rows = (
        Place("D", "depot", 179.95, -17),
        Place("A", "customer", 179.99, -17, 1),
        Place("B", "customer", -179.97, -17, 1),
    )
    problem = Problem(Places(rows, geographic=True))
    found = stages(problem, 1, "balanced", 1)
    assert found.centres[0].point == pytest.approx((-179.99, -17))
    assert evaluate(problem, found.plan).customers_flown == 2
