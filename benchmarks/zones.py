"""How long detours round no-fly zones take: python -m benchmarks.zones

The places lie in a 10 km square, on the globe. The one-off compilation is done first, and not counted.
"""

import time

import numpy as np

from tdr.model import Place, Places, Zone
from tdr.travel.airspace.detours import detours
from tdr.travel.airspace.projection import Projection, straight_km
from tdr.travel.base import Floats

BAR_S = 5  # for 1,000 places round 20 zones
MARGIN_KM = 0.05
PROJECTION = Projection((11.5, 50.0), geographic=True)


def scattered_zones(count: int, rng: np.random.Generator) -> list[Zone]:
    """In turn a circle, a concave polygon of 12 corners and a wavy one of 300. Some overlap."""
    zones = []
    for number, middle in enumerate(rng.uniform(-4.5, 4.5, (count, 2))):
        size_km = rng.uniform(0.3, 0.7) * (20 / count) ** 0.5
        if number % 3 == 0:
            x, y = PROJECTION.from_km(middle[None])[0]
            zones.append(Zone(f"Circle {number}", centre=(x, y), radius_km=size_km))
            continue
        angles = np.linspace(0, 2 * np.pi, 12 if number % 3 == 1 else 300, endpoint=False)
        radii_km = size_km * (1 + 0.3 * np.sin(5 * angles))
        corners = PROJECTION.from_km(middle + radii_km[:, None] * np.column_stack([np.cos(angles), np.sin(angles)]))
        zones.append(Zone(f"Polygon {number}", (tuple((x, y) for x, y in corners.tolist()),)))
    return zones


def table_of(points: Floats) -> Places:
    rows = (Place(f"P{n}", "customer" if n else "depot", x, y) for n, (x, y) in enumerate(points.tolist()))
    return Places(tuple(rows), geographic=True)


def measure(count: int, zone_count: int) -> str:
    rng = np.random.default_rng(count)
    zones, points = scattered_zones(zone_count, rng), PROJECTION.from_km(rng.uniform(-5, 5, (2 * count, 2)))
    barred = detours(zones, 2 * MARGIN_KM, table_of(points)).why_no_drone(points)
    points = np.delete(points, list(barred), axis=0)[:count]  # a place inside a zone would cost nothing
    places = table_of(points)
    started, started_cpu = time.perf_counter(), time.process_time()
    km = detours(zones, MARGIN_KM, places).fly_km(points[:, None], points[None])
    seconds, cpu_s = time.perf_counter() - started, time.process_time() - started_cpu
    bent = np.mean([np.mean(row > straight_km[True](point, points)) for point, row in zip(points, km, strict=True)])
    return f"| {len(points):,} | {zone_count} | {bent:.0%} | {seconds:.2f} | {cpu_s:.2f} |"


def main() -> None:
    measure(10, 3)
    print(f"The bar is {BAR_S} s for 1,000 places round 20 zones.\n")
    print("| Places | Zones | Legs with a detour | All pairs, s | CPU, s |\n|---|---|---|---|---|")
    for count, zone_count in ((1000, 20), (1000, 100), (4000, 20)):
        print(measure(count, zone_count), flush=True)


if __name__ == "__main__":
    main()
