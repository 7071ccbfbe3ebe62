"""The one function that Python calls, so that all kernels are compiled once."""

from typing import Any

from tdr.search.kernels.anneal import anneal
from tdr.search.kernels.handle import search_at
from tdr.search.kernels.jit import entry
from tdr.search.kernels.start import insert_listed, load

LOAD, INSERT, ANNEAL = range(3)


@entry
def run(handle: Any, job: int, count: int, level: float) -> None:
    """Does one job. INSERT takes a number of customers and the opening share; ANNEAL, trials and a temperature."""
    s = search_at(handle)
    if job == LOAD:
        load(s)
    elif job == INSERT:
        insert_listed(s, count, level)
    else:
        anneal(s, count, level)
