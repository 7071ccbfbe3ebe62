"""One visitor's work. It holds no Streamlit, so that it outlives a browser's connection."""

from dataclasses import dataclass, field, replace

from tdr.evaluate import Result
from tdr.files.samples import PAPER_TOWN
from tdr.files.table import Reading, parse_rows
from tdr.model import Fault, InputError, Objective, Settings
from tdr.problem import Problem
from tdr.solve import PAPER_KS, Method, solve
from tdr.studies.compare import Comparison, KRuns, compare

MOST_KS = 12  # in one comparison: each gets a map
FIRST_SEED = 1  # of a comparison. It is not the plan's own seed, which opening a run changes


@dataclass(frozen=True)
class PlanRequest:
    problem: Problem
    method: Method
    k: int | None
    objective: Objective
    seed: int


@dataclass(frozen=True)
class Planned:
    request: PlanRequest
    result: Result
    truck_only: Result
    table_name: str


@dataclass(frozen=True)
class CompareRequest:
    problem: Problem
    ks: range
    objective: Objective
    seeds: int


@dataclass(frozen=True)
class Compared:
    request: CompareRequest
    comparison: Comparison
    table_name: str


@dataclass(frozen=True)
class Draft:
    """Edits to the table that cannot be planned yet."""

    rows: list[list[str]]  # the header first
    faults: tuple[Fault, ...]


@dataclass
class Workspace:
    """The input as it stands, and the latest answers, each with the request that it answers.

    Values are replaced and never changed, so a solver may work on a request while the visitor edits on.
    """

    problem: Problem = field(default_factory=lambda: Problem(PAPER_TOWN.places()))
    table_name: str = PAPER_TOWN.title
    table_warnings: tuple[Fault, ...] = ()
    draft: Draft | None = None

    method: Method = "paper"
    k: int | None = None
    objective: Objective = "balanced"
    seed: int = 1
    k_range: tuple[int, int] = (PAPER_KS[0], PAPER_KS[-1])
    seeds: int = 5

    planned: Planned | None = None
    compared: Compared | None = None

    def load_table(self, name: str, reading: Reading) -> None:
        self.problem = replace(self.problem, places=reading.places)
        self.table_name, self.table_warnings, self.draft = name, reading.warnings, None

    def edit_table(self, rows: list[list[str]]) -> None:
        """Rows with faults are kept as a draft, and the last good table stays."""
        try:
            self.load_table(self.table_name, parse_rows(rows))
        except InputError as error:
            self.draft = Draft(rows, error.faults)

    def use_settings(self, settings: Settings) -> None:
        self.problem = replace(self.problem, settings=settings)

    @property
    def plan_request(self) -> PlanRequest:
        k = None if self.method == "truck" else self.k
        return PlanRequest(self.problem, self.method, k, self.objective, self.seed)

    @property
    def plan_is_stale(self) -> bool:
        return self.planned is not None and self.planned.request != self.plan_request

    def make_plan(self) -> None:
        asked, table_name = self.plan_request, self.table_name
        result = solve(asked.problem, method=asked.method, k=asked.k, objective=asked.objective, seed=asked.seed)
        truck_only = result if asked.method == "truck" else solve(asked.problem, method="truck", seed=asked.seed)
        self.planned = Planned(asked, result, truck_only, table_name)

    @property
    def compare_request(self) -> CompareRequest:
        first, last = self.k_range
        return CompareRequest(self.problem, range(first, last + 1), self.objective, self.seeds)

    @property
    def comparison_is_stale(self) -> bool:
        return self.compared is not None and self.compared.request != self.compare_request

    def make_comparison(self) -> None:
        asked, table_name = self.compare_request, self.table_name
        if len(asked.ks) > MOST_KS:
            raise InputError(f"That is {len(asked.ks)} values of K. Compare at most {MOST_KS} at a time.")
        comparison = compare(asked.problem, asked.ks, objective=asked.objective, seeds=asked.seeds, seed=FIRST_SEED)
        self.compared = Compared(asked, comparison, table_name)

    def open_run(self, compared: Compared, runs: KRuns) -> None:
        """Makes a K's typical run the plan, with the choices that would make it again."""
        asked = compared.request
        seed = FIRST_SEED + runs.results.index(runs.typical)
        self.method, self.k, self.seed = "paper", runs.k, seed
        request = PlanRequest(asked.problem, "paper", runs.k, asked.objective, seed)
        self.planned = Planned(request, runs.typical, compared.comparison.truck_only, compared.table_name)
