"""The joint search on large days: python -m benchmarks.scale [--long]"""

import argparse
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tdr
from benchmarks.towns import generated_town
from tdr.formats.tables.csv_text import csv_text
from tdr.formats.tables.table import table_rows

CUSTOMERS, SIDE_KM, TRUCKS, SECONDS = 5000, 60, 25, 20
TRIALS = 200_000


def whole_command(seconds: int, seed: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        table, plan = Path(folder, "town.csv"), Path(folder, "plan.json")
        table.write_text(csv_text(table_rows(generated_town(CUSTOMERS, SIDE_KM, seed=1))), encoding="utf-8")
        flags = ["--set", f"truck.count={TRUCKS}", "--seconds", str(seconds), "--seed", str(seed), "--out", str(plan)]
        started = time.perf_counter()
        process = subprocess.Popen([sys.executable, "-m", "tdr", "solve", table, *flags], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - started
        if status:
            sys.exit("The plan breaks a rule, or leaves a customer unserved.")
        problem = tdr.read(table).changed({"truck.count": TRUCKS})
        result = tdr.evaluate(problem, tdr.read_plan(plan, problem))
    print(
        f"{seconds} s, seed {seed}: {wall_s:.1f} s of wall time, {usage.ru_maxrss / 1024:.0f} MB, "
        f"{result.time_h:.3f} h x {result.cost:.0f} = {result.time_h * result.cost:.0f}",
        flush=True,
    )


def time_per_trial(customers: int, trucks: int) -> None:
    """At the large day's density, on one thread. A run of one trial gives the time that is not the trials'."""
    town = generated_town(customers, SIDE_KM * math.sqrt(customers / CUSTOMERS), seed=1)
    problem, spent_s = tdr.Problem(town).changed({"truck.count": trucks}), []
    for trials in (1, 1, TRIALS):  # the first loads the compiled code
        started = time.perf_counter()
        tdr.solve(problem, iterations=trials, threads=1)
        spent_s.append(time.perf_counter() - started)
    print(f"{customers} customers, {trucks} trucks: {1e6 * (spent_s[2] - spent_s[1]) / TRIALS:.0f} µs a trial")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true", help="also search ten times as long")
    long = parser.parse_args().long
    for customers, trucks in ((500, 3), (1600, 8), (CUSTOMERS, TRUCKS), (500, 1), (CUSTOMERS, 1)):
        time_per_trial(customers, trucks)
    for seed in (1, 2, 3):
        whole_command(SECONDS, seed)
    if long:
        whole_command(10 * SECONDS, seed=1)


if __name__ == "__main__":
    main()
