"""Stage 3, one cluster's sorties (section 2.2, steps 1 to 10; equations 4 to 9): a swap search with restarts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tdr.model import Place
from tdr.model.settings import Settings
from tdr.paper.battery import SLACK, fits_battery, flight_min
from tdr.problem import Problem
from tdr.travel import FlatMap, points_of

MARGIN_KG = 1.0  # the paper's alpha
LEAST_SWAPS, SWAPS_PER_CUSTOMER = 1000, 20  # in one run. The paper gives no number.
PATIENCE = 100  # sorties over a limit, summed over restarts, before the cluster gets more
LARGEST_GROUP = 200  # customers searched together

Table = list[list[float]]  # km. Customers count from 1; row 0 is from the launch stop, column 0 to the recovery stop.


@dataclass(frozen=True)
class Trip:
    """A sortie that has no name or time of day yet."""

    customers: tuple[Place, ...]
    minutes: float  # flying and serving


def sorties_needed(settings: Settings, customers: Sequence[Place]) -> int:
    """Step 1: weight / (payload - alpha), rounded up. The margin never takes more than half of a small payload."""
    usable_kg = max(settings.drone.payload_kg - MARGIN_KG, settings.drone.payload_kg / 2)
    by_weight = math.ceil(_total_kg(customers) / usable_kg - SLACK)
    return min(max(by_weight, math.ceil(len(customers) / settings.rules.max_parcels), 1), len(customers))


def search_sorties(
    problem: Problem, customers: Sequence[Place], launch: Place, recovery: Place, most: float, seed: int
) -> list[Trip] | None:
    """Sorties within the payload, range and endurance that serve everyone, or None if `most` are too few.

    With no limit, and everyone within reach on a sortie of their own, it always succeeds.
    """
    if sorties_needed(problem.settings, customers) > most:
        return None
    rng, trips = np.random.default_rng(seed), list[Trip]()
    for group in _groups(problem, customers, launch):
        found = _search(problem.settings, group, _table(problem, group, launch, recovery), most - len(trips), rng)
        if found is None:
            return None
        trips += found
    return trips


def deal(customers: int, sorties: int, rng: np.random.Generator) -> list[int]:
    """Step 3: customers at random, evenly. All sorties are in one list, with a 0 before and after each."""
    shuffled, order = (rng.permutation(customers) + 1).tolist(), [0]
    for sortie in range(sorties):
        order += [*shuffled[sortie::sorties], 0]
    return order


def swap_greedily(order: list[int], km: Table, rng: np.random.Generator) -> None:
    """Steps 4 to 9: swap two customers at random, and keep the swap if the total distance falls."""
    slots = np.flatnonzero(order)
    pairs = slots[rng.integers(len(slots), size=(2, max(LEAST_SWAPS, SWAPS_PER_CUSTOMER * len(slots))))]
    for i, j in zip(pairs.min(axis=0).tolist(), pairs.max(axis=0).tolist(), strict=True):
        one, other, from_before, after = order[i], order[j], km[order[i - 1]], order[j + 1]
        from_one, from_other = km[one], km[other]
        change = from_before[other] - from_before[one] + from_one[after] - from_other[after]
        if j == i + 1:
            change += from_other[one] - from_one[other]
        else:
            follower, from_leader = order[i + 1], km[order[j - 1]]
            change += from_other[follower] - from_one[follower] + from_leader[one] - from_leader[other]
        if change < 0:
            order[i], order[j] = other, one


def _search(
    settings: Settings, customers: Sequence[Place], km: Table, most: float, rng: np.random.Generator
) -> list[Trip] | None:
    """Step 10: start again until every sortie is within its limits."""

    def trip(members: list[int]) -> Trip | None:
        visited = tuple(customers[member - 1] for member in members)
        if _total_kg(visited) > settings.drone.payload_kg + SLACK and len(visited) > 1:
            return None  # a lone customer has passed the weight threshold
        legs_km = [km[origin][target] for origin, target in pairwise([0, *members, 0])]
        return (
            Trip(visited, flight_min(settings.drone, legs_km))
            if fits_battery(settings.drone, visited, legs_km)
            else None
        )

    if not all(trip([member]) for member in range(1, len(km))):
        return None
    count, failures = sorties_needed(settings, customers), list[int]()
    while count <= most:
        order = deal(len(customers), count, rng)
        swap_greedily(order, km, rng)
        cuts = [index for index, member in enumerate(order) if member == 0]
        trips = [found for start, end in pairwise(cuts) if (found := trip(order[start + 1 : end]))]
        if len(trips) == count:
            return trips
        failures.append(count - len(trips))
        # The paper restarts for ever. Counting sorties, not runs, gives up sooner on a hopeless number.
        if sum(failures) >= PATIENCE:
            more = max(1, min(failures) // 2, count // 10)  # one at a time is too slow for a large cluster
            count, failures = min(count + more, len(customers)), []
    return None


def _total_kg(customers: Sequence[Place]) -> float:
    return sum(customer.delivery_kg + customer.pickup_kg for customer in customers)


def _table(problem: Problem, customers: Sequence[Place], launch: Place, recovery: Place) -> Table:
    return problem.travel.fly_km(
        points_of([launch, *customers])[:, None], points_of([recovery, *customers])[None]
    ).tolist()


def _groups(problem: Problem, customers: Sequence[Place], centre: Place) -> list[Sequence[Place]]:
    """A huge cluster in wedges about its centre: hundreds of random sorties are never all within their limits."""
    if len(customers) <= LARGEST_GROUP:
        return [customers]
    points = points_of([centre, *customers])
    points_km = FlatMap(points, problem.places.geographic).to_km(points)
    east_km, north_km = (points_km[1:] - points_km[0]).T
    wedges = np.array_split(
        np.arctan2(north_km, east_km).argsort(kind="stable"), math.ceil(len(customers) / LARGEST_GROUP)
    )
    return [[customers[index] for index in wedge] for wedge in wedges]
