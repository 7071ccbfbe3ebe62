"""In the app, a search gives way to the pages, and to a browser on the same computer."""

import os
import sys
import threading
from contextlib import suppress
from contextvars import ContextVar

NICENESS = 10  # beside a busy program, it gets a tenth of the core

IN_BACKGROUND: ContextVar[bool] = ContextVar("in_background", default=False)  # the searches that this thread starts


def give_way() -> None:
    """Lowers this thread's priority for good. The thread should seldom hold the GIL, or others would wait for it."""
    if sys.platform == "linux":  # elsewhere the call would lower the whole process
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), os.nice(0) + NICENESS)
