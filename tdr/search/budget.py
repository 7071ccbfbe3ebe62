"""How long a search may take."""

import os
from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
    seconds: float  # of wall time; it does not count if there are `iterations`
    iterations: int | None  # trials, of all threads together
    threads: int


def default_seconds(customers: int) -> float:
    return min(max(customers / 10, 1.0), 30.0)


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
