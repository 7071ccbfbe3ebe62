"""How long each export of a large day takes: python -m benchmarks.exports

The customers are in latitude and longitude, each with a name, a phone number and an address. Planning is not counted.
"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.towns import generated_town
from tdr.evaluate import Result, evaluate
from tdr.exports import EXPORTS, MISSIONS
from tdr.exports.missions.files import mission_files
from tdr.model import Places
from tdr.problem import Problem
from tdr.solve import solve
from tdr.travel import points_of
from tdr.travel.airspace.projection import Projection

BAR_S = 20
CUSTOMERS = 5000
PROJECTION = Projection((116.6, 36.4), geographic=True)  # in China, so that the links to Gaode need converting


def large_day() -> Result:
    town = generated_town(CUSTOMERS, side_km=40, seed=1).rows
    points = np.round(PROJECTION.from_km(points_of(town)), 6).tolist()
    rows = (
        replace(place, x=x, y=y, extra={"name": f"Shop {n}", "phone": f"0000-{n:07d}", "address": f"{n} Long Road"})
        for n, (place, (x, y)) in enumerate(zip(town, points, strict=True))
    )
    problem = Problem(Places(tuple(rows), geographic=True)).changed({"truck.count": 10})
    return solve(problem, iterations=2000, threads=1)


def missions_bytes(result: Result) -> bytes:
    return b"".join(mission_files(result).values())


def measure(name: str, export: Callable[[], bytes]) -> str:
    started, started_cpu = time.perf_counter(), time.process_time()
    size = len(export())
    seconds, cpu_s = time.perf_counter() - started, time.process_time() - started_cpu
    return f"| {name} | {size / 1e6:.1f} | {seconds:.2f} | {cpu_s:.2f} |"


def main() -> None:
    day = large_day()
    print(f"{CUSTOMERS:,} customers, {len(day.routes)} trucks, {len(day.sorties):,} sorties. The bar is {BAR_S} s.\n")
    print("| Format | MB | Seconds | CPU, s |\n|---|---|---|---|")
    for name, export in {MISSIONS: missions_bytes, **EXPORTS}.items():
        print(measure(name, partial(export, evaluate(day.problem, day.plan))), flush=True)


if __name__ == "__main__":
    main()
