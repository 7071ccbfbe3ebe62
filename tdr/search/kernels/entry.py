"""The one function that Python calls, so that all kernels are compiled once."""

from tdr.search.kernels.anneal import anneal
from tdr.search.kernels.jit import entry
from tdr.search.kernels.layout import Search
from tdr.search.kernels.rows import rows
from tdr.search.kernels.start import insert_listed, load

LOAD, INSERT, ANNEAL = range(3)


@entry
def run(arrays: Search, job: int, first: int, last: int, hot: float, cold: float) -> None:
    """ANNEAL makes `last - first` trials. INSERT takes `hot` as the opening share."""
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
        insert_listed(s, first, last, hot)
    else:
        anneal(s, last - first, hot, cold)
