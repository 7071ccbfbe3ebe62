"""How long a replan of the paper's town takes, as a whole command: python -m benchmarks.replan"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tdr
from tdr.formats.samples import SAMPLE_FOLDER

TOWN = SAMPLE_FOLDER / "paper_town.csv"
ORDERS = "id,x_km,y_km,pickup_kg\nN1,2,7,1.5\nN2,7,1,0.5\nN3,5,5,12\n"


def main() -> None:
    result = tdr.solve(tdr.read(TOWN), seconds=5)
    cancelled = ",".join(place.id for place in result.sorties[-1].customers[:2])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tdr.write_plan(folder / "old.json", result)
        (folder / "orders.csv").write_text(ORDERS)
        changes = ["--cancel", cancelled, "--add", "orders.csv", "--late", "1=5", "--ground", "1", "--out", "new.json"]
        for clock in ("08:05", "08:20", "08:40"):
            command = [sys.executable, "-m", "tdr", "replan", str(TOWN), "old.json", "--at", clock, *changes]
            began_s = time.perf_counter()
            run = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            print(f"At {clock}: {time.perf_counter() - began_s:.1f} s, exit status {run.returncode}")


if __name__ == "__main__":
    main()
