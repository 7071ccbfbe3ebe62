"""Stage 2, the truck's tour (sections 1.2.2 and 2.1): the least distance H1, under equations 1 to 3."""

import random
from collections.abc import Callable, Iterable, Sequence
from itertools import permutations

import numpy as np

from tdr.evaluate.access import finite
from tdr.model import Place
from tdr.problem import Problem
from tdr.travel import Floats, points_of

MOST_ENUMERATED = 7  # stops besides the depot: 5,040 orders
MOST_EXACT = 15  # 32,768 subsets
KICKS = 500  # few, because most of this method's day is spent on drones
Measure = Callable[[Floats, Floats], Floats]  # of the legs between origins and targets, which broadcast

NEIGHBOURS = 7  # a new leg leads to one of a stop's nearest
LONGEST_KICKED = 12  # stops in each stretch that a kick moves
HEAT = 0.3  # the first temperature, in mean legs
ROWS_AT_ONCE = 128  # keeps the temporary arrays small
LEAST_GAIN = 1e-9  # of a mean leg; less is float noise, and chasing it need not end


def shortest_tour(problem: Problem, stops: Sequence[Place], seed: int) -> tuple[Place, ...]:
    """Finds a tour from the depot through the stops and back. It is proven shortest for up to MOST_EXACT stops."""
    places = [problem.places.depot, *stops]
    points = points_of(places)

    def legs_km(origins: Floats, targets: Floats) -> Floats:
        km = problem.travel.drive(origins, targets)[0]
        return km if problem.roads is None else finite(km)

    if len(stops) > MOST_EXACT:
        order = heuristic_order(points, legs_km, KICKS, seed)
    else:
        km = legs_km(points[:, None], points[None])
        order = by_enumeration(km) if len(stops) <= MOST_ENUMERATED else by_dynamic_programming(km)
    return tuple(places[index] for index in order)


def by_enumeration(km: Floats) -> list[int]:
    """The paper's way: try every order. Place 0 is first and last."""
    orders = np.array([(0, *order, 0) for order in permutations(range(1, len(km)))])
    return orders[km[orders[:, :-1], orders[:, 1:]].sum(axis=1).argmin()].tolist()


def by_dynamic_programming(km: Floats) -> list[int]:
    """Held and Karp's way to an equally short tour, in 2^n steps instead of n!."""
    count, between = len(km) - 1, km[1:, 1:]
    subsets = np.arange(1 << count)
    sizes = np.bitwise_count(subsets)
    # best[subset, last] is the shortest path from place 0 through the subset that ends at `last`.
    best = np.full((len(subsets), count), np.inf)
    best[1 << np.arange(count), np.arange(count)] = km[0, 1:]
    for size in range(2, count + 1):
        layer = subsets[sizes == size]
        for last in range(count):
            ending = layer[(layer >> last) & 1 == 1]
            best[ending, last] = (best[ending ^ (1 << last)] + between[:, last]).min(axis=1)
    backwards, subset = [0], len(subsets) - 1
    for _ in range(count):
        last = int((best[subset] + km[1:, backwards[-1]]).argmin())
        backwards.append(last + 1)
        subset ^= 1 << last
    return [0, *reversed(backwards)]


def heuristic_order(points: Floats, measure: Measure, kicks: int, seed: int) -> list[int]:
    """Orders at least five points into a short tour. Returns their indices, with 0 first and last.

    It is 3-opt, shaken by double bridges under annealing. The moves reverse stretches, so they price a leg at the mean
    of its two directions. The true measure then chooses which way round to go.
    """
    tour, rng = _Tour(_two_way_table(points, measure)), random.Random(seed)
    tour.improve(range(len(points)))
    best_length, best = tour.length, tour.order[:]
    heat = HEAT * tour.length / len(points)
    for done in range(kicks):
        before = tour.length, tour.order[:], tour.position[:]
        tour.improve(tour.kick(rng))
        if tour.length < best_length:
            best_length, best = tour.length, tour.order[:]
        elif tour.length > before[0] + heat * (1 - done / kicks) * rng.expovariate(1):
            tour.length, tour.order, tour.position = before
    first = best.index(0)
    order = [*best[first:], *best[:first], 0]
    return min(order, order[::-1], key=lambda way: measure(points[way[:-1]], points[way[1:]]).sum())


def _two_way_table(points: Floats, measure: Measure) -> np.ndarray:
    table = np.empty((len(points), len(points)), dtype=np.float32)
    for first in range(0, len(points), ROWS_AT_ONCE):
        rows = slice(first, first + ROWS_AT_ONCE)
        here, onwards = points[rows, None], points[None, first:]
        table[rows, first:] = (measure(here, onwards) + measure(onwards, here)) / 2
        table[first:, rows] = table[rows, first:].T
    return table


def _nearest_first_order(table: np.ndarray) -> list[int]:
    order, visited = [0], np.zeros(len(table))
    for _ in range(len(table) - 1):
        visited[order[-1]] = np.inf
        order.append(int((table[order[-1]] + visited).argmin()))
    return order


