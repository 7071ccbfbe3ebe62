"""The comparison over K."""

import pytest

from tdr.evaluate import evaluate
from tdr.model import PAPER_RULES, InputError
from tdr.scenario.fairness import freedoms
from tdr.search.watch import Watch
from tdr.solve import solve
from tdr.studies.compare import Study, compare
from tdr.views.studies.comparison import launch_stops
from tdr.views.studies.standing_words import verdict
from tests.cases import problem_of

VILLAGES = ("A,4,1,1,0", "B,4,-1,1,0", "C,-6,1,1,0", "E,-6,-1,1,0")


def names(comparison):
    return [(row.method, row.k) for row in comparison.rows]


@pytest.mark.slow
def test_each_k_has_a_real_plan_by_each_method(town):
    watch = Watch()
    comparison = compare(town, [4, 3, 4], objective="cost", seeds=3, seed=7, iterations=9000, watch=watch)
    assert names(comparison) == [("paper", 3), ("joint", 3), ("paper", 4), ("joint", 4)]
    assert (comparison.truck_only.plan.method, comparison.stopped) == ("truck", False)
    assert watch.share == pytest.approx(1)
    by_paper = comparison.only("paper").rows
    assert sum(row.wins for row in by_paper) == 3
    for row in by_paper:
        assert row.results[1].plan == solve(town, method="paper", k=row.k, objective="cost", seed=8).plan
        assert row.typical is sorted(row.results, key=lambda result: result.cost)[1]
    assert comparison.best.method == "joint"
    assert comparison.best.typical.cost <= 1.02 * min(row.typical.cost for row in comparison.rows)


@pytest.mark.slow
def test_more_launch_stops_never_look_worse(town):
    rows = compare(town, range(1, 7), seeds=1, iterations=700).only("joint").rows
    ranks = [row.typical.rank("balanced") for row in rows]
    assert ranks == sorted(ranks, reverse=True)
    assert all(row.typical.complete and launch_stops(row.typical) <= row.k for row in rows)
    assert len({row.typical.cost for row in rows if row.k >= launch_stops(rows[-1].typical)}) == 1


@pytest.mark.parametrize("paper_rules", [False, True])
def test_the_switch_holds_the_joint_search_to_the_papers_rules(town, paper_rules):
    (row,) = compare(town, [4], seeds=1, paper_rules=paper_rules, iterations=10_000).only("joint").rows
    assert evaluate(town.changed(PAPER_RULES), row.typical.plan).legal == paper_rules
    assert len(freedoms(row.typical.problem)) == (0 if paper_rules else 2)


def test_stricter_settings_hold_over_k_and_over_the_papers_rules():
    problem = problem_of(*VILLAGES, rules__max_launch_stops=1, rules__max_span=1)
    rules = compare(problem, [3], seeds=1, paper_rules=True, iterations=200).rows[-1].typical.problem.settings.rules
    assert (rules.max_launch_stops, rules.max_span, rules.load) == (1, 1, "total")


@pytest.mark.parametrize(
    ("solves", "rows", "runs"),
    [
        (1, [("paper", 1)], 1),
        (3, [("paper", 1), ("paper", 2)], 1),
        (5, [("paper", 1), ("joint", 1), ("paper", 2)], 2),
    ],
)
def test_a_stopped_comparison_has_what_was_done(monkeypatch, solves, rows, runs):
    watch, done = Watch(), []

    def solve_then_stop(*arguments, **options):
        done.append(solve(*arguments, **options))
        if len(done) == solves:
            watch.stop()
        return done[-1]

    monkeypatch.setattr("tdr.studies.compare.solve", solve_then_stop)
    comparison = compare(problem_of(*VILLAGES), [1, 2], seeds=2, iterations=300, watch=watch)
    assert (names(comparison), comparison.stopped, len(done)) == (rows, True, solves)
    assert {len(row.results) for row in comparison.only("paper").rows} == {runs}
    assert (comparison.truck_only is None) == (solves < 5)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(1, 4))
def test_the_answer_for_the_papers_town_does_not_depend_on_the_seed(town, seed):
    """With an eighth of the usual trials."""
    comparison = compare(town, range(1, 7), seeds=1, seed=seed, iterations=300_000, threads=2)
    assert (comparison.best.method, comparison.best.k) == ("joint", 1)
    assert len(comparison.standings["joint"].level) == 6


def test_a_k_that_falls_short_by_bad_luck_gets_another_turn(monkeypatch, town):
    turns = []

    def unlucky_at_first(problem, **options):
        if "method" not in options:
            turns.append(problem.settings.rules.max_launch_stops)
            options |= {"iterations": 1 if len(turns) == 1 else 60_000, "start": None}
        return solve(problem, **options)

    monkeypatch.setattr("tdr.studies.compare.solve", unlucky_at_first)
    study = Study(town, [1, 4], seeds=1, iterations=1, threads=2)
    steps = list(study.by_search(study.by_paper(Watch()), Watch()))
    assert turns[:3] == [1, 4, 1]
    assert (steps[2].best.k, steps[-1].best.k) == (4, 1)


def test_an_illegal_plan_never_beats_a_legal_one():
    # Slow drones make one centre cheaper but slower than two.
    problem = problem_of(
        *VILLAGES, drone__speed_kmh=20, drone__endurance_min=200, drone__range_km=50, truck__wage_per_h=0
    )
    one, two = Study(problem, [1, 2], objective="cost", seeds=1).by_paper(Watch()).rows
    assert one.typical.cost < two.typical.cost
    assert one.typical.time_h > two.typical.time_h
    comparison = Study(problem.changed({"truck.shift_h": two.typical.time_h}), [1, 2], "cost", seeds=1).by_paper(
        Watch()
    )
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
        ({"seconds": 0}, "search time"),
        ({"seconds": 1, "iterations": 1}, "only one"),
        ({"objective": "speed"}, "no objective"),
    ],
)
def test_bad_options_are_refused(options, words):
    with pytest.raises(InputError, match=words):
        compare(problem_of(*VILLAGES), **options)


def test_the_verdict_counts_launch_stops_for_each_truck():
    problem = problem_of(*VILLAGES).changed({"truck.count": 2, "truck.capacity_kg": 2})
    said = verdict(compare(problem, [4], seeds=1, iterations=200).standings["joint"])
    assert said.startswith("K = 4 is enough") and said.endswith("per truck")
