"""Flights that take the shortest way round no-fly zones."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from threading import Lock

import numpy as np
import shapely

from tdr.language import phrase
from tdr.model import InputError, Places, Point, Zone
from tdr.model.zones import Ring
from tdr.travel.airspace.obstacles import charted, obstacles_near
from tdr.travel.airspace.projection import SAG_KM, Chart, chart_of, step_km, straight_km
from tdr.travel.airspace.visibility_graph import Airspace
from tdr.travel.airspace.zone_shapes import rings_of, unwrap_longitudes
from tdr.travel.base import Floats, points_of

MOST_REACH_KM = 2000  # on the globe, from the middle of the places
_LEGS_AT_ONCE = 250_000
_FEW_LEGS = 32
_RINGS = 12  # each reaches four times as far as the last


def detours(zones: Sequence[Zone], margin_km: float, places: Places) -> "Detours":
    chart, reach_km = chart_of(points_of(places.rows), places.geographic)
    if places.geographic and reach_km > MOST_REACH_KM:
        raise InputError(
            phrase(
                "With no-fly zones, the places must lie within about {km:,} km of their middle. "
                "Correct those far away, or switch the zones off.",
                km=MOST_REACH_KM,
            )
        )
    return _shared(tuple(zones), margin_km, chart, reach_km)


def avoided_outlines(zones: Sequence[Zone], margin_km: float, places: Places) -> list[list[Ring]]:
    """Returns what drones keep out of near the places: the zones with their margin, merged where they overlap."""
    airspace = detours(zones, margin_km, places).airspace()
    chart, shape = airspace.chart, airspace.obstacles.merged
    if chart.geographic:
        shape = shapely.segmentize(shape, max(2.0, shape.length / 5000))
        return rings_of(shapely.transform(shape, lambda km: unwrap_longitudes(chart.from_km(km), chart.centre[0])))
    return rings_of(shapely.transform(shape, chart.from_km))


class Detours:
    """An Air. Only zones near the places are worked on, until a leg with an end further out asks for a wider ring."""

    def __init__(self, zones: tuple[Zone, ...], margin_km: float, chart: Chart, reach_km: float) -> None:
        self._zones, self._margin_km, self._chart = zones, margin_km, chart
        self._straight_km = straight_km[chart.geographic]
        self._reaches_km = reach_km * 4.0 ** np.arange(_RINGS)
        if chart.geographic:
            self._reaches_km = np.unique(self._reaches_km.clip(max=MOST_REACH_KM))
        self._airspaces: dict[int, Airspace] = {}
        self._building = Lock()
        self._few_km = lru_cache(maxsize=8192)(self._packed_km)
        self._path = lru_cache(maxsize=4096)(self._found_path)
        self.airspace()

    def __reduce__(self) -> tuple[object, ...]:
        return _shared, (self._zones, self._margin_km, self._chart, float(self._reaches_km[0]))

    def airspace(self, ring: int = 0) -> Airspace:
        with self._building:
            if ring not in self._airspaces:
                obstacles = obstacles_near(self._zones, self._margin_km, self._chart, self._reaches_km[ring])
                self._airspaces[ring] = Airspace(obstacles, self._chart)
            return self._airspaces[ring]

    def fly_km(self, origins: Floats, targets: Floats) -> Floats:
        origins, targets = np.asarray(origins, float), np.asarray(targets, float)
        if origins.shape == targets.shape and origins.size <= 2 * _FEW_LEGS:
            return self._few_km(origins.tobytes(), targets.tobytes()).reshape(origins.shape[:-1]).copy()
        return self._km(origins, targets)

    def fly_path(self, origin: Point, target: Point) -> list[Point]:
        return list(self._path(tuple(origin), tuple(target)))

    def why_no_drone(self, points: Floats) -> dict[int, str]:
        points = np.asarray(points, float).reshape(-1, 2)
        rings = self._rings(points)
        reasons: dict[int, str] = {}
        for ring in self._known(rings):
            airspace, indices = self.airspace(ring), np.flatnonzero(rings == ring)
            spots = self._chart.to_km(points[indices])
            inside = airspace.inside(spots)
            if inside.any():
                found = self._reasons(airspace, points[indices[inside]], shapely.points(spots[inside]))
                reasons.update(zip(indices[inside].tolist(), found, strict=True))
        return reasons

    def _rings(self, points: Floats) -> np.ndarray:
        return np.searchsorted(self._reaches_km, self._chart.km_from_centre(points))

    def _known(self, rings: np.ndarray) -> list[int]:
        """Beyond the last ring, far out of any drone's range of a customer, flights are straight."""
        return sorted(set(rings.tolist()) - {len(self._reaches_km)})

    def _packed_km(self, origins: bytes, targets: bytes) -> Floats:
        return self._km(np.frombuffer(origins).reshape(-1, 2), np.frombuffer(targets).reshape(-1, 2))

    def _km(self, origins: Floats, targets: Floats) -> Floats:
        ends = np.concatenate([origins.reshape(-1, 2), targets.reshape(-1, 2)])
        distinct, index = np.unique(ends[:, 0] + 1j * ends[:, 1], return_inverse=True)
        points, split = np.column_stack([distinct.real, distinct.imag]), origins.size // 2
        starts, stops = np.broadcast_arrays(
            index[:split].reshape(origins.shape[:-1]), index[split:].reshape(targets.shape[:-1])
        )
        rings, views = self._rings(points), []
        for ring in self._known(rings):
            airspace = self.airspace(ring)
            spots = self._chart.to_km(np.where((rings <= ring)[:, None], points, self._chart.centre))
            views.append((ring, airspace, spots, airspace.inside(spots), airspace.sights(spots)))
        km = np.empty(starts.size)
        for first in range(0, km.size, _LEGS_AT_ONCE):
            batch = slice(first, first + _LEGS_AT_ONCE)
            a, b = starts.flat[batch], stops.flat[batch]
            round_km, leg_rings = np.zeros(len(a)), np.maximum(rings[a], rings[b])
            for ring, airspace, spots, inside, sights in views:
                here, barred = leg_rings == ring, inside[a] | inside[b]
                round_km[here & barred] = np.inf
                free = here & ~barred
                round_km[free] = airspace.ways_round(a[free], b[free], spots, sights)
            km[batch] = np.maximum(self._straight_km(points[a], points[b]), round_km)
        return km.reshape(starts.shape)

    def _found_path(self, origin: Point, target: Point) -> tuple[Point, ...]:
        ends = np.array([origin, target], float)
        ring = int(self._rings(ends).max())
        if ring == len(self._reaches_km) or not np.isfinite(self.fly_km(ends[0], ends[1])):
            return origin, target
        airspace, spots = self.airspace(ring), self._chart.to_km(ends)
        way = np.vstack([spots[:1], airspace.bends(spots), spots[1:]])
        if self._chart.geographic:
            way = _safe_to_draw(way, airspace, step_km(np.abs(self._chart.from_km(way)[:, 1]).max()))
        return origin, *((x, y) for x, y in self._chart.from_km(way[1:-1]).tolist()), target

    def _reasons(self, airspace: Airspace, points: Floats, spots: np.ndarray) -> list[str]:
        """For points that are barred. A zone that holds one comes before a zone whose margin does."""
        obstacles = airspace.obstacles
        found, by = shapely.STRtree(obstacles.grown).query(spots, predicate="dwithin", distance=1e-6)
        gaps_km = np.empty(len(found))
        for index in np.unique(by).tolist():
            zone, pairs = obstacles.zones[index], by == index
            if zone.centre is not None:
                gaps_km[pairs] = self._straight_km(np.array(zone.centre), points[found[pairs]]) - zone.radius_km
            else:
                gaps_km[pairs] = shapely.distance(charted(zone, self._chart), spots[found[pairs]])
        nearest = {found[pair]: pair for pair in np.argsort(gaps_km, kind="stable")[::-1]}
        return [
            _reason(obstacles.zones[by[nearest[point]]].name, gaps_km[nearest[point]], self._margin_km)
            for point in range(len(points))
        ]


