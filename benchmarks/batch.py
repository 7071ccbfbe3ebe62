"""Runs per minute of `tdr batch` on one core and on two, start-up included: python -m benchmarks.batch"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tdr
from tdr.formats.samples import SAMPLE_FOLDER

TOWN = SAMPLE_FOLDER / "paper_town.csv"
RUNS = 12
RUN_S = 3.0  # so that both batches together take about a minute
BAR = 1.7


def iterations_per_run() -> int:
    """The work is fixed in steps, not in seconds, or two runs that shared one core would seem twice as fast."""
    problem, iterations = tdr.read(TOWN), 2000
    tdr.solve(problem, iterations=1, threads=1)  # loads the kernels
    for aim_s in (1.0, RUN_S):
        began_s = time.perf_counter()
        tdr.solve(problem, iterations=iterations, threads=1)
        iterations = round(iterations * aim_s / (time.perf_counter() - began_s))
    return iterations


def timed(jobs: int, iterations: int) -> tuple[float, bytes]:
    """Runs per minute, and the summary."""
    wages = ",".join(str(20 + run) for run in range(RUNS))
    flags = ["--vary", f"truck.wage_per_h={wages}", "--iterations", str(iterations), "--jobs", str(jobs)]
    with tempfile.TemporaryDirectory() as folder:
        began_s = time.perf_counter()
        command = [sys.executable, "-m", "tdr", "batch", str(TOWN), *flags, "--out", folder]
        subprocess.run(command, capture_output=True, check=True)
        taken_s = time.perf_counter() - began_s
        rate = 60 * RUNS / taken_s
        print(f"--jobs {jobs}: {RUNS} runs of {iterations:,} steps in {taken_s:.1f} s, {rate:.1f} runs per minute")
        return rate, (Path(folder) / "summary.csv").read_bytes()


def main() -> None:
    iterations = iterations_per_run()
    (one, first), (two, second) = timed(1, iterations), timed(2, iterations)
    print(f"Two cores give {two / one:.2f} times the runs per minute of one (the bar is {BAR}).")
    print("The results are identical." if first == second else "The results differ.")


if __name__ == "__main__":
    main()
