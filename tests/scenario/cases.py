"""Scenarios whose plans are written out, so that no test waits for a search."""

from dataclasses import replace

from tdr.evaluate import evaluate
from tdr.formats.roads.road_file import read_roads
from tdr.language import Phrase
from tdr.model import Pins, Zone
from tdr.problem import Problem
from tdr.scenario.day_plan import DayPlan, PlanRequest, Scenario
from tests.cases import plan_of, problem_of
from tests.travel.roads.networks import at, places_at, way, write_network

ROWS = ("007,3,4,2,0,张庄村", "B,3,0,1,0.5,=1+1", "C,6,4,0,1,")
FLOWN = plan_of("D +S1 | 007 serve | C serve -S1 | D", S1="B")
DRIVEN = plan_of("D | 007 serve | C serve | B serve | D")


def small(name="Monday", rows=ROWS, plan=FLOWN, **changes):
    request = PlanRequest(problem_of(*rows, columns="name", **changes), objective="cost", seed=7)
    results = {"joint": evaluate(request.searched, plan), "truck": evaluate(request.problem, DRIVEN)}
    return Scenario(name, "orders.csv", request, DayPlan(request, "orders.csv", results, pins=Pins(frozenset("B"))))


def changed_since(scenario, changes):
    return replace(scenario, request=replace(scenario.request, problem=scenario.request.problem.changed(changes)))


# The road to C1 goes round three sides of a square. C2 has no road, and the school lies between it and the depot.
HORSESHOE = [way((0, 0), (0, 1)), way((0, 1), (2, 1)), way((2, 1), (2, 0))]
VILLAGE = places_at((0, 0), (2.05, 0), (0, -2))
LOW = Phrase.stored("It reaches the ground.", {"zh": "它从地面起算。"})
ZONES = (
    Zone("School", ((at(-0.3, -1.2), at(0.3, -1.2), at(0.3, -0.8), at(-0.3, -0.8)),), remarks=(LOW,)),
    Zone("Fair", centre=at(1, -1), radius_km=0.2, on=False, floor_m=30.0),
)
ROUND_TRIP = plan_of("Depot +S1 -S1 | C1 serve | Depot", S1="C2")


def in_village(roads, zones=ZONES):
    request = PlanRequest(Problem(VILLAGE, zones=zones, roads=roads))
    results = {"joint": evaluate(request.searched, ROUND_TRIP)}
    return Scenario("Village", "village.csv", request, DayPlan(request, "village.csv", results))


def on_roads(folder):
    return in_village(read_roads(write_network(folder / "village.osm.pbf", HORSESHOE), VILLAGE))


def replanned(scenario=None):
    """`small`, with C cancelled at 08:02."""
    scenario = scenario or small()
    problem = problem_of(*ROWS[:2], columns="name")
    after = evaluate(problem, replace(plan_of("D +S1 | 007 serve -S1 | D", S1="B"), method="replan"))
    alert = Phrase.stored("Call C.", {"zh": "请联系 C。"})
    day_plan = scenario.day_plan.replanned(after, 2.0, ("Cancelled: C.",), (alert,), False)
    return replace(scenario, request=day_plan.request, day_plan=day_plan)
