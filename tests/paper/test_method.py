"""The whole method: by hand, on the town, at its edges, and over random settings."""

import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tdr.evaluate import evaluate
from tdr.model import OBJECTIVES, Place, Places
from tdr.paper import plan_by_paper, stages
from tdr.paper.threshold import under_paper_rules
from tdr.paper.tour import MOST_EXACT
from tdr.problem import Problem
from tests.cases import problem_of


def solved(problem, k=1, seed=1):
    return evaluate(under_paper_rules(problem), plan_by_paper(problem, k, "balanced", seed))


def noted(result, words):
    return any(words in note for note in result.plan.notes)


def test_a_day_worked_by_hand():
    # The centre is (4, 0). The truck drives 4 min and launches for 3; the drone flies 3 + 6 + 5 km in 12 min and
    # serves for 2; recovery at the depot takes 1.
    result = solved(problem_of("A,4,3,1,0", "B,4,-3,0,1"))
    assert result.complete
    assert result.plan.notes == ()
    assert result.time_h == pytest.approx(22 / 60)
    assert result.cost == pytest.approx(12 + 26 * 22 / 60 + 0.55 * 8 + 6 + 0.14 * 14)


@pytest.mark.parametrize("k", range(3, 7))
def test_97_customers_fly_on_the_town(town, k):
    found = stages(town, k, "balanced", 1)
    result = evaluate(under_paper_rules(town), found.plan)
    assert result.complete
    assert result.customers_flown == 97
    assert [place.id for place in found.heavy] == ["49", "69", "86"]
    assert len(found.cluster_of) == 100
    assert set(found.cluster_of.values()) == set(range(k))
    assert set(found.tour) == {town.places.depot, *found.heavy, *found.centres}
    assert [place.id for place in found.tour] == [stop.at for stop in found.plan.routes[0].stops]
    assert found.plan == plan_by_paper(town, k, "balanced", 1)


def test_the_objective_chooses_the_direction(town):
    quick, cheap = (evaluate(town, plan_by_paper(town, 5, objective, seed=0)) for objective in ("time", "cost"))
    assert quick.time_h < cheap.time_h
    assert cheap.cost < quick.cost


@pytest.mark.parametrize("stops", [MOST_EXACT, MOST_EXACT + 1])
def test_only_a_heuristic_tour_says_so(stops):
    result = solved(problem_of("A,1,1,1,0", *(f"h{n},{n % 4},{n // 4},20,0" for n in range(stops - 1))))
    assert result.complete
    assert noted(result, "heuristic") == (stops > MOST_EXACT)


def test_a_customer_too_far_from_its_centre_goes_by_truck():
    result = solved(problem_of("A,0,1,1,0", "B,0,-1,1,0", "far,18,0,1,0"))
    assert result.complete
    assert list(result.truck_reasons) == ["far"]
    assert 'too far from its centre "K1", at 12.0 km' in result.truck_reasons["far"]


def test_waves_are_noted(town):
    result = solved(town.changed({"drone.count": 2}), k=3)
    assert result.complete
    assert result.customers_flown == 97
    assert noted(result, "waves")


def test_the_truck_takes_the_rest_where_waves_are_forbidden(town):
    result = solved(town.changed({"drone.count": 2, "rules.same_stop": False}), k=3)
    assert result.complete
    assert 0 < result.customers_flown < 97
    assert any("may not return" in reason for reason in result.truck_reasons.values())


@pytest.mark.parametrize("changes", [{"drone__count": 0}, {"drone__payload_kg": 0.5}, {"rules__max_launch_stops": 0}])
def test_the_truck_serves_everyone_if_nobody_can_fly(changes):
    result = solved(problem_of("A,3,0,1,0", "B,3,4,1,0", **changes), k=3)
    assert result.complete
    assert result.truck_km == pytest.approx(12)
    assert noted(result, "No customer can fly")


