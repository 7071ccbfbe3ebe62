"""Turns a plan into its result: times each route, checks the rules, and adds up the time and the cost."""

from dataclasses import astuple
from typing import assert_never, get_args

from tdr.evaluate import rules
from tdr.evaluate.records import Activity, CostItems, RouteResult, TimeItems
from tdr.evaluate.result import Result
from tdr.evaluate.structure import fatal_faults, shape_faults
from tdr.evaluate.timing import time_route
from tdr.model import Plan, TruckType
from tdr.problem import Problem


def evaluate(problem: Problem, plan: Plan) -> Result:
    """Time and price a plan, and list the rules that it breaks."""
    if faults := tuple(fatal_faults(problem, plan)):
        return Result(problem, plan, (), faults, TimeItems(), CostItems())
    places = {site.id: site for site in plan.sites} | dict(problem.places.by_id)
    routes = tuple(time_route(problem, plan, route, places) for route in plan.routes)
    broken = (*shape_faults(problem, plan, places), *rules.broken(problem, plan, routes))
    by_type = (astuple(_cost_items(truck_type, routes)) for truck_type in problem.fleet)
    costs = CostItems(*map(sum, zip(*by_type, strict=True)))
    return Result(problem, plan, routes, broken, _time_items(routes), costs)


def _time_items(routes: tuple[RouteResult, ...]) -> TimeItems:
    if not routes:
        return TimeItems()
    last = max(routes, key=lambda route: route.end_min)
    items = {item: last.minutes_of(activity) / 60 for activity in get_args(Activity) if (item := _time_item(activity))}
    return TimeItems(**items, late_start_h=last.begin_min / 60)


def _time_item(activity: Activity) -> str | None:
    """The field of TimeItems under which the courier's time at this activity counts."""
    match activity:
        case "drive":
            return "driving_h"
        case "launch":
            return "launching_h"
        case "serve":
            return "serving_h"
        case "recover":
            return "recovering_h"
        case "wait":
            return "waiting_h"
        case "fly":
            return None
        case _:
            assert_never(activity)


def _cost_items(truck_type: TruckType, all_routes: tuple[RouteResult, ...]) -> CostItems:
    truck, drone = truck_type.figures, truck_type.drone
    routes = [route for route in all_routes if route.vehicle.type is truck_type]
    sorties = [sortie for route in routes for sortie in route.sorties]
    return CostItems(
        wage=truck.wage_per_h * sum(route.end_min - route.begin_min for route in routes) / 60,
        drone_dispatch=drone.dispatch_cost * len(sorties),
        truck_dispatch=truck.dispatch_cost * len(routes),
        drone_running=drone.cost_per_min * sum(sortie.working_min for sortie in sorties),
        truck_running=truck.cost_per_min * sum(route.minutes_of("drive") for route in routes),
    )
