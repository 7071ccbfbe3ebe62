"""The one function that Python calls, so that all kernels are compiled once."""

from tdr.search.kernels.anneal import anneal
from tdr.search.kernels.jit import entry
from tdr.search.kernels.layout import Search
from tdr.search.kernels.rows import rows
from tdr.search.kernels.start import insert_listed, load

LOAD, INSERT, ANNEAL = range(3)


@entry
def run(arrays: Search, job: int, count: int, level: float) -> None:
    """INSERT takes a number of customers and the opening share; ANNEAL, a number of trials and the temperature."""
    s = Search(
        arrays.rules[0],
        rows(arrays.places),
        rows(arrays.legs),
        rows(arrays.neighbours),
        rows(arrays.near_sites),
        arrays.state[0],
        rows(arrays.nodes),
        rows(arrays.sorties),
        rows(arrays.trucks),
        rows(arrays.kept_nodes),
        rows(arrays.kept_trucks),
        rows(arrays.best),
        rows(arrays.edited_nodes),
        rows(arrays.edited_sorties),
        rows(arrays.edited_trucks),
        rows(arrays.outdated),
        rows(arrays.nearby),
        rows(arrays.missing),
        rows(arrays.homes),
        rows(arrays.marks),
        rows(arrays.scratch),
        rows(arrays.waiting),
    )
    if job == LOAD:
        load(s)
    elif job == INSERT:
        insert_listed(s, count, level)
    else:
        anneal(s, count, level)
