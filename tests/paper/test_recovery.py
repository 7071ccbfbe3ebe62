"""Stage 3: the recovery rule, on flights of a given length.

The tour is D, K, A, B, D. The truck reaches K at minute 5, and one drone leaves at 8. With that drone to recover,
the truck is ready to leave A at 8 + 5 + 3 + 1 = 17, or B at 8 + 5 + 3 + 5 + 3 + 1 = 25.
"""

import pytest

from tdr.paper.recovery import schedule
from tdr.paper.sorties import Flight
from tdr.paper.threshold import under_paper_rules
from tests.cases import problem_of


def work(minutes, sorties=1, tour="DKABD", centres="K", **changes):
    """`minutes` is a flight's length by its recovery stop. Gives the stops with + for a launch and - for a recovery."""
    rows = ("A,10,0,20,0", "B,15,0,20,0", "f,5,1,1,0")
    problem = under_paper_rules(problem_of(*rows, sites=["K,5,0,0,0", "L,6,0,0,0"], **changes))
    places = problem.places.by_id

    def search(centre, recovery, most):
        possible = recovery.id in minutes and sorties <= most
        return [Flight((places["f"],), minutes[recovery.id])] * sorties if possible else None

    found = schedule(problem, tuple(places[name] for name in tour), {name: [places["f"]] for name in centres}, search)
    signs = {"launch": "+", "recover": "-"}
    return " ".join(name + "".join(signs[do] for do, _ in jobs) for name, jobs in zip(tour, found.jobs, strict=True))


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [
        ({"A": 9, "B": 9}, "D K+ A- B D"),  # at A just as the truck is ready
        ({"A": 9.1, "B": 17}, "D K+ A B- D"),
        ({"A": 11, "B": 20}, "D K+ A- B D"),  # late by 2 at A and by 3 at B
        ({"A": 13, "B": 20}, "D K+ A B- D"),  # late by 4 and by 3
    ],
)
def test_the_papers_rule(minutes, expected):
    assert work(minutes) == expected


def test_the_depot_has_no_stop_after_it():
    assert work({"D": 30}, tour="DABKD") == "D A B K+ D-"


def test_a_second_stop_that_outlasts_the_battery_gives_way_to_the_next():
    # Recovery at B would begin 16 min after leaving.
    assert work({"A": 12, "B": 12}, drone__endurance_min=15) == "D K+ A- B D"
    assert work({"A": 12, "B": 12}, drone__endurance_min=15, rules__hover=False) == "D K+ A B- D"


def test_the_truck_waits_if_the_next_stop_outlasts_the_battery_too():
    assert work({"K": 5, "A": 5, "B": 5}, drone__endurance_min=7) == "D K+- A B D"


def test_too_few_drones_fly_in_waves():
    assert work({"K": 10, "A": 5}, sorties=5, drone__count=2) == "D K++-+-+-+-- A B D"


def test_a_launch_is_put_off_if_a_hovering_drone_would_run_out():
    # Two more launches would keep the first drone up for 6 min.
    assert work({"K": 2}, sorties=3, drone__endurance_min=5.5) == "D K++-+-- A B D"


def test_drones_do_not_pass_over_a_centre_that_needs_them():
    minutes = {"L": 10, "A": 5}
    assert work(minutes, tour="DKLABD", centres="KL", drone__count=2) == "D K+ L+ A-- B D"
    assert work(minutes, tour="DKLABD", centres="KL", drone__count=1) == "D K+ L-+ A- B D"


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"rules__max_span": 1}, "D K+ A- B D"),
        ({"rules__max_span": 0}, "D K+- A B D"),
        ({"rules__drone_stops": "sites"}, "D K+- A B D"),
    ],
)
def test_the_rules_narrow_the_choice(changes, expected):
    assert work({"K": 5, "A": 12, "B": 12}, **changes) == expected
