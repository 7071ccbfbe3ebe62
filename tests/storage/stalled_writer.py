"""Autosaves more than SQLite can hold in memory, and waits to be killed before it commits."""

import random
import sqlite3
import sys
from pathlib import Path

from tdr.storage.database import Database
from tdr.storage.work_in_progress import Work, WorkInProgress
from tests.scenario.cases import small

connect = sqlite3.connect


def bulky_draft(seed):
    return [[random.Random(seed).randbytes(200_000).hex()]]


def stall(statement):
    if statement.startswith("DELETE"):  # it follows the new work, in the same transaction
        print("writing", flush=True)
        sys.stdin.read()


def traced(*arguments, **options):
    connection = connect(*arguments, **options)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_trace_callback(stall)
    return connection


if __name__ == "__main__":
    sqlite3.connect = traced
    WorkInProgress(Database(Path(sys.argv[1])), "local").keep("token", Work(small("lost"), bulky_draft(seed=2)))
