"""The comparison over K."""

from dataclasses import dataclass

import pytest

from tdr.model import InputError
from tdr.solve import solve
from tdr.studies.compare import compare
from tests.cases import problem_of

VILLAGES = ("A,4,1,1,0", "B,4,-1,1,0", "C,-6,1,1,0", "E,-6,-1,1,0")


def test_each_k_has_a_real_plan_for_each_seed(town):
    comparison = compare(town, [4, 3, 4], objective="cost", seeds=3, seed=7)
    assert [(row.method, row.k) for row in comparison.rows] == [("paper", 3), ("paper", 4)]
    assert comparison.truck_only.plan.method == "truck"
    assert sum(row.wins for row in comparison.rows) == 3
    for row in comparison.rows:
        assert row.results[1].plan == solve(town, k=row.k, objective="cost", seed=8).plan
        assert row.typical is sorted(row.results, key=lambda result: result.cost)[1]
    assert comparison.best.typical.cost == min(row.typical.cost for row in comparison.rows)


def test_one_lucky_run_does_not_make_the_best_k(monkeypatch):
    @dataclass
    class Run:
        value: float

        def rank(self, objective):
            return (self.value,)

    values = {None: [99], 1: [1, 20, 21], 2: [10, 11, 12]}
    monkeypatch.setattr("tdr.studies.compare.solve", lambda _, seed, k=None, **rest: Run(values[k][seed]))
    comparison = compare(problem_of(*VILLAGES), [1, 2], seeds=3, seed=0)
    assert comparison.best.k == 2
    assert [(row.typical.value, row.wins) for row in comparison.rows] == [(20, 1), (11, 2)]


def test_an_illegal_plan_never_beats_a_legal_one():
    # Slow drones make one centre cheaper but slower than two.
    problem = problem_of(
        *VILLAGES, drone__speed_kmh=20, drone__endurance_min=200, drone__range_km=50, truck__wage_per_h=0
    )
    one, two = compare(problem, [1, 2], objective="cost", seeds=1).rows
    assert one.typical.cost < two.typical.cost
    assert one.typical.time_h > two.typical.time_h
    comparison = compare(problem.changed({"truck.shift_h": two.typical.time_h}), [1, 2], objective="cost", seeds=1)
    assert [row.typical.legal for row in comparison.rows] == [False, True]
    assert comparison.best.k == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"ks": []}, "no K"),
        ({"ks": [0, 3]}, "K is 0"),
        ({"ks": [2.5]}, "K is 2.5"),
        ({"seeds": 0}, "number of seeds"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": 2**32 - 1, "seeds": 2}, "to 4294967294"),
        ({"objective": "speed"}, "no objective"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        compare(problem_of(*VILLAGES), **options)
