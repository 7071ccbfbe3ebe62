"""Random draws from the search's own state, so that threads share nothing and runs repeat."""

import numpy as np

from tdr.search.kernels.jit import kernel
from tdr.search.kernels.layout import Search

MULTIPLIER, INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)


@kernel
def uniform(s: Search) -> float:
    """Draws a number strictly between 0 and 1, from the top bits of Knuth's 64-bit linear congruential generator."""
    state = np.uint64(np.int64(s.state.random)) * MULTIPLIER + INCREMENT
    s.state.random = np.int64(state)
    return (float(np.int64(state >> np.uint64(24))) + 0.5) * 2.0**-40


@kernel
def below(s: Search, count: int) -> int:
    return int(uniform(s) * count)


@kernel
def any_customer(s: Search) -> int:
    return s.seeds[below(s, s.state.seeds)].at


@kernel
def near_customer(s: Search, customer: int, among: int) -> int:
    """Draws one of a customer's `among` nearest, the nearer the likelier. Neighbour 0 is the customer itself."""
    among = min(among, s.rules.neighbours - 1)
    return neighbour(s, customer, min(1, among) + int(uniform(s) * uniform(s) * among))


@kernel
def neighbour(s: Search, customer: int, rank: int) -> int:
    return int(np.int64(s.neighbours[customer * s.rules.neighbours + rank].place))


@kernel
def near_site(s: Search, place: int, rank: int) -> int:
    return int(np.int64(s.near_sites[place * s.rules.near_sites + rank].place))
