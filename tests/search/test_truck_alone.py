"""The search without drones."""

import pytest

from tdr.solve import solve
from tests.cases import problem_of


def alone(problem, iterations=500, **options):
    return solve(problem, method="truck", iterations=iterations, threads=2, **options)


def test_it_drives_round_a_rectangle():
    result = alone(problem_of("A,4,3,1,0", "B,4,0,1,0", "C,0,3,1,0"))
    assert result.complete
    assert result.time_h == pytest.approx((14 + 3 * 3) / 60)
    assert result.cost == pytest.approx(12 + 0.55 * 14 + 26 * 23 / 60)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_it_is_near_the_best_known_on_the_town(town, seed):
    result = alone(town, 400_000, seed=seed)
    assert result.complete
    assert result.truck_km <= 83.32


@pytest.mark.parametrize("others", [(), ("B,2,0,1,0,",)])
def test_it_leaves_drone_customers_unserved(others):
    result = alone(problem_of("A,1,0,1,0,drone", *others, columns="vehicle"))
    assert result.legal
    assert list(result.plan.unserved) == ["A"]


def test_it_keeps_to_the_trucks_capacity():
    result = alone(problem_of("A,4,3,2,0", "B,4,0,2,0", truck__capacity_kg=3, truck__count=2))
    assert result.complete
    assert len(result.routes) == 2
