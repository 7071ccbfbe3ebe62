"""What working through a table brings up."""

import shlex
from dataclasses import dataclass, field
from typing import Literal

from tdr.model import Fault

Topic = Literal["sheet", "columns", "swap", "coordinates", "datum", "weights", "depot"]


@dataclass(frozen=True)
class Doubt(Fault):
    """A question or an assumption. A command names the flags that settle it, and the app shows the topic's fields."""

    topic: Topic = "columns"
    flags: str = ""

    def __str__(self) -> str:
        return f"{super().__str__()} [{self.flags}]"


@dataclass
class Findings:
    questions: list[Doubt] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)

    def ask(self, topic: Topic, message: str, flags: str) -> None:
        self.questions.append(Doubt(message, topic=topic, flags=f"answer with {flags}"))

    def assume(self, topic: Topic, message: str, flags: str) -> None:
        self.warnings.append(Doubt(message, topic=topic, flags=f"change with {flags}"))

    def fault(self, message: str, row: int | None = None, column: str | None = None) -> None:
        self.faults.append(Fault(message, row, column))

    def warn(self, message: str, row: int | None = None, column: str | None = None) -> None:
        self.warnings.append(Fault(message, row, column))


def flag(name: str, value: str) -> str:
    """As it can be typed into a shell."""
    return f"--{name} {shlex.quote(value)}"


def shortened(text: str) -> str:
    """A cell, to quote in a message."""
    return text if len(text) <= 60 else f"{text[:57]}..."


def quoted(names: list[str]) -> str:
    return ", ".join(f'"{shortened(name)}"' for name in names)
