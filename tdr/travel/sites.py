"""Places where a solver may park a truck, when it can stand anywhere."""

import numpy as np
from scipy.spatial import KDTree

from tdr.travel.base import Floats
from tdr.travel.flat import FlatMap

SITE_SPACING_KM = 0.1  # the least between two sites, and between a site and a listed place


def lattice_sites(listed: Floats, geographic: bool, most: int) -> Floats:
    """Lays a square lattice over the listed points, as fine as `most` allows, without the parts far from them."""
    flat = FlatMap(listed, geographic)
    listed_km = flat.to_km(listed)
    low, size = listed_km.min(axis=0), np.ptp(listed_km, axis=0)
    # The margin covers the flat map's error across a county. Twice too many are laid, and the remotest dropped.
    gap_km = 1.05 * SITE_SPACING_KM
    step_km = max(gap_km, np.sqrt(size.prod() / (2 * most)), size.max() / most)
    axes = [start + step_km * np.arange(int(length / step_km) + 2) for start, length in zip(low, size, strict=True)]
    lattice = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    apart_km, _ = KDTree(listed_km).query(lattice)
    clear = np.flatnonzero(apart_km >= gap_km)
    nearest = np.sort(clear[np.argsort(apart_km[clear], kind="stable")[:most]])
    return flat.from_km(lattice[nearest]).round(7 if geographic else 4)
