"""The kernels take a truck's figures from the type that it names."""

from dataclasses import replace

import numpy as np
import pytest

from tdr.model import OBJECTIVES
from tdr.search.instance import instance_of
from tdr.search.kernels.layout import LAUNCH, NONE
from tests.random_problems import random_problem
from tests.search.cases import annealed_on


@pytest.mark.parametrize("seed", range(20))
def test_a_type_that_no_truck_names_changes_nothing(seed):
    problem = random_problem(seed, customers=15)
    if seed % 4 == 0:
        problem = problem.changed({"drone.count": 1, "rules.max_parcels": 1})
    plain = instance_of(problem, OBJECTIVES[seed % 3])
    rules, trucks = plain.rules.copy(), plain.trucks.copy()
    rules["typical_type"] = trucks["type"] = 1
    second = replace(plain, rules=rules, trucks=trucks, types=np.concatenate([np.ones_like(plain.types), plain.types]))
    assert annealed_on(second, seed).best().same_plan(annealed_on(plain, seed).best())


@pytest.mark.parametrize("van", [0, 1])
def test_a_truck_of_a_type_without_drones_launches_none(town, van):
    instance = instance_of(town.changed({"truck.count": 2}), "time")
    rules, trucks, types = instance.rules.copy(), instance.trucks.copy(), instance.types.repeat(2)
    rules["typical_type"], trucks["type"], types["drones"][van] = 1 - van, [0, 1], 0
    nodes = annealed_on(replace(instance, rules=rules, trucks=trucks, types=types), seed=1).tables.nodes
    assert set(nodes["truck"][nodes["kind"] == LAUNCH]) == {NONE, 1 - van}
    assert (nodes["truck"] == van).sum() > 2  # it serves someone between its START and its END
