"""A comparison with the request that it answers."""

from dataclasses import dataclass

from tdr.model import Objective
from tdr.problem import Problem
from tdr.studies.compare import Comparison

FIRST_SEED = 1  # of a comparison. It is not the plan's own seed, which opening a run changes


@dataclass(frozen=True)
class CompareRequest:
    problem: Problem
    ks: range
    objective: Objective
    seeds: int
    paper_rules: bool


@dataclass(frozen=True)
class Compared:
    request: CompareRequest
    comparison: Comparison
    table_name: str
