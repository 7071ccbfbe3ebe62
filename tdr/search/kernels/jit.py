"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from platformdirs import user_cache_dir

from tdr.search.kernels.cache import CheckedCache

Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIG: Any = numba.config
INTERPRETED, CHECKS_BOUNDS = bool(_CONFIG.DISABLE_JIT), bool(_CONFIG.BOUNDSCHECK)

# Without numba's runtime there is no reference counting. Infinity means "no limit", so fastmath may not assume it away.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "fastmath": {"nnan", "nsz"}}


def kernel(function: Function) -> Function:
    """Compiles a function that only other kernels call."""
    return cast(Function, register_jitable(no_cfunc_wrapper=True, **_OPTIONS)(function))


def inlined(function: Function) -> Function:
    """Compiles a kernel into each of its callers. It is for those whose call alone shows in a profile."""
    return cast(Function, register_jitable(no_cfunc_wrapper=True, forceinline=True, **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps the compiled code on disk."""
    if INTERPRETED:
        return np.errstate(over="ignore")(function)  # the random numbers wrap round on purpose
    compiled: Any = numba.njit(nogil=True, **_OPTIONS)(function)
    if folder := _cache_folder():
        compiled._cache = CheckedCache(function, folder)  # as `cache=True` does with numba's own
    return cast(Function, compiled)


def _cache_folder() -> Path | None:
    """Finds a writable folder named after all the sources: numba notices a change in the entry's file only."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    name = hashlib.sha256(sources + bytes([CHECKS_BOUNDS])).hexdigest()[:16]
    for root in filter(None, (os.environ.get("NUMBA_CACHE_DIR"), user_cache_dir("tdr", appauthor=False))):
        folder = Path(root) / f"kernels-{name}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None
