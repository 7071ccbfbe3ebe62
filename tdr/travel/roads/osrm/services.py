"""The three questions that we put to a server, and the checks on its replies."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from tdr.language import phrase
from tdr.model import Point
from tdr.travel.base import Floats
from tdr.travel.roads.base import FARTHEST_FROM_ROAD_KM
from tdr.travel.roads.osrm.client import Client
from tdr.travel.roads.osrm.errors import BadReply

TILE = 100  # a server's default cap on the rows, and on the columns, of a table
ROUNDING = 1.0  # in metres or seconds: between two points on one road, OSRM can come out this far below zero
LARGEST = 1e9

_WRONG_SHAPE = phrase("The reply does not have the shape that was asked for.")


class Waypoint(NamedTuple):
    """A point snapped to its nearest road, where a truck stops for it."""

    point: Point
    gap_km: float
    connected: bool  # to the depot, both ways


def waypoints(client: Client, depot: Point, points: list[Point]) -> list[Waypoint]:
    """Snaps at most TILE points to roads. It sets no `radiuses`, with which one remote point would fail them all."""
    count, asked = len(points), np.array([depot, *points])
    others = _indices(range(1, count + 1))

    def read(reply: dict[str, Any]) -> tuple[Floats, Floats, Floats]:
        sources = _at(reply, "sources")
        if not isinstance(sources, list) or len(sources) != count:
            raise BadReply(_WRONG_SHAPE)
        gaps_m = _amounts([_at(waypoint, "distance") for waypoint in sources], (count,))
        if np.isinf(gaps_m).any():
            raise BadReply(phrase('The reply lacks "{key}".', key="distance"))
        line = _line([_at(waypoint, "location") for waypoint in sources])
        return line, gaps_m, _amounts(_at(reply, "durations"), (count, 1))

    line, gaps_m, back_s = client.ask("table", asked, read, sources=others, destinations="0")
    out_s = client.ask(
        "table", asked, lambda reply: _amounts(_at(reply, "durations"), (1, count)), sources="0", destinations=others
    )
    connected = np.isfinite(back_s[:, 0] + out_s[0])
    return list(map(Waypoint, map(tuple, line.tolist()), (gaps_m / 1000).tolist(), connected.tolist()))


def table(client: Client, origins: Floats, targets: Floats) -> tuple[Floats, Floats]:
    """Returns (metres, seconds) between at most TILE by TILE waypoints, and infinity where there is no route."""
    shape, points = (len(origins), len(targets)), np.vstack([origins, targets])

    def read(reply: dict[str, Any]) -> tuple[Floats, Floats]:
        metres, seconds = _amounts(_at(reply, "distances"), shape), _amounts(_at(reply, "durations"), shape)
        if (np.isinf(metres) != np.isinf(seconds)).any():
            raise BadReply(phrase("The reply lacks the time or the distance of a route."))
        return metres, seconds

    return client.ask(
        "table",
        points,
        read,
        sources=_indices(range(len(origins))),
        destinations=_indices(range(len(origins), len(points))),
        annotations="duration,distance",
        radiuses=_radiuses(len(points)),
    )


def route(client: Client, origin: Point, target: Point) -> tuple[Point, ...]:
    line = client.ask(
        "route",
        np.array([origin, target]),
        lambda reply: _line(_at(reply, "routes", 0, "geometry", "coordinates"), least=2),
        overview="full",
        geometries="geojson",
        continue_straight="false",
        radiuses=_radiuses(2),
    )
    return tuple(map(tuple, line.tolist()))


def _indices(numbers: Iterable[int]) -> str:
    return ";".join(map(str, numbers))


def _radiuses(count: int) -> str:
    return _indices([round(1000 * FARTHEST_FROM_ROAD_KM)] * count)


def _at(reply: Any, *path: str | int) -> Any:
    for key in path:
        try:
            reply = reply[key]
        except (KeyError, IndexError, TypeError):
            raise BadReply(phrase('The reply lacks "{key}".', key=key if isinstance(key, str) else path[0])) from None
    return reply


def _numbers(values: Any, shape: tuple[int, ...]) -> Floats:
    """Reads an array of that shape. A null becomes infinity."""
    try:
        cells = np.array(values, dtype=object)
        if cells.shape != shape or not set(map(type, cells.flat)) <= {int, float, type(None)}:
            raise BadReply(_WRONG_SHAPE)
        numbers = cells.astype(float)
    except (ValueError, OverflowError):
        raise BadReply(_WRONG_SHAPE) from None
    odd = ~(np.abs(numbers) <= LARGEST)
    if any(cell is not None for cell in cells[odd]):
        raise BadReply(phrase("The reply has an impossible number."))
    return np.where(odd, np.inf, numbers)


def _amounts(values: Any, shape: tuple[int, ...]) -> Floats:
    amounts = _numbers(values, shape)
    if (amounts <= -ROUNDING).any():
        raise BadReply(phrase("The reply has a negative time or distance."))
    return amounts.clip(min=0)


def _line(values: Any, least: int = 1) -> Floats:
    line = _numbers(values, (max(least, len(values) if isinstance(values, list) else 0), 2))
    if (np.abs(line) > (180, 90)).any():
        raise BadReply(phrase("The reply has an impossible number."))
    return line
