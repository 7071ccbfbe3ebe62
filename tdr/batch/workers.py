"""Hands jobs to workers, and hands them out again when a worker dies."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Protocol, TypeVar

from tdr.batch.job import Outcome, Work, failure
from tdr.model import InputError

Tag = TypeVar("Tag")

TICK_S = 0.5


class Workers(Protocol):
    @property
    def deaths(self) -> tuple[type[BaseException], ...]:
        """What a job raises when its worker died under it."""

    @property
    def most_tries(self) -> int:
        """How often a job is handed out while its workers keep dying."""

    def slots(self) -> int:
        """How many jobs can run at once. Raises InputError if none ever will again."""

    def submit(self, work: Work) -> Future[Outcome]: ...

    def close(self) -> None:
        """Abandons what is running."""


def outcomes_of(jobs: Iterable[tuple[Tag, Work]], workers: Workers) -> Iterator[tuple[Tag, Outcome]]:
    """Yields outcomes as they finish. A job is drawn only for a free worker, so few are in memory at once."""
    fresh = ((tag, work, 1) for tag, work in jobs)
    again: deque[tuple[Tag, Work, int]] = deque()
    running: dict[Future[Outcome], tuple[Tag, Work, int]] = {}
    while True:
        slots = max(workers.slots(), 1)
        while len(running) < slots and (turn := again.popleft() if again else next(fresh, None)):
            running[workers.submit(turn[1])] = turn
        if not running:
            return
        for future in wait(running, TICK_S, FIRST_COMPLETED).done:
            tag, work, tries = running.pop(future)
            error = future.exception()
            if error is None:
                yield tag, future.result()
            elif isinstance(error, InputError):  # about the workers: a job reports its own faults in its outcome
                raise error
            elif not isinstance(error, workers.deaths):
                yield tag, failure(error)
            elif tries < workers.most_tries:
                again.append((tag, work, tries + 1))
            else:
                yield tag, Outcome("failed", "Its worker died each time that it was tried. It may need more memory.")
