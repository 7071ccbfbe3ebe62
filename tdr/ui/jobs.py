"""Work on a thread of its own. It holds no Streamlit, so it goes on through a refresh or a change of page."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from tdr.language import phrase
from tdr.model import InputError
from tdr.search.watch import Watch

Answer = TypeVar("Answer")
Steps = Iterator[Callable[[], Answer | None]]  # each step says how to get the answer, until the next step is reached

FAILED = phrase("The search failed. The details are in the window where the app was started.")


class Job(Generic[Answer]):
    def __init__(self, request: object, steps: Callable[[Watch], Steps[Answer]], earlier: Answer | None = None) -> None:
        """Starts at once. `earlier` stands as the answer until there is a new one."""
        self.request, self.watch = request, Watch()
        self.faults: tuple[object, ...] = ()
        self._earlier = earlier
        self._look: Callable[[], Answer | None] = lambda: None
        self._step_began_s = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(steps,), name="tdr-job", daemon=True)
        self._thread.start()

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def step_s(self) -> float:
        """How long the present step has taken."""
        return time.monotonic() - self._step_began_s

    def answer(self) -> Answer | None:
        return self._look() or self._earlier

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def _run(self, steps: Callable[[Watch], Steps[Answer]]) -> None:
        try:
            for look in steps(self.watch):
                self._look, self._step_began_s = look, time.monotonic()
        except InputError as error:
            self.faults = error.faults
        except Exception:
            logging.getLogger(__name__).exception("A job failed")
            self.faults = (FAILED,)
