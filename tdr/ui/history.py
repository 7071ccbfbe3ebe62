"""Undo and redo."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

State = TypeVar("State")

MOST_STEPS = 50


@dataclass
class History(Generic[State]):
    past: list[State] = field(default_factory=list)
    future: list[State] = field(default_factory=list)

    def note(self, before: State) -> None:
        self.past, self.future = [*self.past, before][-MOST_STEPS:], []

    def undo(self, now: State) -> State:
        return _step(self.past, self.future, now)

    def redo(self, now: State) -> State:
        return _step(self.future, self.past, now)


def _step(source: list[State], target: list[State], now: State) -> State:
    if not source:
        return now
    target.append(now)
    return source.pop()
