"""Work on a thread of its own. It holds no Streamlit, so it goes on through a refresh or a change of page."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

from tdr.language import phrase
from tdr.model import InputError
from tdr.problem import Problem
from tdr.search.priority import IN_BACKGROUND
from tdr.search.watch import Watch
from tdr.workspace.hosting import hosting
from tdr.workspace.search_queue import QUEUE

Answer = TypeVar("Answer")
# Each step gives the answer so far, or a function that looks it up, which holds until the next step.
Steps = Iterator[Answer | Callable[[], Answer | None]]

FAILED = phrase("The search failed. The details are in the window where the app was started.")

MOST_CUSTOMERS_UNQUEUED = 300
LONGEST_QUICK_WAIT_S = 10  # so that one slow quick plan does not hold up the others
_quick_turn = threading.Lock()
OWNER: ContextVar[str] = ContextVar("owner", default="")  # of the jobs that this thread starts


def wait_for_turn(watch: Watch) -> bool:
    """Waits for a turn on the cores, which lasts until the job ends. False if it is stopped first."""
    QUEUE.wait_for_turn(watch, OWNER.get(), hosting().turns)
    return not watch.stopped


def _is_small(problem: Problem) -> bool:
    return len(problem.places.customers) <= MOST_CUSTOMERS_UNQUEUED


def wait_if_large(watch: Watch, problem: Problem) -> bool:
    """Waits for a turn before the paper's method, unless the table is small enough to go ahead of the queue."""
    return _is_small(problem) or wait_for_turn(watch)


@contextmanager
def quick_turn(watch: Watch, problem: Problem) -> Iterator[None]:
    """Lets one quick plan run at a time. They hold the GIL, so several end no sooner and starve the pages."""
    held, deadline_s = False, time.monotonic() + LONGEST_QUICK_WAIT_S
    if _is_small(problem):
        while not (held or watch.stopped) and time.monotonic() < deadline_s:
            held = _quick_turn.acquire(timeout=0.1)
    try:
        yield
    finally:
        if held:
            _quick_turn.release()


def stop(*jobs: "Job[Any] | None") -> None:
    for job in filter(None, jobs):
        job.watch.stop()


class Job(Generic[Answer]):
    def __init__(self, request: object, steps: Callable[[Watch], Steps[Answer]], earlier: Answer | None = None) -> None:
        """Starts at once. `earlier` stands as the answer until there is a new one."""
        self.request, self.watch = request, Watch()
        self.faults: tuple[object, ...] = ()
        self.ran_out = False  # of the time that the server allows
        self._earlier = earlier
        self._latest: Answer | Callable[[], Answer | None] | None = None
        self._step_began_s = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(steps, OWNER.get()), name="tdr-job", daemon=True)
        self._thread.start()

    @classmethod
    def ended(cls, request: object, answer: Answer) -> "Job[Answer]":
        job = cls(request, lambda _: iter(()), answer)
        job.wait()
        return job

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    @property
    def place_in_queue(self) -> int | None:
        return QUEUE.place(self.watch)

    @property
    def waiting(self) -> bool:
        """Whether it waits for the compiled search or for its turn. Its answer does not change meanwhile."""
        return self.running and (self.watch.preparing or self.place_in_queue is not None)

    @property
    def step_s(self) -> float:
        """How long the present step has taken."""
        return time.monotonic() - self._step_began_s

    def answer(self) -> Answer | None:
        latest = self._latest
        return (latest() if callable(latest) else latest) or self._earlier

    def wait(self, seconds: float | None = None) -> None:
        self._thread.join(seconds)

    def _run(self, steps: Callable[[Watch], Steps[Answer]], owner: str) -> None:
        OWNER.set(owner)
        IN_BACKGROUND.set(True)
        try:
            for latest in steps(self.watch):
                self._latest, self._step_began_s = latest, time.monotonic()
        except InputError as error:
            self.faults = error.faults
        except Exception:
            logging.getLogger(__name__).exception("A job failed")
            self.faults = (FAILED,)
        finally:
            self.ran_out = self.watch in QUEUE.overdue(hosting().longest_s)
            QUEUE.leave(self.watch)
