"""How long the paper's method takes: python -m benchmarks.paper_speed"""

import time

import tdr
from benchmarks.towns import generated_town
from tdr.formats.samples import SAMPLE_FOLDER


def main() -> None:
    town = tdr.read(SAMPLE_FOLDER / "paper_town.csv")
    tdr.solve(town, method="paper", k=3)  # imports scikit-learn
    large = tdr.Problem(generated_town(1000, side_km=30, seed=1))
    for name, problem, k in (("The paper's town, K = 3 to 6", town, None), ("1,000 customers, K = 20", large, 20)):
        for seed in (1, 2, 3):
            started = time.perf_counter()
            result = tdr.solve(problem, method="paper", k=k, seed=seed)
            print(f"{name}, seed {seed}: {time.perf_counter() - started:.2f} s, {result}")


if __name__ == "__main__":
    main()