def _neighbours(stop: int, row: np.ndarray) -> list[tuple[int, float]]:
    nearest = np.argpartition(row, min(NEIGHBOURS, len(row) - 1))[: NEIGHBOURS + 1].tolist()
    return sorted(((other, float(row[other])) for other in nearest if other != stop), key=lambda pair: pair[::-1])


class _Tour:
    """A cycle, as the stops in order and each stop's position in that order."""

    def __init__(self, table: np.ndarray) -> None:
        self.legs = [row.data for row in table]  # memory views index nearly as fast as lists, in an eighth of the space
        self.near = [_neighbours(stop, row) for stop, row in enumerate(table)]
        self.order = _nearest_first_order(table)
        self.position: list[int] = np.argsort(self.order).tolist()
        self.length = float(table[self.order, np.roll(self.order, 1)].sum(dtype=float))
        self.least_gain = LEAST_GAIN * self.length / len(table)

    def improve(self, stops: Iterable[int]) -> None:
        """Make improving moves at these stops, and at those that the moves touch, until there is none."""
        waiting = dict.fromkeys(stops)
        while waiting:
            stop, _ = waiting.popitem()
            waiting.update(dict.fromkeys(self._move(stop, 1) or self._move(stop, -1)))

    def kick(self, rng: random.Random) -> list[int]:
        """Turn three stretches B C D into D C B, which no one move undoes. Returns the stops at the cuts."""
        count = len(self.order)
        cuts = [rng.randrange(count)]
        for _ in range(3):
            cuts.append(cuts[-1] + rng.randint(1, min(LONGEST_KICKED, (count - 2) // 3)))
        ends = [self.order[(cut + side) % count] for cut in cuts for side in (0, 1)]
        a, b_first, b_last, c_first, c_last, d_first, d_last, e = ends
        self._exchange(a, b_first, d_last, e)
        self._exchange(a, d_last, d_first, c_last)
        self._exchange(d_last, c_last, c_first, b_last)
        self._exchange(c_last, b_last, b_first, e)
        return ends

    def _move(self, a: int, step: int) -> tuple[int, ...]:
        """Make the first move found that shortens the tour, and return the stops that it touches.

        It cuts a-b, joins b-c, cuts c-d, and then closes with d-a, or joins d-e, cuts e-f and closes with f-a.
        `step` is the direction from a to b.
        """
        order, position, legs, near, count = self.order, self.position, self.legs, self.near, len(self.order)
        b = order[(position[a] + step) % count]
        from_a, at_b = legs[a], position[b]
        for c, b_to_c in near[b]:
            gain_at_c = from_a[b] - b_to_c
            if gain_at_c <= 0:
                break
            c_offset = (position[c] - at_b) * step % count
            if c_offset == 1:
                continue
            for side in (-step, step):
                d = order[(position[c] + side) % count]
                gain_at_d = gain_at_c + legs[c][d]
                if side != step and gain_at_d - from_a[d] > self.least_gain:
                    self._exchange(a, b, d, c)
                    return a, b, c, d
                for e, d_to_e in near[d]:
                    gain_at_e = gain_at_d - d_to_e
                    if gain_at_e <= 0:
                        break
                    if e in (a, c):
                        continue
                    inside = (position[e] - at_b) * step % count < c_offset
                    if side != step:
                        turns: tuple[int, ...] = (step if inside else -step,)
                    else:  # b to c has become a loop of its own, which the third cut must open
                        turns = () if not inside else (step,) if e == b else (step, -step)
                    for turn in turns:
                        f = order[(position[e] + turn) % count]
                        if gain_at_e + legs[e][f] - from_a[f] > self.least_gain:
                            self._reconnect((a, b, c, d, e, f), side == step, turn == step)
                            return a, b, c, d, e, f
        return ()

    def _reconnect(self, ends: tuple[int, ...], d_follows_c: bool, f_follows_e: bool) -> None:
        a, b, c, d, e, f = ends
        if not d_follows_c:
            exchanges = [(a, b, d, c), (a, d, f, e)]
        elif f_follows_e:
            exchanges = [(a, b, c, d), (a, c, f, e), (c, e, b, d)]
        else:
            exchanges = [(a, b, f, e), (b, e, c, d)]
        for exchange in exchanges:
            self._exchange(*exchange)

    def _exchange(self, a: int, b: int, c: int, d: int) -> None:
        """Turn a b ... c d, read in either direction, into a c ... b d."""
        order, position, legs, count = self.order, self.position, self.legs, len(self.order)
        self.length += legs[a][c] + legs[b][d] - legs[a][b] - legs[c][d]
        forwards = order[(position[a] + 1) % count] == b
        first, last = (position[b], position[c]) if forwards else (position[c], position[b])
        size = (last - first) % count + 1
        if 2 * size > count:  # reversing the rest gives the same cycle
            first, size = last + 1, count - size
        last = first + size - 1
        for offset in range(size // 2):
            left, right = (first + offset) % count, (last - offset) % count
            one, other = order[left], order[right]
            order[left], order[right], position[one], position[other] = other, one, right, left
