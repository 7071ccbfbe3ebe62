"""A second opinion on plain capacitated routing. PyVRP uses one core, so it runs once on each, and the best counts."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import tdr
from tdr.model import Action, Plan, Route, Stop
from tdr.search.budget import cores
from tdr.travel import points_of

UNITS_PER_KM = 10_000  # PyVRP counts in whole numbers


def solve_by_pyvrp(problem: tdr.Problem, seconds: float, seed: int) -> tdr.Result:
    with ProcessPoolExecutor(cores()) as pool:
        plans = pool.map(partial(_plan, problem, seconds), range(seed * cores(), (seed + 1) * cores()))
        return min((tdr.evaluate(problem, plan) for plan in plans), key=lambda result: result.rank("cost"))


def _plan(problem: tdr.Problem, seconds: float, seed: int) -> Plan:
    depot, customers, truck = problem.places.depot, problem.places.customers, problem.settings.truck
    points = points_of([depot, *customers])
    lengths = np.round(UNITS_PER_KM * problem.travel.drive(points[:, None], points[None])[0]).astype(int)
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in points],
        clients=[pyvrp.Client(at, delivery=[round(each.delivery_kg)]) for at, each in enumerate(customers, 1)],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(truck.count, capacity=[round(truck.capacity_kg)])],
        distance_matrices=[lengths],
        duration_matrices=[np.zeros_like(lengths)],
    )
    routes = []
    for route in pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best.routes():
        stops = [Stop(customers[visit.idx].id, (Action("serve"),)) for visit in route if visit.is_client()]
        routes.append(Route((Stop(depot.id), *stops, Stop(depot.id))))
    return Plan(tuple(routes))
