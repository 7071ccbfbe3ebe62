"""Varied first plans: the customers are inserted greedily, in a random order."""

import numpy as np
from numpy.typing import NDArray

from tdr.search.instance import Instance
from tdr.search.kernels.layout import NONE
from tdr.search.walker import Walker

CUSTOMERS_PER_SECTOR = 40  # with fewer, the search soon untangles the routes by itself
FIRST_ENDURANCE_SHARE = 0.75


def complete(walker: Walker, rng: np.random.Generator, blink: float = 0) -> None:
    """Inserts whoever the walker's plan leaves out. The higher `blink`, the less greedy a plan from nothing is."""
    instance = walker.instance
    customers = len(instance.customers)
    order = rng.permutation(customers)
    # The truck's own customers shape the tour, so they come first. The drones' own come last, when there are stops.
    places = instance.places[:customers]
    order = order[np.argsort((places["may_fly"] - places["may_ride"])[order], kind="stable")]
    opening_share, homes = rng.uniform(0.1, 0.6), np.full(customers, NONE)
    if walker.best().absent == customers:
        homes = _sectors(instance, rng)
        # Greedy insertion uses up every drone's endurance, and then no route has a minute left for the last customers.
        with walker.endurance_cut_to(FIRST_ENDURANCE_SHARE):
            walker.insert(order, homes, opening_share, blink)
    walker.insert(order, homes, opening_share)


def _sectors(instance: Instance, rng: np.random.Generator) -> NDArray[np.intp]:
    """Where time counts, every truck is worth using: each gets a slice of the customers round the depot."""
    customers = len(instance.customers)
    sectors = min(instance.count("trucks"), customers // CUSTOMERS_PER_SECTOR)
    if sectors < 2 or not instance.rules[0]["time_weight"]:
        return np.full(customers, NONE)
    east, north = instance.from_depot_km.T
    turns = (np.arctan2(north, east) / (2 * np.pi) + rng.random()) % 1
    return turns.argsort().argsort() * sectors // customers
