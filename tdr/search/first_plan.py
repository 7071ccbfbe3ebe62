"""Varied first plans: the customers are inserted greedily, in a random order."""

import numpy as np
from numpy.typing import NDArray

from tdr.search.instance import Instance
from tdr.search.kernels.layout import NONE
from tdr.search.walker import Walker
from tdr.travel import FlatMap

CUSTOMERS_PER_SECTOR = 40  # with fewer, the search soon untangles the routes by itself


def complete(walker: Walker, rng: np.random.Generator) -> None:
    """Inserts whoever the walker's plan leaves out."""
    instance = walker.instance
    customers = len(instance.customers)
    order = rng.permutation(customers)
    # Those with no choice of vehicle shape the tour: the truck's come first, and the drones' last, when there are stops.
    places = instance.places[:customers]
    order = order[np.argsort((places["may_fly"] - places["may_ride"])[order], kind="stable")]
    fresh = walker.best().absent == customers
    walker.insert(order, _sectors(instance, rng) if fresh else np.full(customers, NONE), rng.uniform(0.1, 0.6))


def _sectors(instance: Instance, rng: np.random.Generator) -> NDArray[np.intp]:
    """Where time counts, every truck is worth using: each gets a slice of the customers round the depot."""
    customers = len(instance.customers)
    sectors = min(instance.count("trucks"), customers // CUSTOMERS_PER_SECTOR)
    if sectors < 2 or not instance.rules[0]["time_weight"]:
        return np.full(customers, NONE)
    points = instance.points[: customers + 1]
    km = FlatMap(points, instance.problem.places.geographic).to_km(points)
    east, north = (km[:-1] - km[-1]).T
    turns = (np.arctan2(north, east) / (2 * np.pi) + rng.random()) % 1
    return turns.argsort().argsort() * sectors // customers
