"""With NUMBA_DISABLE_JIT=1 the kernels run as plain Python, for breakpoints and coverage."""

import math
import os
import subprocess
import sys
from dataclasses import replace

import pytest

from tdr.model import OBJECTIVES, Zone
from tdr.solve import solve
from tests.cases import problem_of
from tests.random_problems import random_problem


def small_plans():
    street = problem_of("A,4,0,1,0", "B,4,2,1,0", "C,0,3,20,0", "E,5,1,2,1")
    problems = [
        replace(street, zones=(Zone("Park", centre=(2, 1), radius_km=0.5),)).changed({"rules.drone_stops": "listed"}),
        street.changed({"drone.range_km": math.inf}),  # compiled code may divide by zero, and Python may not
        street.changed({"drone.count": 1, "rules.max_parcels": 1}),
        *(random_problem(seed, customers=8) for seed in range(6)),
    ]
    return [
        solve(problem, objective=OBJECTIVES[number % 3], iterations=150, threads=1 + number % 2).plan
        for number, problem in enumerate(problems)
    ]


@pytest.mark.slow
def test_python_makes_the_same_plans_as_the_compiled_kernels():
    """In a process of its own, because numba reads the setting once. A tracer must see the kernels' frames."""
    script = """
import threading
from tests.search.kernels.test_interpreted import small_plans
called = set()
threading.settrace(lambda frame, *_: called.add(frame.f_code.co_name))
print(small_plans())
assert {"anneal", "price_launch", "resplit", "time_route"} <= called
"""
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    run = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    plans = small_plans()
    assert sum(bool(plan.sorties) for plan in plans) >= 5
    assert run.stdout.strip() == str(plans)
