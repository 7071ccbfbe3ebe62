"""The one error that bad input raises."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. The message gives the cause and the remedy."""

    message: str
    row: int | None = None  # as a spreadsheet numbers it
    column: str | None = None

    def __str__(self) -> str:
        if self.row is None:
            return f'Column "{self.column}": {self.message}' if self.column else self.message
        return (
            f'Row {self.row}, column "{self.column}": {self.message}'
            if self.column
            else f"Row {self.row}: {self.message}"
        )


class InputError(ValueError):
    """A table, settings, plan or option that cannot be used. `faults` lists all that is wrong with it."""

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Fault(fault) if isinstance(fault, str) else fault for fault in faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def suggest(word: str, known: Iterable[str]) -> str:
    """The sentence that follows "unknown word": the nearest known word, or else all of them."""
    known = list(known)
    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    return f'Did you mean "{by_lower_case[close[0]]}"?' if close else f"Choose from: {', '.join(known)}."
