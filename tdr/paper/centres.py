"""Where a cluster's centre can be. The paper parks anywhere, which roads and no-fly zones do not allow."""

import numpy as np

from tdr.evaluate.access import NO_WAY, access_of, hosting
from tdr.model import Place
from tdr.problem import Problem
from tdr.travel import Floats, StraightTravel, points_of

SPARE_SITES = 1000  # from which a centre in a zone takes the nearest


def allowed_places(problem: Problem) -> list[Place]:
    """The places of the table where the rules, the roads and the zones let drones be launched."""
    places, access = problem.places, access_of(problem)
    # The truck serves any customer at which it stops.
    customers = [customer for customer in places.customers if customer.vehicle != "drone"]
    listed = [places.depot, *places.sites, *(customers if problem.settings.rules.drone_stops != "sites" else ())]
    return [place for place in listed if access.may_host(place)]


def nearest_places(problem: Problem, means: Floats, allowed: list[Place]) -> list[Place]:
    """A different place for each mean, moving them as little as possible in all."""
    from scipy.optimize import linear_sum_assignment

    _, chosen = linear_sum_assignment(_straight_km(problem, means, points_of(allowed)))
    return [allowed[index] for index in chosen]


def parked(problem: Problem, means: Floats) -> Floats:
    """For each mean, the nearest point on a road and outside the zones. None at all, if there is no such point."""
    travel = problem.travel
    points = np.array(travel.parking_near(means))
    barred = [*travel.why_no_truck(points), *travel.why_no_drone(points)]
    if not barred:
        return points
    sites = travel.sites(points_of(problem.places.rows), SPARE_SITES)
    spare = hosting(travel, np.vstack([points, sites, travel.parking_near(points_of(problem.places.rows))]))
    if not len(spare):
        return spare
    points[barred] = spare[_straight_km(problem, means[barred], spare).argmin(axis=1)]
    return points


def nearest_centres(problem: Problem, centres: Floats, customers: Floats) -> np.ndarray:
    """By flight. A customer that no drone reaches still belongs to a cluster: the nearest on the map."""
    km = problem.travel.fly_km(centres[:, None], customers[None])
    return np.where(np.isinf(km), NO_WAY + _straight_km(problem, centres, customers), km).argmin(axis=0)


def _straight_km(problem: Problem, rows: Floats, columns: Floats) -> Floats:
    return StraightTravel(problem.settings.truck, problem.places.geographic).fly_km(rows[:, None], columns[None])
