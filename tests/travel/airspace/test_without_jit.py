"""The compiled loops also run as plain Python, for breakpoints and coverage."""

import os
import subprocess
import sys

import numpy as np
import pytest

from tdr.model import Zone
from tdr.travel.airspace.detours import detours
from tests.travel.airspace.shapes import table

ENDS = np.array([[-3.0, 0.0], [3.0, 0.1], [0.0, 0.2]])  # the last is inside the near zone


def flights():
    """Round a zone, and past one so far off that there is no corner to see."""
    figures = []
    for centre in [(0.0, 0.0), (500.0, 0.0)]:
        air = detours([Zone("Z", centre=centre, radius_km=1)], 0.05, table(ENDS))
        figures += [*air.fly_km(ENDS[:, None], ENDS[None]).flat, *np.ravel(air.fly_path(*map(tuple, ENDS[:2])))]
    return figures


@pytest.mark.slow
def test_flights_are_the_same_without_the_compiler():
    command = [sys.executable, "-c", f"from {__name__} import flights; print(*flights())"]
    printed = subprocess.check_output(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, text=True)
    assert [*map(float, printed.split())] == pytest.approx(flights())
    assert 6.3 < flights()[1] < 6.5
