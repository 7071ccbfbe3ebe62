"""A problem knows which rules it uses, and code that has never heard of one stands aside."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import pytest

from tdr.bounds import Bound, lower_bound
from tdr.model import Place, Settings, Zone
from tdr.model.features import BASIC_FEATURES
from tdr.problem import Problem
from tdr.search.instance import instance_of
from tdr.search.kernels.layout import TABLE
from tdr.solve import solve
from tdr.studies.compare import compare
from tests.cases import problem_of
from tests.random_problems import random_problem

PLAIN = problem_of("A,3,0,20,0", "B,3,4,20,0", "C,1,1,1,0")


class FerriedTruck(type(PLAIN.settings.truck)):
    ferry_min: float = 0.0


class SlingRules(type(PLAIN.settings.rules)):
    load: Literal["per_leg", "total", "sling"] = "per_leg"


@dataclass(frozen=True)
class PlaceWithStairs(Place):
    stairs: int = 0


@dataclass(frozen=True)
class ProblemWithTides(Problem):
    tides: tuple[float, ...] = ()


def with_stairs(stairs):
    rows = tuple(PlaceWithStairs(**vars(row), stairs=stairs * (row.id == "B")) for row in PLAIN.places.rows)
    return replace(PLAIN, places=replace(PLAIN.places, rows=rows))


# Each made-up rule is declared, and is in use if its argument is 1.
MADE_UP = {
    "truck.ferry_min": lambda used: replace(PLAIN, settings=Settings(truck=FerriedTruck(ferry_min=used))),
    "rules.load=sling": lambda used: replace(
        PLAIN, settings=Settings(rules=SlingRules(load="sling" if used else "per_leg"))
    ),
    "stairs": with_stairs,
    "tides": lambda used: ProblemWithTides(PLAIN.places, tides=(6.5,) * used),
}


def test_the_features_are_what_differs_from_the_defaults():
    assert PLAIN.features == PLAIN.changed({"drone.count": 10}).features == {"delivery_kg"}
    problem = problem_of("A,3,0,0,2,09:00", columns="latest", truck__shift_h=8, rules__load="total")
    zoned = replace(problem, zones=(Zone("Park", centre=(9, 9), radius_km=1),))
    assert zoned.features == {"pickup_kg", "latest_min", "truck.shift_h", "rules.load=total", "zones"}


def test_the_basic_features_are_the_first_releases_settings_and_no_later_one():
    stored = json.loads((Path(__file__).parents[1] / "fixtures" / "version_1.tdr.json").read_bytes())
    released = set(stored["problems"][0]["settings"])
    assert {name.partition("=")[0] for name in BASIC_FEATURES if "." in name} == released
    used = set().union(*(random_problem(seed).features for seed in range(200)))
    assert {name for name in used if name.partition("=")[0] in released} <= BASIC_FEATURES


@pytest.mark.parametrize("name", MADE_UP)
def test_a_new_rule_is_a_feature_only_where_it_is_used(name):
    assert MADE_UP[name](0).features == PLAIN.features
    assert MADE_UP[name](1).features == PLAIN.features | {name}


@pytest.mark.parametrize("name", MADE_UP)
def test_the_bounds_stand_aside(name):
    result = solve(PLAIN, method="paper", k=1)
    assert lower_bound(MADE_UP[name](0)) == lower_bound(PLAIN) != Bound(0, 0)
    assert lower_bound(MADE_UP[name](1)) == Bound(0, 0)
    assert result.complete and Bound(0, 0).gap(result, "time") is None


@pytest.mark.parametrize("name", MADE_UP)
def test_the_papers_method_stands_aside_and_names_the_rule(name):
    plan = solve(MADE_UP[name](1), method="paper", k=1).plan
    assert plan.routes == () and set(plan.unserved) == {"A", "B", "C"}
    assert plan.notes == (f"The paper's method cannot plan with {name}. Use the joint search.",)


@pytest.mark.parametrize("name", MADE_UP)
def test_the_search_leaves_its_fast_paths_and_still_plans(name):
    for used in (0, 1):
        instance = instance_of(MADE_UP[name](used), "cost")
        assert (instance.rules["geometry"][0] == TABLE, instance.types["walk_flights"][0]) == (used, used)
    assert solve(MADE_UP[name](1), iterations=300, threads=1).complete


def test_a_comparison_goes_on_without_the_papers_method():
    best = compare(with_stairs(1), [1, 2], seeds=1, iterations=400, threads=1).best
    assert best.method == "joint" and best.typical.complete
