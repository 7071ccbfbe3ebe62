"""Turns a problem into the kernels' tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel
from scipy.spatial import KDTree

from tdr.evaluate import why_not_flyable
from tdr.evaluate.access import NO_WAY, access_of
from tdr.model import Objective, Place, TruckType
from tdr.model.features import BASIC_FEATURES
from tdr.problem import Problem
from tdr.search.kernels import layout
from tdr.search.leg_table import added_sites, leg_table
from tdr.travel import FlatMap, Floats, StraightTravel, points_of
from tdr.travel.flat import EARTH_RADIUS_KM, on_globe_km

NEIGHBOURS, NEAR_SITES = 64, 8
MOST_SITES = 8000  # that the search may add, where legs are worked out on demand
MOST_TABLED_SITES = 1000  # where they come from a table, which grows with the square
LEAST_TABLED_SITES, TABLED_SITES_PER_PLACE = 300, 5

# The features that each fast path understands. With any other, the search takes the slow and general way.
STRAIGHT_LEGS_KNOW = BASIC_FEATURES  # legs are worked out from coordinates, and not looked up in a table
FLIGHT_FORMULA_KNOWS = BASIC_FEATURES  # a longer flight is priced from its added km, and not walked


@dataclass(frozen=True)
class Instance:
    problem: Problem
    named: tuple[Place, ...]  # the places that have an id already. The sites that may be added follow them.
    points: Floats
    rules: NDArray[np.void]
    types: NDArray[np.void]
    places: NDArray[np.void]
    legs: NDArray[np.void]
    neighbours: NDArray[np.void]
    near_sites: NDArray[np.void]
    nodes: NDArray[np.void]  # this and the next two as they are before a plan is loaded
    sorties: NDArray[np.void]
    trucks: NDArray[np.void]
    underway: bool = False  # the day has begun

    @property
    def customers(self) -> tuple[Place, ...]:
        return self.problem.places.customers

    @cached_property
    def from_depot_km(self) -> Floats:
        """How far east and north of the depot each customer is."""
        points = self.points[: len(self.customers) + 1]
        km = FlatMap(points, self.problem.places.geographic).to_km(points)
        return km[:-1] - km[-1]

    @cached_property
    def has_pins(self) -> bool:
        return bool(self.underway or self.places["pinned"].any() or self.places["in_turn"].any())

    def count(self, name: str) -> int:
        return int(self.rules[0][name])


def instance_of(problem: Problem, objective: Objective, own_sites: Sequence[Place] = ()) -> Instance:
    """Builds the tables. `own_sites` are the sites of a plan to start from."""
    table, settings = problem.places, problem.settings
    may_fly = [why_not_flyable(problem, customer) is None for customer in table.customers]
    adds_sites = any(may_fly) and settings.rules.drone_stops == "anywhere"
    own_sites = [site for site in own_sites if adds_sites and site.id not in table.by_id]
    named = (*table.customers, table.depot, table.depot, *table.sites, *own_sites)
    points, straight = points_of(named), type(problem.travel) is StraightTravel
    if problem.avoided_zones and problem.roads is None and not any(may_fly):  # zones are nothing to a truck
        straight = True
    straight &= problem.features <= STRAIGHT_LEGS_KNOW
    if adds_sites:
        tabled = min(max(TABLED_SITES_PER_PLACE * len(named), LEAST_TABLED_SITES), MOST_TABLED_SITES)
        most = max(MOST_SITES, 2 * len(named)) if straight else tabled
        points = np.vstack([points, added_sites(problem, points, most)])

    customers, access = len(table.customers), access_of(problem, own_sites)
    places = np.zeros(len(points), layout.PLACE)
    space = on_globe_km(points) if table.geographic else np.column_stack([points, np.zeros(len(points))])
    places["x"], places["y"], places["z"] = space.T
    places["hosts"], places["lands_at"], places["carrier"] = 1, layout.NONE, layout.NONE
    places["hosts"][: len(named)] = [access.may_host(place) for place in named]
    places["hosts"][:customers] &= settings.rules.drone_stops != "sites"
    places["may_fly"][:customers] = may_fly
    places["may_ride"][:customers] = [access.may_ride(customer) for customer in table.customers]

    legs = np.zeros(0, layout.LEG) if straight else leg_table(problem, points, any(may_fly))
    neighbours = _neighbours(space[:customers], None if straight else legs[:customers, :customers])
    sites = customers + 2 + np.flatnonzero(places["hosts"][customers + 2 :])
    near_sites = _near_sites(space, sites) if any(may_fly) else np.zeros((len(points), 0), int)
    geometry = layout.TABLE if not straight else layout.GLOBE if table.geographic else layout.PLANE
    types = np.concatenate([_truck_type(problem, each, any(may_fly)) for each in problem.fleet])
    # Serving a customer comes before any price, so only a limit keeps the search off an impossible leg.
    for leg, limit in (("drive_min", "shift_min"), ("fly_km", "range_km")):
        if legs[leg].max(initial=0) >= NO_WAY:
            types[limit] = np.minimum(types[limit], NO_WAY / 2)
    counts = [min(each.count, customers) for each in problem.fleet]
    trucks, sorties = np.zeros(sum(counts), layout.TRUCK), np.zeros(customers + 1, layout.SORTIE)
    trucks["type"] = np.repeat(np.arange(len(types)), counts)
    rules = _row(
        layout.RULES,
        settings.rules,
        customers=customers,
        trucks=len(trucks),
        places=len(points),
        geometry=geometry,
        first_site=customers + 2,
        first_launch=customers + 2 * len(trucks),
        first_park=3 * customers + 2 * len(trucks),
        neighbours=neighbours.shape[1],
        near_sites=near_sites.shape[1],
        total_load=settings.rules.load == "total",
        needed_trucks=0,
        typical_type=types["drones"].argmax(),
        radius_km=EARTH_RADIUS_KM,
        cost_weight=objective != "time",
        time_weight=objective != "cost",
        spacing_min=_spacing_min(problem, points, neighbours),
    )
    near, nodes = (_near(neighbours), _near(near_sites)), _empty_nodes(problem, rules[0])
    return Instance(problem, named, points, rules, types, places, legs.ravel(), *near, nodes, sorties, trucks)


def _row(record: np.dtype, section: BaseModel, **values: object) -> NDArray[np.void]:
    """Makes a table of one row. A field that is not given is the setting of that name, so none stays 0 unnoticed."""
    return np.array([tuple((dict(section) | values)[name] for name in record.names or ())], record)


def _truck_type(problem: Problem, truck_type: TruckType, flies: bool) -> NDArray[np.void]:
    truck, drone = truck_type.figures, truck_type.drone
    spare_km = (drone.empty_range_km or drone.range_km) - drone.range_km if math.isfinite(drone.range_km) else 0.0
    unlimited_load = math.isinf(drone.payload_kg)  # then every load is as good as none
    windows = any(problem.window_min(place) != (0, math.inf) for place in problem.places.customers)
    return _row(
        layout.TRUCK_TYPE,
        drone,
        drones=drone.count if flies else 0,
        on_grid=truck.metric == "grid" and not problem.places.geographic,
        walk_flights=spare_km > 0 or windows or not problem.features <= FLIGHT_FORMULA_KNOWS,
        drive_min_per_km=60 * truck.detour / truck.speed_kmh,
        truck_cost=truck.dispatch_cost,
        wage_per_min=truck.wage_per_h / 60,
        drive_cost_per_min=truck.cost_per_min,
        capacity_kg=truck.capacity_kg,
        shift_min=60 * truck.shift_h,
        fly_min_per_km=60 / drone.speed_kmh,
        sortie_cost=drone.dispatch_cost,
        fly_cost_per_min=drone.cost_per_min,
        drop_min=drone.service_min,
        handling_min=drone.launch_min + drone.recover_min,
        range_km=drone.range_km + spare_km * unlimited_load,
        spare_km_per_kg=spare_km / drone.payload_kg,
        battery=1 - drone.reserve,
        endurance_min=drone.usable_min,
        hover_min=drone.launch_min + drone.usable_min if problem.settings.rules.hover else math.inf,
    )


def _empty_nodes(problem: Problem, rules: np.void) -> NDArray[np.void]:
    """The nodes of a plan in which nobody is served. Their working times and depots are those of the only type."""
    customers, (truck_type,) = problem.places.customers, problem.fleet
    first_launch, first_park = rules["first_launch"], rules["first_park"]
    nodes = np.zeros(first_park + layout.PARKS, layout.NODE)
    for name in ("next", "prev", "truck", "sortie", "mate", "cargo"):
        nodes[name] = layout.NONE
    nodes["closes_min"] = np.inf
    numbers = np.arange(len(nodes))

    serves = nodes[: len(customers)]
    serves["kind"], serves["place"] = layout.SERVE, numbers[: len(customers)]
    serves["work_min"] = [truck_type.service_min(customer) for customer in customers]
    serves["delivery_kg"] = [customer.delivery_kg for customer in customers]
    serves["pickup_kg"] = [customer.pickup_kg for customer in customers]
    serves["opens_min"], serves["closes_min"] = np.array([problem.window_min(customer) for customer in customers]).T

    starts, ends = slice(len(customers), first_launch, 2), slice(len(customers) + 1, first_launch, 2)
    nodes["kind"][starts], nodes["kind"][ends] = layout.START, layout.END
    nodes["place"][starts], nodes["place"][ends] = len(customers), len(customers) + 1
    nodes["next"][starts], nodes["prev"][ends] = numbers[ends], numbers[starts]
    nodes["truck"][starts] = nodes["truck"][ends] = np.arange(rules["trucks"])
    nodes["opens_min"][starts], nodes["closes_min"][ends] = problem.window_min(truck_type.depot)

    launches, recoveries = slice(first_launch, first_park, 2), slice(first_launch + 1, first_park, 2)
    nodes["kind"][launches], nodes["kind"][recoveries] = layout.LAUNCH, layout.RECOVER
    nodes["mate"][launches], nodes["mate"][recoveries] = numbers[recoveries], numbers[launches]
    nodes["sortie"][launches] = nodes["sortie"][recoveries] = np.arange(len(customers))
    nodes["work_min"][launches] = truck_type.drone.launch_min
    nodes["work_min"][recoveries] = truck_type.drone.recover_min
    nodes["kind"][first_park:] = layout.PARK
    return nodes


def _neighbours(space: Floats, legs: NDArray[np.void] | None) -> NDArray[np.intp]:
    """Lists each customer's nearest. Each row starts with the customer itself, even where others share its door."""
    count = min(NEIGHBOURS, len(space))
    own = np.arange(len(space))[:, None]
    nearest = KDTree(space).query(space, k=range(1, count + 1))[1]
    if legs is not None:  # across a river, near is not near for the truck
        there_and_back = legs["drive_min"][own, nearest] + legs["drive_min"][nearest, own]
        # Where no road leads, the map decides: a minute for each km, there and back.
        apart_km = np.linalg.norm(space[own] - space[nearest], axis=-1)
        there_and_back = np.where(there_and_back < NO_WAY, there_and_back, 2 * apart_km)
        nearest = np.take_along_axis(nearest, there_and_back.argsort(axis=1, kind="stable"), axis=1)
    others = np.take_along_axis(nearest, (nearest == own).argsort(axis=1, kind="stable"), axis=1)
    return np.hstack([own, others[:, : count - 1]])


def _near_sites(space: Floats, sites: NDArray[np.intp]) -> NDArray[np.intp]:
    count = min(NEAR_SITES + 1, len(sites))
    if not count:
        return np.zeros((len(space), 0), np.intp)
    return sites[KDTree(space[sites]).query(space, k=range(1, count + 1))[1]]


def _near(table: NDArray[np.intp]) -> NDArray[np.void]:
    return table.astype(np.int32).ravel().view(layout.NEAR)


def _spacing_min(problem: Problem, points: Floats, neighbours: NDArray[np.intp]) -> float:
    """The mean drive to the three nearest neighbours; for a lone customer, to the depot."""
    near = neighbours[:, 1:4] if len(neighbours) > 1 else np.array([[1]])
    minutes = problem.travel.drive(points[: len(near), None], points[near])[1]
    minutes = minutes[np.isfinite(minutes)]
    return float(minutes.mean()) if minutes.size else 0.0
