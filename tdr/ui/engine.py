"""Gets the compiled search ready without holding up the app."""

import subprocess
import sys
import threading
from pathlib import Path
from typing import Any, cast

import tdr
from tdr.search.watch import Watch
from tdr.ui.jobs import wait_for_turn

_COMPILE = "from tdr.search.driver import prepare; prepare()"
_ready, _begun = threading.Event(), threading.Lock()


def wait_for_engine(watch: Watch) -> bool:
    """And for a turn on the cores. Returns False if the watch is stopped first; the engine still gets ready."""
    if _begun.acquire(blocking=False):
        threading.Thread(target=_prepare, name="tdr-engine", daemon=True).start()
    watch.report(0.0, preparing=not _ready.is_set())
    while not (watch.stopped or _ready.wait(0.1)):
        pass
    watch.report(0.0)
    return wait_for_turn(watch)


def _prepare() -> None:
    """The compiler holds the GIL, which would slow every page. So a child process fills the cache, and we load that.

    If no folder can hold a cache, or the child fails, the search is compiled here instead.
    """
    try:
        from tdr.search.driver import prepare
        from tdr.search.kernels.entry import run

        cache = cast(Any, run).stats.cache_path
        if cache and not any(Path(cache).glob("*.nbc")):
            subprocess.run([sys.executable, "-c", _COMPILE], cwd=Path(tdr.__file__).parents[1], check=False)
        prepare()
    finally:
        _ready.set()
