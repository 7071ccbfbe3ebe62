"""The exhaustive optimum, on cases worked by hand. Both vehicles cover a km a minute."""

import random

import pytest

from tdr.evaluate import evaluate
from tdr.model import OBJECTIVES
from tests.brute_force import MOST_CUSTOMERS, best_plan, tiny_problem
from tests.cases import plan_of, problem_of


def case(*rows, **changes):
    return problem_of(*rows, **{"drone__speed_kmh": 60, "rules__drone_stops": "listed"} | changes)


def minutes(result):
    assert result.complete
    return pytest.approx(60 * result.time_h)


def test_the_objective_decides_who_flies():
    problem = case("A,5,0,20,0", "B,-4,0,1,0", drone__dispatch_cost=20)
    fastest, cheapest = best_plan(problem, "time"), best_plan(problem, "cost")
    assert (minutes(fastest), fastest.customers_flown) == (3 + 10 + 3 + 1, 1)
    assert (minutes(cheapest), cheapest.customers_flown) == (18 + 6, 0)
    assert cheapest.cost == pytest.approx(12 + 26 * 24 / 60 + 0.55 * 18)


def test_a_delivery_makes_room_for_a_pickup_unless_the_load_is_totalled():
    rows = "A,3,0,0,8,drone", "B,3,4,8,0,drone"
    assert [sortie.customers for sortie in best_plan(case(*rows, columns="vehicle"), "cost").plan.sorties] == [
        ("B", "A")
    ]
    assert len(best_plan(case(*rows, columns="vehicle", rules__load="total"), "cost").sorties) == 2


def test_the_longer_sortie_is_launched_first():
    problem = case("A,2,0,9,0,drone", "B,-8,0,9,0,drone", columns="vehicle")
    assert minutes(best_plan(problem, "time")) == 3 + 17 + 1
    assert minutes(best_plan(problem.changed({"drone.count": 1}), "time")) == (3 + 17 + 1) + (3 + 5 + 1)


def test_a_truck_leaves_late_rather_than_wait():
    result = best_plan(case("A,5,0,20,0,09:00", columns="earliest"), "cost")
    assert (result.routes[0].begin_min, minutes(result)) == (55, 68)


@pytest.mark.parametrize("hover", [True, False])
def test_a_launch_is_held_back_to_keep_the_endurance(hover):
    # A closes as the truck arrives, so the route cannot begin late; B opens long after a battery has run out.
    rows = "A,5,0,20,0,truck,,08:05", "B,0,3,1,0,drone,10:00,"
    result = best_plan(case(*rows, columns="vehicle,earliest,latest", rules__hover=hover), "time")
    assert (result.routes[0].begin_min, minutes(result)) == (0, 120 + 1 + 3 + 1)
    assert result.sorties[0].leave_min >= 124 - 40


def test_each_truck_begins_as_late_as_keeps_its_end():
    result = best_plan(
        case("A,5,0,20,0,", "B,-5,0,20,0,08:30", columns="earliest", truck__count=2, truck__capacity_kg=20), "balanced"
    )
    assert sorted((route.begin_min, route.end_min) for route in result.routes) == [(0, 13), (25, 38)]


def test_a_second_truck_is_faster_but_dearer():
    problem = case("A,5,0,20,0", "B,-5,0,20,0", truck__count=2)
    assert (minutes(best_plan(problem, "time")), minutes(best_plan(problem, "cost"))) == (13, 26)


def test_a_site_is_visited_twice_to_serve_someone_while_the_drone_is_out():
    rows = "A,20,2,20,0,truck", "B,29,0,1,0,drone"
    result = best_plan(case(*rows, columns="vehicle", sites=["P,20,0,0,0"], rules__drone_stops="sites"), "time")
    assert [stop.at for stop in result.plan.routes[0].stops] == ["D", "P", "A", "P", "D"]
    assert minutes(result) == 20 + 3 + 19 + 1 + 20


def test_as_many_as_possible_are_served():
    result = best_plan(case("A,1,0,20,0", "B,5,0,12,0", "C,6,0,12,0", truck__capacity_kg=25), "cost")
    assert result.legal
    assert list(result.plan.unserved) == ["A"]
    nobody = best_plan(case("A,50,0,1,0,drone", columns="vehicle"), "time")
    assert (nobody.legal, nobody.routes, list(nobody.plan.unserved)) == (True, (), ["A"])


def test_a_large_problem_is_refused():
    with pytest.raises(ValueError, match="at most"):
        best_plan(tiny_problem(0, MOST_CUSTOMERS + 1), "time")


def blind_plan(problem, rng):
    """A plan for one truck, with random delays, made without a look at any rule."""
    names = [customer.id for customer in problem.places.customers]
    rng.shuffle(names)
    cut = rng.randint(0, len(names))
    middle = [[name, "serve"] for name in names[:cut]]
    for site in problem.places.sites * rng.randint(0, 2):
        middle.insert(rng.randint(0, len(middle)), [site.id])
    stops, sorties = [[rng.choice(["D", f"D@{rng.uniform(0, 60)}"])], *middle, ["D"]], {}
    for name in names[cut:]:
        sorties.setdefault(f"S{rng.randint(1, 3)}", []).append(name)
    for name in sorties:
        launch = rng.choice([f"+{name}", f"+{name}@{rng.uniform(0, 60)}"])
        for word, stop in zip([launch, f"-{name}"], sorted(rng.choices(range(len(stops)), k=2)), strict=True):
            stops[stop].insert(rng.randint(1, len(stops[stop])), word)
    return plan_of("|".join(map(" ".join, stops)), **{name: " ".join(flown) for name, flown in sorties.items()})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_no_blind_plan_is_better(seed):
    problem, rng = tiny_problem(seed), random.Random(seed)
    results = [evaluate(problem, blind_plan(problem, rng)) for _ in range(150)]
    for objective in OBJECTIVES:
        best = best_plan(problem, objective)
        assert best.legal
        assert best.rank(objective) <= min(result.rank(objective) for result in results)
