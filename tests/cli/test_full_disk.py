"""Commands whose output does not fit. A limit on the size of files stands in for the full disk."""

import errno
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tdr.search.driver import prepare
from tests.cli.test_cli import TABLE_2, TOWN, run  # noqa: F401

# ruff: noqa: F811

resource = pytest.importorskip("resource")
FULL = Path("/dev/full")
QUICK = ("--method", "paper", "--k", "3")
REPLAN = ("replan", TOWN, TABLE_2, "--at", "08:30", "--iterations", "10", "--threads", "1")
COMPARE = ("compare", TOWN, "--k", "3", "--seeds", "1", "--iterations", "10", "--threads", "1")
needs_full_device = pytest.mark.skipif(not FULL.exists(), reason="This system has no device that is always full.")


@contextmanager
def room_for(size_bytes):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size_bytes, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


@needs_full_device
@pytest.mark.parametrize(
    "arguments",
    [("read", TOWN), ("check", TOWN, TABLE_2), ("solve", TOWN, *QUICK), REPLAN, COMPARE, ("samples",), ("--help",)],
    ids=lambda arguments: arguments[0],
)
def test_lost_results_are_an_error(run, monkeypatch, arguments):
    with FULL.open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        status, _, err = run(*arguments)
    assert status == 2 and "Error: Cannot write to standard output: No space left" in err


@needs_full_device
def test_lost_warnings_are_not(run, monkeypatch, tmp_path):
    (tmp_path / "t.csv").write_text("id,type,x,y,weight\nD,depot,0,0,\nA,customer,1,1,2\n")
    _, table, warnings = run("read", "t.csv")
    with FULL.open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", full)
        assert warnings and run("read", "t.csv")[:2] == (0, table)
        assert run("read", "missing.csv")[0] == 2


@pytest.mark.slow
@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_table_that_fits_only_in_part_is_an_error_with_no_traceback(tmp_path, unbuffered):
    script = "import resource, tdr.cli; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)); tdr.cli.main()"
    with (tmp_path / "out.csv").open("wb") as out:
        command, environment = [sys.executable, "-c", script, "read", TOWN], {"PYTHONUNBUFFERED": unbuffered}
        done = subprocess.run(command, stdout=out, stderr=subprocess.PIPE, text=True, env=os.environ | environment)
    assert done.returncode == 2
    assert done.stderr == "Error: Cannot write to standard output: File too large. The output is incomplete.\n"


def test_a_reader_that_leaves_early_is_no_error(run, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert run("read", TOWN) == (0, "", "")


@pytest.mark.parametrize(
    "arguments",
    [("solve", TOWN, *QUICK), COMPARE, REPLAN, *(("export", TOWN, TABLE_2, "--format", f) for f in ("xlsx", "html"))],
    ids=["solve", "compare", "replan", "xlsx", "html"],
)
def test_a_file_that_does_not_fit_leaves_the_old_one(run, tmp_path, arguments):
    prepare()
    (tmp_path / "out").write_text("old")
    with room_for(200):  # enough for the message, which the test keeps in a file
        status, _, err = run(*arguments, "--out", "out")
    assert status == 2 and "Error: Cannot write" in err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_library_that_finds_no_room_gives_no_traceback(run, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("tdr.batch.local.ProcessPoolExecutor", full)  # its locks are files
    status, _, err = run("batch", TOWN, *QUICK, "--out", "plans")
    assert status == 2 and "Error: Cannot write a temporary file: No space left" in err
