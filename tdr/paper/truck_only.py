"""The baseline of section 3.2: one truck serves everyone, on a good tour."""

from tdr.model import Action, Plan, Route, Stop
from tdr.paper.heuristic_tour import heuristic_order
from tdr.paper.limits import unhonoured
from tdr.paper.tour import MOST_EXACT, shortest_tour
from tdr.problem import Problem
from tdr.travel import points_of

KICKS_PER_STOP, MOST_KICKS = 15, 5000


def plan_truck_only(problem: Problem, seed: int) -> Plan:
    """A customer that must go by drone is left unserved."""
    customers = [customer for customer in problem.places.customers if customer.vehicle != "drone"]
    if len(customers) <= MOST_EXACT:
        tour = shortest_tour(problem, customers, seed)
    else:
        places, kicks = [problem.places.depot, *customers], min(KICKS_PER_STOP * len(customers), MOST_KICKS)
        order = heuristic_order(points_of(places), lambda *legs: problem.travel.drive(*legs)[1], kicks, seed)
        tour = tuple(places[index] for index in order)
    stops = tuple(Stop(place.id, (Action("serve"),) if place.type == "customer" else ()) for place in tour)
    unserved = {
        customer.id: "The table says that it goes by drone, and this plan uses the truck alone."
        for customer in problem.places.customers
        if customer.vehicle == "drone"
    }
    routes = (Route(stops),) if customers else ()
    return Plan(routes, unserved=unserved, method="truck", notes=unhonoured(problem, "The truck-only tour"))
