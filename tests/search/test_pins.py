"""A search keeps a planner's pins, and mends the rest around them."""

import random

import pytest

from tdr import InputError, evaluate, solve
from tdr.edits import moves
from tdr.model import Pins
from tests.cases import plan_of, problem_of
from tests.random_problems import random_problem
from tests.test_edits import random_edit


def assert_kept(pins, before, after):
    def sortie_of(result, name):
        return next((each for each in result.sorties if name in [place.id for place in each.customers]), None)

    def order(result):
        stops = [[stop.place.id for stop in route.stops if stop.place.id in pins.stops] for route in result.routes]
        return sorted(filter(None, stops))

    for name in pins.ids:
        old, new = sortie_of(before, name), sortie_of(after, name)
        assert name not in after.plan.unserved
        assert (old is None) == (new is None)
        if old:
            assert {place.id for place in old.customers} & pins.ids == {place.id for place in new.customers} & pins.ids
        if name in pins.landings:
            assert old.legs[-1].target == new.legs[-1].target
    assert order(before) == order(after)


@pytest.mark.parametrize("seed", range(60))
def test_pins_hold_or_are_refused_with_the_rule_that_they_break(seed):
    rng = random.Random(seed)
    problem = random_problem(seed, customers=rng.randint(6, 16))
    edited = solve(problem, iterations=300, threads=1)
    for _ in range(seed % 3):
        edited = random_edit(edited, rng)
    driven = [stop.place.id for route in edited.routes for stop in route.stops if stop.served]
    flown = [place.id for sortie in edited.sorties for place in sortie.customers]
    pins = Pins(
        *(frozenset(name for name in names if rng.random() < 0.35) for names in (driven + flown, flown, driven))
    )
    try:
        result = solve(problem, iterations=3000, threads=1, start=edited.plan, pinned=pins)
    except InputError as error:
        assert not edited.legal
        assert len(error.faults) > 1
        return
    assert result.legal
    assert result.rank("balanced") <= edited.rank("balanced")
    assert_kept(pins, edited, result)


def test_the_others_make_room_for_a_customer_pinned_to_a_full_sortie(town):
    full = solve(town, iterations=20_000, threads=1)
    sortie = max(full.sorties, key=lambda each: each.peak_load_kg)
    customer = max((place for each in full.sorties if each is not sortie for place in each.customers), key=kg).id
    edited = moves.to_sortie(full, "balanced", customer, sortie.id)
    assert "payload" in [rule.rule for rule in edited.broken]
    pins = Pins(frozenset([customer, min(sortie.customers, key=kg).id]))
    result = solve(town, iterations=20_000, threads=1, start=edited.plan, pinned=pins)
    assert result.complete
    assert_kept(pins, edited, result)


def kg(place):
    return place.delivery_kg


def test_a_pinned_order_is_kept_though_another_is_shorter():
    street = problem_of("A,1,0,20,0", "B,2,0,20,0", "C,3,0,20,0", "E,4,0,20,0")
    zigzag = plan_of("D | C serve | A serve | E serve | B serve | D")
    assert solve(street, iterations=500, start=zigzag).truck_km == pytest.approx(8)
    kept = solve(street, iterations=500, start=zigzag, pinned=Pins(stops=frozenset("ABCE")))
    assert kept.truck_km == evaluate(street, zigzag).truck_km == pytest.approx(12)


def test_a_pin_that_cannot_hold_names_the_rule():
    street = problem_of("A,1,0,12,0", "B,2,0,1,0")
    with pytest.raises(InputError, match=r"(?s)even by itself.*12 kg"):
        solve(street, iterations=100, start=plan_of("D +S1 | D -S1", S1="A B"), pinned=["A"])
