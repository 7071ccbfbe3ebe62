"""Keeps a server's good replies, within bounds, so that nothing is asked twice."""

import threading
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from tdr.model import Point
from tdr.travel.base import Floats
from tdr.travel.roads.batch_cache import BatchCache
from tdr.travel.roads.osrm import services
from tdr.travel.roads.osrm.client import Client
from tdr.travel.roads.osrm.services import TILE, Waypoint

Indices = NDArray[np.intp]

MOST_WAYPOINTS, MOST_PATHS = 50_000, 5_000
MOST_TABLED = 4_000  # points, at 8 bytes for each pair


class ReplyCache:
    """No lock is held while the server is asked, so a long table does not hold up other threads."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._waypoints: BatchCache[tuple[Point, Point], Waypoint] = BatchCache(MOST_WAYPOINTS)
        self._table = _Table(client)
        self.path = lru_cache(MOST_PATHS)(partial(services.route, client))

    def waypoints(self, depot: Point, points: Floats) -> list[Waypoint]:
        def ask(keys: list[tuple[Point, Point]]) -> Iterator[Waypoint]:
            for start in range(0, len(keys), TILE):
                yield from services.waypoints(self._client, depot, [point for _, point in keys[start : start + TILE]])

        return self._waypoints.get_all([(depot, (x, y)) for x, y in points.tolist()], ask)

    def legs(self, points: list[Point], origins: Indices, targets: Indices) -> tuple[Floats, Floats]:
        """Returns (metres, seconds). The origins and targets index the points, and broadcast."""
        table = self._table
        if table.would_overflow(points):
            table = self._table = _Table(self._client)
        slots = table.slots(points)
        return table.legs(slots[origins], slots[targets])


class _Table:
    """The legs between all points seen so far, NaN until asked for. It is an array, because there are millions."""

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
