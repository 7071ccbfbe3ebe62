"""Small zones and tables for the tests."""

import numpy as np

from tdr.model import Place, Places, Zone


def table(points, geographic=False):
    rows = (Place(f"P{n}", "customer" if n else "depot", float(x), float(y)) for n, (x, y) in enumerate(points))
    return Places(tuple(rows), geographic)


def ring(west, south, east, north):
    return (west, south), (east, south), (east, north), (west, north)


def box(west, south, east, north, name="Box"):
    return Zone(name, (ring(west, south, east, north),))


def star(rng, centre, size, corners):
    """Concave, and never crossing itself."""
    angles = (np.arange(corners) + rng.uniform(0, 0.8, corners)) * 2 * np.pi / corners
    points = centre + size * rng.uniform(0.3, 1, (corners, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    return tuple(map(tuple, points.tolist()))
