"""Work that a step would drop. Undo does not outlast a restart, so the planner is asked first."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tdr.language import Phrase

_ASKING: ContextVar[bool] = ContextVar("asking", default=False)


class WouldLose(Exception):
    """The step was not taken. Taken outside `asking_first`, it goes ahead."""

    def __init__(self, losses: tuple[Phrase, ...]) -> None:
        super().__init__(*losses)
        self.losses = losses


@contextmanager
def asking_first(asking: bool = True) -> Iterator[None]:
    token = _ASKING.set(asking)
    try:
        yield
    finally:
        _ASKING.reset(token)


def may_lose(losses: Iterable[Phrase]) -> None:
    """Raises WouldLose if the planner is to be asked about these losses. Call it before changing anything."""
    if _ASKING.get() and (named := tuple(losses)):
        raise WouldLose(named)
