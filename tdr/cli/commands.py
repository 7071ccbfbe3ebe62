"""One function for each command."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from tdr.cli.options import Assignments, ObjectiveFlag, Seed, SettingsFile, Table, load, parse_ks
from tdr.cli.report import comparison_rows, print_comparison, print_result
from tdr.evaluate import evaluate
from tdr.files.api import read_plan, write_plan
from tdr.files.csv_text import csv_bytes, csv_text
from tdr.files.samples import APP_FOLDER
from tdr.files.source import check_writable, write_bytes
from tdr.files.table import table_rows
from tdr.solve import Method, solve
from tdr.studies.compare import compare

app = typer.Typer(
    help="Plans deliveries and pickups for trucks that carry drones.",
    epilog="Exit status: 0 done; 1 the plan breaks a rule or leaves a customer unserved; 2 bad input.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


@app.command("app")
def run_app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")] = None,
) -> None:
    """Start the web app on this computer."""
    from streamlit.web import cli  # slow to import, and no other command needs it

    cli.main(
        ["run", str(APP_FOLDER / "app.py"), *(["--server.port", str(port)] if port else [])], prog_name="streamlit"
    )


@app.command("read")
def run_read(table: Table) -> None:
    """Print a file's places as the canonical table."""
    sys.stdout.buffer.write(csv_text(table_rows(load(table).places)).encode())


@app.command("solve")
def run_solve(
    table: Table,
    method: Annotated[Method, typer.Option(help="The paper's method, or the truck alone.")] = "paper",
    k: Annotated[int | None, typer.Option(help="The number of launch stops. Default: the best of 3 to 6.")] = None,
    objective: ObjectiveFlag = "balanced",
    seed: Seed = 1,
    out: Annotated[Path | None, typer.Option(metavar="plan.json", help="Write the plan here.")] = None,
    settings: SettingsFile = None,
    assignments: Assignments = None,
) -> None:
    """Make a plan."""
    problem = load(table, settings, assignments)
    if out:
        check_writable(out)
    result = solve(problem, method=method, k=k, objective=objective, seed=seed)
    if out:
        write_plan(out, result)
    print_result(result)
    raise typer.Exit(0 if result.complete else 1)


@app.command("check")
def run_check(
    table: Table,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan file.", show_default=False)],
    settings: SettingsFile = None,
    assignments: Assignments = None,
) -> None:
    """Print a plan's totals and the rules that it breaks."""
    problem = load(table, settings, assignments)
    result = evaluate(problem, read_plan(plan, problem))
    print_result(result)
    raise typer.Exit(0 if result.complete else 1)


@app.command("compare")
def run_compare(
    table: Table,
    k: Annotated[str, typer.Option(help="The values of K: 4, 3-6 or 2,4,8.")] = "3-6",
    objective: ObjectiveFlag = "balanced",
    seed: Seed = 1,
    seeds: Annotated[int, typer.Option(help="How many seeds to try for each K.")] = 5,
    out: Annotated[Path | None, typer.Option(metavar="table.csv", help="Write the table here.")] = None,
    settings: SettingsFile = None,
    assignments: Assignments = None,
) -> None:
    """Compare numbers of launch stops (K) with each other and with the truck alone."""
    problem = load(table, settings, assignments)
    if out:
        check_writable(out)
    comparison = compare(problem, parse_ks(k), objective=objective, seeds=seeds, seed=seed)
    if out:
        write_bytes(out, csv_bytes(comparison_rows(comparison)))
    print_comparison(comparison)
    raise typer.Exit(0 if comparison.best.typical.complete else 1)