def test_the_tour_skips_a_centre_from_which_nobody_flies():
    found = stages(problem_of("A,4,1,1,0", "B,4,-1,1,0", "C,-6,1,20,0", "E,-6,-1,20,0"), 2, "balanced", 1)
    assert len(found.centres) == 2
    assert [site.point for site in found.plan.sites] == [(4, 0)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("point", ["0,0", "2,2"])
@pytest.mark.parametrize("count", [1, 30])
def test_everyone_at_one_point(point, count):
    result = solved(problem_of(*(f"c{n},{point},1,0" for n in range(count))), k=4)
    assert result.complete
    assert result.customers_flown == count


@pytest.mark.parametrize(("row", "words"), [("X,1,1,11,0,drone", "11 kg"), ("X,18,0,1,0,drone", "too far")])
def test_a_drone_customer_that_cannot_fly_is_unserved(row, words):
    result = solved(problem_of("A,0,1,1,0,", "B,0,-1,1,0,", row, columns="vehicle"))
    assert result.legal
    assert list(result.plan.unserved) == ["X"]
    assert words in result.plan.unserved["X"]


@pytest.mark.parametrize(
    ("given", "words", "broken"),
    [
        ({"truck__count": 2}, "one truck", set()),
        ({"truck__capacity_kg": 1}, "capacity", {"capacity"}),
        ({"truck__shift_h": 0.01}, "shift", {"shift"}),
        ({"columns": "latest", "depot": "D,0,0,0,0,08:01"}, "closing time", {"time_window"}),
    ],
)
def test_what_is_not_honoured_is_noted_and_reported(given, words, broken):
    problem = problem_of("A,4,3,2,0", **given)
    result = solved(problem)
    assert noted(result, words)
    assert {rule.rule for rule in result.broken} == broken


def test_a_missed_window_is_noted_and_reported():
    result = solved(problem_of("A,4,3,2,0,08:01", columns="latest"))
    assert noted(result, "time windows")
    assert not result.legal


@pytest.mark.slow
def test_a_thousand_customers_get_a_legal_plan():
    rng = random.Random(1)
    rows = (f"c{n},{rng.uniform(0, 30)},{rng.uniform(0, 30)},{rng.uniform(0.1, 3.5)},0" for n in range(1000))
    assert solved(problem_of(*rows), k=20).complete


HONOURED = {
    "truck.speed_kmh": [20, 60],
    "truck.service_min": [0, 3, 15],
    "truck.metric": ["straight", "grid"],
    "truck.detour": [1, 1.5],
    "drone.count": [10, 0, 1, 2, 4],
    "drone.service_min": [0, 1, 5],
    "drone.launch_min": [0, 3],
    "drone.recover_min": [0, 1, 6],
    "drone.payload_kg": [10, 1, 4, math.inf],
    "drone.range_km": [20, 6],
    "drone.empty_range_km": [None, 30],
    "drone.endurance_min": [40, 8, 20, math.inf],
    "drone.reserve": [0, 0.3],
    "rules.hover": [True, False],
    "rules.max_parcels": [math.inf, 1, 3],
    "rules.max_span": [math.inf, 0, 1],
    "rules.max_launch_stops": [math.inf, 1, 2],
    "rules.same_stop": [True, False],
    "rules.drone_stops": ["anywhere", "listed", "sites"],
}


def random_problem(seed):
    rng = random.Random(seed)
    geographic, side_km = rng.random() < 0.3, rng.choice([2, 10, 25])

    def point():  # on a coarse grid, so that some places coincide
        x, y = (side_km * rng.randrange(12) / 12 for _ in "xy")
        return (117 + x / 90, 36 + y / 111) if geographic else (x, y)

    rows = [Place("D", "depot", *point(), earliest_min=rng.choice([None, 540]))]
    rows += [Place(f"P{n}", "site", *point()) for n in range(rng.randrange(4))]
    for n in range(rng.randint(1, 30)):
        kgs = rng.choice([0, 0.5, 1, 2, 3, 6, 12]), rng.choice([0, 0, 0, 1, 5])
        vehicle = rng.choice(["any"] * 8 + ["truck", "drone"])
        rows.append(Place(f"K{n}", "customer", *point(), *kgs, vehicle, rng.choice([None, None, 0, 20])))
    changes = {key: rng.choice(values) for key, values in HONOURED.items() if rng.random() < 0.5}
    return Problem(Places(tuple(rows), geographic)).changed(changes)


@pytest.mark.slow
@settings(max_examples=150)
@given(st.integers(0, 2**32 - 1), st.integers(1, 7), st.sampled_from(OBJECTIVES))
def test_plans_are_legal_under_any_honoured_settings(seed, k, objective):
    problem = random_problem(seed)
    result = evaluate(under_paper_rules(problem), plan_by_paper(problem, k, objective, seed))
    assert result.broken == ()
    assert math.isfinite(result.cost)
    assert all(problem.places.by_id[name].vehicle == "drone" for name in result.plan.unserved)
    assert set(result.plan.truck_reasons) == set(result.truck_reasons)
