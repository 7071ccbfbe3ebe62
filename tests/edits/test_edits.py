"""A planner's edits of a plan and of the table."""

import random

import pytest

from tdr import InputError, Problem, evaluate, solve
from tdr.edits import moves, pinning, places, routes
from tdr.edits.moves import flights_tried
from tdr.edits.removal import carried_over
from tdr.model import Pins
from tdr.views.plan.changes import flight_sentence
from tests.cases import plan_of, problem_of
from tests.random_problems import random_problem

STREET = problem_of("A,2,0,1,0", "B,4,0,9.5,0", "C,3,2,1,0", "E,1,2,1,0")
DAY = evaluate(STREET, plan_of("D +S1 | A serve | B serve -S1 | D", S1="E C"))


def test_a_customer_joins_the_truck_on_the_cheapest_leg():
    result = moves.to_truck(DAY, "cost", "C", 1)
    assert result.plan == plan_of("D +S1 | A serve | B serve -S1 | C serve | D", S1="E")


def test_a_sortie_goes_with_its_last_customer():
    result = moves.to_truck(moves.to_truck(DAY, "cost", "C", 1), "cost", "E", 1)
    assert result.plan == plan_of("D | A serve | B serve | C serve | E serve | D")


def test_a_customer_can_start_another_truck():
    result = moves.to_truck(evaluate(STREET.changed({"truck.count": 2}), DAY.plan), "cost", "A", 2)
    assert result.plan == plan_of("D +S1 | B serve -S1 | D", "D | A serve | D", S1="E C")


def test_a_stop_that_flies_leaves_its_drone_work_to_a_neighbour_and_the_overload_is_named():
    result = moves.to_sortie(DAY, "cost", "B", "S1")
    assert [stop.at for stop in result.plan.routes[0].stops] == ["D", "A", "D"]
    assert result.plan.sorties[0].customers == ("E", "C", "B")
    assert [(rule.rule, rule.excess) for rule in result.broken] == [("payload", pytest.approx(1.5))]


def test_reordered_stops_turn_round_a_sortie_between_them():
    day = evaluate(STREET, plan_of("D | A serve +S1 | B serve -S1 | D", S1="E C"))
    result = routes.move_stop(day, "cost", 1, 2, 1)
    assert result.plan == plan_of("D | B serve +S1 | A serve -S1 | D", S1="C E")
    with pytest.raises(InputError, match="begins and ends at the depot"):
        routes.move_stop(day, "cost", 1, 0, 1)


def test_a_sortie_lands_elsewhere_but_not_before_it_leaves():
    assert routes.move_meeting(DAY, "time", "S1", "recover", 3).plan == plan_of(
        "D +S1 | A serve | B serve | D -S1", S1="E C"
    )
    with pytest.raises(InputError, match="later one"):
        routes.move_meeting(DAY, "time", "S1", "launch", 3)


def test_why_a_customer_is_on_the_truck_has_numbers():
    own, shared = (flight_sentence(tried, DAY, "cost") for tried in flights_tried(DAY, "cost", "B"))
    flown = moves.to_new_sortie(DAY, "cost", "B")
    assert flown.complete
    assert f"{60 * (flown.time_h - DAY.time_h):+.1f} min and {flown.cost - DAY.cost:+.1f} yuan" in own
    assert "In sortie S1 it would break a rule" in shared
    assert "11.5 kg" in shared


def random_edit(result, rng):
    customer = rng.choice(result.problem.places.customers).id
    edits = [
        lambda: moves.to_truck(result, "balanced", customer, rng.randint(1, len(result.routes) + 2)),
        lambda: moves.to_new_sortie(result, "balanced", customer),
    ]
    for sortie in rng.sample(result.sorties, min(1, len(result.sorties))):
        last = len(result.route(sortie.truck).stops) - 1
        edits += [
            lambda s=sortie: moves.to_sortie(result, "balanced", customer, s.id),
            lambda s=sortie, n=last: routes.move_meeting(
                result, "cost", s.id, "recover", rng.randint(s.launch_stop, n)
            ),
            lambda s=sortie: routes.move_meeting(result, "cost", s.id, "launch", rng.randint(0, s.recovery_stop)),
        ]
    for route in result.routes[:1]:
        if inner := range(1, len(route.stops) - 1):
            edits.append(
                lambda n=inner, t=route.truck: routes.move_stop(result, "time", t, rng.choice(n), rng.choice(n))
            )
    return rng.choice(edits)()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_no_edit_loses_a_customer_or_the_plans_shape(seed):
    rng, result = random.Random(seed), solve(random_problem(seed), iterations=300, threads=1)
    for _ in range(12):
        result = random_edit(result, rng)
        assert [rule for rule in result.broken if rule.rule in ("structure", "coverage")] == []


def test_a_plan_is_carried_over_to_a_changed_table():
    table = places.with_new_place(places.without_places(STREET.places, {"B", "E"}), "customer", (5, 5))
    assert carried_over(DAY.plan, Problem(table)) == plan_of(
        "D +S1 | A serve -S1 | D", S1="C", unserved={"C1": "It is not planned yet."}
    )


def test_new_places_get_free_ids_and_round_positions(town):
    table = places.with_new_place(places.with_new_place(town.places, "customer", (1.23456, 2)), "site", (3, 3))
    assert [(row.id, row.type, row.point) for row in table.rows[-2:]] == [
        ("102", "customer", (1.235, 2)),
        ("Site1", "site", (3, 3)),
    ]


@pytest.mark.parametrize(("ids", "reason"), [({"D"}, "needs its depot"), ({"A", "B", "C", "E"}, "at least one")])
def test_the_table_stays_plannable(ids, reason):
    with pytest.raises(InputError, match=reason):
        places.without_places(STREET.places, ids)


def test_a_stop_is_pinned_and_let_go_with_its_neighbours():
    route = evaluate(STREET, plan_of("D | A serve | B serve | C serve | E serve | D")).routes[0]
    pins = pinning.with_turn(Pins(), route, 2, True)
    assert pins.stops == {"A", "B", "C"}
    assert not pinning.with_turn(pins, route, 2, False)
    assert pinning.with_turn(pinning.with_turn(pins, route, 4, True), route, 1, False).stops == {"B", "C", "E"}