@lru_cache(maxsize=4)
def _shared(zones: tuple[Zone, ...], margin_km: float, chart: Chart, reach_km: float) -> Detours:
    return Detours(zones, margin_km, chart, reach_km)


def _reason(name: str, gap_km: float, margin_km: float) -> str:
    if gap_km <= 0:
        return phrase('It lies inside the no-fly zone "{name}".', name=name)
    if gap_km <= margin_km:
        return phrase(
            'It lies {gap:,.0f} m from the no-fly zone "{name}", within the safety margin of {margin:,.0f} m.',
            gap=gap_km * 1000,
            name=name,
            margin=margin_km * 1000,
        )
    return phrase(
        'It lies {gap:,.0f} m from the no-fly zone "{name}", within the safety margin of {margin:,.0f} m '
        "as rounded outwards.",
        gap=gap_km * 1000,
        name=name,
        margin=margin_km * 1000,
    )


def _safe_to_draw(way: Floats, airspace: Airspace, step: float) -> Floats:
    """Maps join points by straight lines in degrees, so near a zone a long stretch needs points along its length."""
    points = [way[:1]]
    for start, stop in pairwise(way):
        steps = max(math.ceil(math.dist(start, stop) / step), 1)
        if steps > 1 and airspace.obstacles.merged.distance(shapely.LineString([start, stop])) <= SAG_KM * steps**2:
            points.append(np.linspace(start, stop, steps + 1)[1:-1])
        points.append(stop[None])
    return np.vstack(points)
