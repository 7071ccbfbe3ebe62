"""From a plan to its result."""

from tdr.evaluate import rules
from tdr.evaluate.records import CostItems, RouteResult, TimeItems
from tdr.evaluate.result import Result
from tdr.evaluate.structure import malformed, misshapen
from tdr.evaluate.timing import time_route
from tdr.model import Plan, Settings
from tdr.problem import Problem


def evaluate(problem: Problem, plan: Plan) -> Result:
    """Time and price a plan, and list the rules that it breaks."""
    if faults := tuple(malformed(problem, plan)):
        return Result(problem, plan, (), faults, TimeItems(), CostItems())
    places = {site.id: site for site in plan.sites} | dict(problem.places.by_id)
    flights = {sortie.id: [places[name] for name in sortie.customers] for sortie in plan.sorties}
    routes = tuple(time_route(problem, truck, route, places, flights) for truck, route in enumerate(plan.routes, 1))
    broken = (*misshapen(plan, places), *rules.broken(problem, plan, routes))
    return Result(problem, plan, routes, broken, _time_items(routes), _cost_items(problem.settings, routes))


def _time_items(routes: tuple[RouteResult, ...]) -> TimeItems:
    if not routes:
        return TimeItems()
    last = max(routes, key=lambda route: route.end_min)
    return TimeItems(
        driving_h=last.minutes_of("drive") / 60,
        launching_h=last.minutes_of("launch") / 60,
        serving_h=last.minutes_of("serve") / 60,
        recovering_h=last.minutes_of("recover") / 60,
        waiting_h=last.minutes_of("wait") / 60,
        late_start_h=last.begin_min / 60,
    )


def _cost_items(settings: Settings, routes: tuple[RouteResult, ...]) -> CostItems:
    truck, drone = settings.truck, settings.drone
    sorties = [sortie for route in routes for sortie in route.sorties]
    return CostItems(
        wage=truck.wage_per_h * sum(route.end_min - route.begin_min for route in routes) / 60,
        drone_dispatch=drone.dispatch_cost * len(sorties),
        truck_dispatch=truck.dispatch_cost * len(routes),
        drone_running=drone.cost_per_min * sum(sortie.working_min for sortie in sorties),
        truck_running=truck.cost_per_min * sum(route.minutes_of("drive") for route in routes),
    )
