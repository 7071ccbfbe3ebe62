"""The loaders of public instances, on small files written in their formats."""

import pytest

from benchmarks.instances import load
from tdr.solve import solve

VRPLIB = """NAME : cross
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 30 40
3 30 0
4 0 -10
DEMAND_SECTION
1 0
2 5
3 5
4 5
DEPOT_SECTION
1
-1
EOF
"""
ONE_DRONE = "/*truck*/\n1.0\n/*drone*/\n0.5\n/*places*/\n3\n/*depot*/\n0 0 depot\n/*others*/\n10 0 a\n-20 0 b\n"


@pytest.mark.parametrize(("name", "text", "best"), [("cross.vrp", VRPLIB, 120 + 20), ("line.txt", ONE_DRONE, 20)])
def test_an_instance_has_the_value_that_its_authors_would_give(tmp_path, name, text, best):
    (tmp_path / name).write_text(text)
    problem, objective = load(tmp_path / name)
    result = solve(problem, objective=objective, iterations=2000, threads=1)
    assert (result.cost if objective == "cost" else 60 * result.time_h) == pytest.approx(best)
