"""Stage 2."""

from itertools import pairwise, permutations

import numpy as np
import pytest

from tdr.paper.tour import by_dynamic_programming, by_enumeration, heuristic_order


def length(km, order):
    assert order[0] == order[-1] == 0
    assert sorted(order[1:]) == list(range(len(km)))
    return sum(km[leg] for leg in pairwise(order))


def straight(origins, targets):
    return np.linalg.norm(origins - targets, axis=-1)


@pytest.mark.parametrize("method", [by_enumeration, by_dynamic_programming])
@pytest.mark.parametrize("stops", range(8))
def test_exact_tours_match_brute_force_on_one_way_distances(method, stops):
    km = np.random.default_rng(stops).uniform(1, 10, (stops + 1, stops + 1))
    shortest = min(length(km, [0, *order, 0]) for order in permutations(range(1, stops + 1)))
    assert length(km, method(km)) == pytest.approx(shortest)


@pytest.mark.parametrize("count", range(5, 15))
def test_the_heuristic_finds_the_shortest_of_small_tours(count):
    points = np.random.default_rng(count).uniform(0, 10, (count, 2))
    km = straight(points[:, None], points[None])
    assert length(km, heuristic_order(points, straight, 100, 1)) == pytest.approx(
        length(km, by_dynamic_programming(km))
    )


@pytest.mark.parametrize("sense", [1, -1])
def test_the_heuristic_goes_round_the_cheaper_way(sense):
    def one_way(origins, targets):
        turn = origins[..., 0] * targets[..., 1] - origins[..., 1] * targets[..., 0]
        return straight(origins, targets) * np.where(sense * turn > 0, 1, 2)

    angles = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    assert (
        heuristic_order(np.column_stack([np.cos(angles), np.sin(angles)]), one_way, 20, 1) == [*range(20), 0][::sense]
    )


@pytest.mark.parametrize("different_points", [1, 2, 9])
def test_the_heuristic_copes_with_stops_at_the_same_point(different_points):
    rng = np.random.default_rng(1)
    points = rng.uniform(0, 10, (different_points, 2))[rng.integers(different_points, size=40)]
    assert sorted(heuristic_order(points, straight, 100, 1)[1:]) == list(range(40))
