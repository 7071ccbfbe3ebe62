"""Scenarios whose plans are written out, so that no test waits for a search."""

from dataclasses import replace

from tdr.evaluate import evaluate
from tdr.model import Pins
from tdr.studies.planned import Planned, PlanRequest, Scenario
from tests.cases import plan_of, problem_of

ROWS = ("007,3,4,2,0,张庄村", "B,3,0,1,0.5,=1+1", "C,6,4,0,1,")
FLOWN = plan_of("D +S1 | 007 serve | C serve -S1 | D", S1="B")
DRIVEN = plan_of("D | 007 serve | C serve | B serve | D")


def small(name="Monday", rows=ROWS, plan=FLOWN, **changes):
    request = PlanRequest(problem_of(*rows, columns="name", **changes), objective="cost", seed=7)
    results = {"joint": evaluate(request.searched, plan), "truck": evaluate(request.problem, DRIVEN)}
    return Scenario(name, "orders.csv", request, Planned(request, "orders.csv", results, pins=Pins(frozenset("B"))))


def changed_since(scenario, changes):
    return replace(scenario, request=replace(scenario.request, problem=scenario.request.problem.changed(changes)))
