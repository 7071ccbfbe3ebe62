"""Undo and redo."""

from dataclasses import dataclass, field
from typing import Generic, TypeVar

State = TypeVar("State")

MOST_STEPS = 50


@dataclass
class History(Generic[State]):
    past: list[State] = field(default_factory=list)
    future: list[State] = field(default_factory=list)
    steps: int = 0  # taken so far, either way

    def note(self, before: State, most: int) -> None:
        self.steps += 1
        self.past, self.future = [*self.past, before][-min(most, MOST_STEPS) :], []

    def undo(self, now: State) -> State:
        return self._step(self.past, self.future, now)

    def redo(self, now: State) -> State:
        return self._step(self.future, self.past, now)

    def _step(self, source: list[State], target: list[State], now: State) -> State:
        if not source:
            return now
        self.steps += 1
        target.append(now)
        return source.pop()
