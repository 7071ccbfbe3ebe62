"""A server's good replies, kept within bounds, so that nothing is asked twice."""

import threading
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from tdr.model import Point
from tdr.travel.base import Floats
from tdr.travel.roads.osrm import services
from tdr.travel.roads.osrm.client import Client
from tdr.travel.roads.osrm.services import TILE, Stand

Indices = NDArray[np.intp]

MOST_STANDS, MOST_PATHS = 50_000, 5_000
MOST_TABLED = 4_000  # points, at 8 bytes for each pair


class Memory:
    """No lock is held while the server is asked, so a long table does not hold up other threads."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._stands: dict[tuple[Point, Point], Stand] = {}
        self._table = _Table(client)
        self.path = lru_cache(MOST_PATHS)(partial(services.route, client))

    def stands(self, depot: Point, points: Floats) -> list[Stand]:
        if len(self._stands) > MOST_STANDS:
            self._stands = {}
        known, asked = self._stands, [(x, y) for x, y in points.tolist()]
        new = [point for point in dict.fromkeys(asked) if (depot, point) not in known]
        for start in range(0, len(new), TILE):
            batch = new[start : start + TILE]
            for point, stand in zip(batch, services.stands(self._client, depot, batch), strict=True):
                known.setdefault((depot, point), stand)
        return [known[depot, point] for point in asked]

    def legs(self, points: list[Point], origins: Indices, targets: Indices) -> tuple[Floats, Floats]:
        """(metres, seconds). The origins and targets index the points, and broadcast."""
        table = self._table
        if table.would_overflow(points):
            table = self._table = _Table(self._client)
        slots = table.slots(points)
        return table.legs(slots[origins], slots[targets])


class _Table:
    """Between all the points seen so far. NaN where the server has not been asked."""

    def __init__(self, client: Client) -> None:
        self._client, self._lock = client, threading.Lock()
        self._slots: dict[Point, int] = {}
        self._cells = np.empty((2, 0, 0), np.float32)

    def would_overflow(self, points: list[Point]) -> bool:
        new = {point for point in points if point not in self._slots}
        return bool(new) and len(self._slots) + len(new) > MOST_TABLED

    def slots(self, points: list[Point]) -> Indices:
        with self._lock:
            slots = [self._slots.setdefault(point, len(self._slots)) for point in points]
            if len(self._slots) > (room := self._cells.shape[1]):
                size = len(self._slots) + TILE
                cells = np.full((2, size, size), np.nan, np.float32)
                cells[:, :room, :room] = self._cells
                self._cells = cells
        return np.array(slots, np.intp)

    def legs(self, rows: Indices, columns: Indices) -> tuple[Floats, Floats]:
        with self._lock:
            found = self._cells[:, rows, columns]
        if np.isnan(found).any():
            self._fetch(rows, columns)
            with self._lock:
                found = self._cells[:, rows, columns]
        return found[0].astype(float), found[1].astype(float)

    def _fetch(self, rows: Indices, columns: Indices) -> None:
        with self._lock:
            points, unknown = np.array(list(self._slots)), np.isnan(self._cells[0])
        wanted = np.zeros_like(unknown)
        wanted[rows, columns] = True
        wanted &= unknown
        for some_rows in _tiles(wanted.any(axis=1)):
            for some_columns in _tiles(wanted[some_rows].any(axis=0)):
                tile = services.table(self._client, points[some_rows], points[some_columns])
                with self._lock:
                    self._cells[:, some_rows[:, None], some_columns] = tile


def _tiles(marked: NDArray[np.bool_]) -> Iterator[Indices]:
    indices = np.flatnonzero(marked)
    return (indices[start : start + TILE] for start in range(0, len(indices), TILE))
