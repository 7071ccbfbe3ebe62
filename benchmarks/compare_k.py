"""The noise of a comparison over K: python -m benchmarks.compare_k [FILE] [--k 1 6] [--iterations N] [--seeds 10]

For each seed it prints the joint search's choice, and how far each K is above that seed's best.
"""

import argparse
from collections import Counter

import tdr
from benchmarks.towns import generated_town
from tdr.formats.samples import SAMPLE_FOLDER
from tdr.model import OBJECTIVES
from tdr.studies.payoff import score


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=SAMPLE_FOLDER / "paper_town.csv")
    parser.add_argument("--k", type=int, nargs=2, default=(1, 6))
    parser.add_argument("--iterations", type=int, default=2_400_000)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--objective", choices=OBJECTIVES, default="balanced")
    parser.add_argument("--paper-rules", action="store_true")
    parser.add_argument(
        "--villages", type=int, metavar="CUSTOMERS", help="in 6 villages over 20 km, in place of a file"
    )
    given = parser.parse_args()
    villages = given.villages and tdr.Problem(generated_town(given.villages, 20, seed=1, villages=6))
    problem, ks = villages or tdr.read(given.file), range(given.k[0], given.k[1] + 1)
    choices, scores = Counter[int](), {k: list[float]() for k in ks}
    for seed in range(1, given.seeds + 1):
        standing = tdr.compare(
            problem,
            ks,
            objective=given.objective,
            paper_rules=given.paper_rules,
            seeds=1,
            seed=seed,
            iterations=given.iterations,
            threads=2,
        ).standings["joint"]
        choices[standing.choice.k] += 1
        for row in standing.rows:
            scores[row.k].append(score(row.typical, given.objective))
        gaps = " ".join(f"{standing.excess(row.typical):.2%}" for row in standing.rows)
        print(f"Seed {seed}: K = {standing.choice.k}; above the best: {gaps}", flush=True)
    print("Choices:", dict(choices))
    print("Worst seed over best:", ", ".join(f"K = {k}: {max(v) / min(v) - 1:.2%}" for k, v in scores.items()))


if __name__ == "__main__":
    main()
