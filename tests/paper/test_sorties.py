"""Stage 3: the swap search."""

import math
from itertools import pairwise

import numpy as np
import pytest

from tdr.paper.sorties import LARGEST_GROUP, deal, search_sorties, sorties_needed, swap_greedily
from tests.cases import problem_of


def search(problem, most=math.inf):
    depot = problem.places.depot
    return search_sorties(problem, problem.places.customers, depot, depot, most, seed=1)


@pytest.mark.parametrize(
    ("kg", "changes", "needed"),
    [
        (3, {}, 2),  # 18 kg / 9 kg
        (3.1, {}, 3),
        (0, {}, 1),
        (10, {}, 6),  # never more sorties than customers
        (1, {"rules__max_parcels": 2}, 3),
        (0.25, {"drone__payload_kg": 1}, 3),  # the margin is half the payload
        (3, {"drone__payload_kg": math.inf}, 1),
    ],
)
def test_the_number_of_sorties(kg, changes, needed):
    problem = problem_of(*(f"c{n},{n},0,{kg / 2},{kg / 2}" for n in range(6)), **changes)
    assert sorties_needed(problem, problem.places.customers) == needed


def test_the_deal_is_even():
    order = deal(8, 3, np.random.default_rng(1))
    assert [index for index, member in enumerate(order) if member == 0] == [0, 4, 8, 11]
    assert sorted(filter(None, order)) == list(range(1, 9))


@pytest.mark.parametrize("seed", range(5))
def test_swapping_ends_where_no_swap_helps_on_one_way_distances(seed):
    rng = np.random.default_rng(seed)
    km, order = rng.uniform(1, 10, (8, 8)).tolist(), deal(7, 2, rng)

    def total(order):
        return sum(km[origin][target] for origin, target in pairwise(order))

    before = total(order)
    swap_greedily(order, km, rng)
    assert total(order) <= before
    for one in range(1, 8):
        for other in range(1, one):
            assert total([{one: other, other: one}.get(member, member) for member in order]) >= total(order) - 1e-9


def test_neighbours_share_a_sortie():
    flights = search(problem_of("A,3,0,4,0", "B,-3,0,4,0", "C,3.5,0,4,0", "E,-3.5,0,4,0"))
    assert sorted(sorted(place.id for place in flight.customers) for flight in flights) == [["A", "C"], ["B", "E"]]
    assert [flight.minutes for flight in flights] == pytest.approx([8, 8])  # 7 km at 70 km/h, and two services


@pytest.mark.parametrize(
    "rows",
    [
        ("A,1,0,6,0", "B,2,0,6,0", "C,3,0,0,6"),  # 18 kg asks for two sorties, but no two parcels fit together
        ("A,9,0,1,0", "B,-9,0,1,0", "C,0,9,1,0"),  # no two are within one range
    ],
)
def test_sorties_are_added_when_restarts_keep_failing(rows):
    assert len(search(problem_of(*rows))) == 3
    assert search(problem_of(*rows), most=2) is None


def test_a_huge_cluster_is_served_once():
    rng = np.random.default_rng(1)
    problem = problem_of(*(f"c{n},{x},{y},1,0" for n, (x, y) in enumerate(rng.uniform(-2, 2, (LARGEST_GROUP + 1, 2)))))
    served = [place.id for flight in search(problem) for place in flight.customers]
    assert sorted(served) == sorted(place.id for place in problem.places.customers)
