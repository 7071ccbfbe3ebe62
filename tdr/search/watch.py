"""How another thread follows a search, and stops it."""

import threading
from collections.abc import Callable

from tdr.evaluate import Result


class Watch:
    """Give one to `solve` or `compare`, and read it from another thread. It serves one call."""

    def __init__(self) -> None:
        self.share = 0.0  # of the work that is done
        self.preparing = False  # the compiled code is being loaded; on the first run ever, it is being made
        self._stop = threading.Event()
        self._best: Callable[[], Result] | None = None
        self._whole: tuple[Watch, float, float] | None = None

    def stop(self) -> None:
        """Ends the search within a moment, with the best plan so far."""
        self._stop.set()

    @property
    def stopped(self) -> bool:
        return self._stop.is_set()

    def best(self) -> Result | None:
        """The best legal plan so far. It is the same object until a better plan is found."""
        return self._best() if self._best else None

    def part(self, start: float, end: float) -> "Watch":
        """Makes a watch for one of several searches, which does this stretch of the work."""
        part = Watch()
        part._stop, part._whole = self._stop, (self, start, end)
        return part

    def report(self, share: float, best: Callable[[], Result] | None = None, preparing: bool = False) -> None:
        self.share, self.preparing = max(self.share, min(share, 1.0)), preparing
        self._best = best or self._best
        if self._whole:
            whole, start, end = self._whole
            whole.report(start + self.share * (end - start), preparing=preparing)
