"""A problem as the kernels' read-only tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from tdr.evaluate import why_not_flyable
from tdr.evaluate.access import NO_WAY, access_of
from tdr.model import Objective, Place
from tdr.problem import Problem
from tdr.search.kernels import layout
from tdr.search.leg_table import added_sites, leg_table
from tdr.travel import FlatMap, Floats, StraightTravel, points_of
from tdr.travel.flat import EARTH_RADIUS_KM

NEIGHBOURS, NEAR_SITES = 64, 8
MOST_SITES = 8000  # that the search may add, where legs are worked out on demand
MOST_TABLED_SITES = 1000  # where they come from a table, which grows with the square
LEAST_TABLED_SITES, TABLED_SITES_PER_PLACE = 300, 5


class Presets(NamedTuple):
    """What a thread's tables hold before a plan is loaded, on a day that has begun."""

    nodes: NDArray[np.void]
    sorties: NDArray[np.void]
    trucks: NDArray[np.void]


@dataclass(frozen=True)
class Instance:
    problem: Problem
    named: tuple[Place, ...]  # the places that have an id already. The sites that may be added follow them.
    points: Floats
    rules: NDArray[np.void]
    places: NDArray[np.void]
    legs: NDArray[np.void]
    neighbours: NDArray[np.void]
    near_sites: NDArray[np.void]
    presets: Presets | None = None

    @property
    def customers(self) -> tuple[Place, ...]:
        return self.problem.places.customers

    @cached_property
    def from_depot_km(self) -> Floats:
        """East and north, of each customer."""
        points = self.points[: len(self.customers) + 1]
        km = FlatMap(points, self.problem.places.geographic).to_km(points)
        return km[:-1] - km[-1]

    @cached_property
    def has_pins(self) -> bool:
        return bool(self.presets or self.places["pinned"].any() or self.places["in_turn"].any())

    def count(self, name: str) -> int:
        return int(self.rules[0][name])


def instance_of(problem: Problem, objective: Objective, own_sites: Sequence[Place] = ()) -> Instance:
    """`own_sites` are those of a plan to start from."""
    table, settings = problem.places, problem.settings
    may_fly = [why_not_flyable(problem, customer) is None for customer in table.customers]
    adds_sites = any(may_fly) and settings.rules.drone_stops == "anywhere"
    own_sites = [site for site in own_sites if adds_sites and site.id not in table.by_id]
    named = (*table.customers, table.depot, table.depot, *table.sites, *own_sites)
    points, straight = points_of(named), type(problem.travel) is StraightTravel
    if problem.avoided_zones and problem.roads is None and not any(may_fly):  # zones are nothing to a truck
        straight = True
    if adds_sites:
        tabled = min(max(TABLED_SITES_PER_PLACE * len(named), LEAST_TABLED_SITES), MOST_TABLED_SITES)
        most = max(MOST_SITES, 2 * len(named)) if straight else tabled
        points = np.vstack([points, added_sites(problem, points, most)])

    customers, access = len(table.customers), access_of(problem, own_sites)
    places = np.zeros(len(points), layout.PLACE)
    space = _in_space(points, table.geographic)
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
    rules = _rules(problem, objective, any(may_fly))
    rules["places"], rules["neighbours"], rules["near_sites"] = len(points), neighbours.shape[1], near_sites.shape[1]
    rules["geometry"] = _geometry(problem) if straight else layout.TABLE
    rules["spacing_min"] = _spacing_min(problem, points, neighbours)
    if not straight:
        _bar_impossible_legs(rules, legs)
    return Instance(problem, named, points, rules, places, legs.ravel(), _near(neighbours), _near(near_sites))


def _geometry(problem: Problem) -> int:
    if problem.places.geographic:
        return layout.GLOBE
    return layout.GRID if problem.settings.truck.metric == "grid" else layout.PLANE


def _in_space(points: Floats, geographic: bool) -> Floats:
    """Three coordinates in km, whose straight distances rise with the true ones."""
    if not geographic:
        return np.column_stack([points, np.zeros(len(points))])
    lon, lat = np.radians(points).T
    return EARTH_RADIUS_KM * np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def _bar_impossible_legs(rules: NDArray[np.void], legs: NDArray[np.void]) -> None:
    """Serving a customer comes before any price, so only a limit keeps the search off a very long leg."""
    for leg, limit in (("drive_min", "shift_min"), ("fly_km", "range_km")):
        if legs[leg].max() >= NO_WAY:
            rules[limit] = np.minimum(rules[limit], NO_WAY / 2)


def _neighbours(space: Floats, legs: NDArray[np.void] | None) -> NDArray[np.intp]:
    """Each row starts with the customer itself, even where others share its door."""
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


def _rules(problem: Problem, objective: Objective, flies: bool) -> NDArray[np.void]:
    truck, drone, rules = problem.settings.truck, problem.settings.drone, problem.settings.rules
    customers = problem.places.customers
    trucks = min(truck.count, len(customers))
    spare_km = (drone.empty_range_km or drone.range_km) - drone.range_km if math.isfinite(drone.range_km) else 0.0
    unlimited_load = math.isinf(drone.payload_kg)  # then every load is as good as none
    values = {
        "customers": len(customers),
        "trucks": trucks,
        "drones": drone.count if flies else 0,
        "sorties": len(customers),
        "first_site": len(customers) + 2,
        "first_launch": len(customers) + 2 * trucks,
        "first_park": 3 * len(customers) + 2 * trucks,
        "total_load": rules.load == "total",
        "same_stop": rules.same_stop,
        "walk_flights": spare_km > 0 or any(problem.window_min(place) != (0, math.inf) for place in customers),
        "drive_min_per_km": 60 * truck.detour / truck.speed_kmh,
        "fly_min_per_km": 60 / drone.speed_kmh,
        "radius_km": EARTH_RADIUS_KM,
        "truck_cost": truck.dispatch_cost,
        "wage_per_min": truck.wage_per_h / 60,
        "drive_cost_per_min": truck.cost_per_min,
        "sortie_cost": drone.dispatch_cost,
        "fly_cost_per_min": drone.cost_per_min,
        "capacity_kg": truck.capacity_kg,
        "shift_min": 60 * truck.shift_h,
        "payload_kg": drone.payload_kg,
        "launch_min": drone.launch_min,
        "recover_min": drone.recover_min,
        "drop_min": drone.service_min,
        "range_km": drone.range_km + spare_km * unlimited_load,
        "spare_km_per_kg": spare_km / drone.payload_kg,
        "battery": 1 - drone.reserve,
        "endurance_min": drone.usable_min,
        "hover_min": drone.launch_min + drone.usable_min if rules.hover else math.inf,
        "max_parcels": rules.max_parcels,
        "max_span": rules.max_span,
        "max_launch_stops": rules.max_launch_stops,
        "cost_weight": objective != "time",
        "time_weight": objective != "cost",
    }
    record = np.zeros(1, layout.RULES)
    for name, value in values.items():
        record[name] = value
    return record
