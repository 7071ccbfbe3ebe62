"""The one error that bad input raises."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from tdr.language import Phrase, listed, phrase, sentences


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input. The message gives the cause and the remedy."""

    message: str
    row: int | None = None  # as a spreadsheet numbers it
    column: str | None = None

    @property
    def words(self) -> Phrase:
        """The message, after the row and the column."""
        row, column, message = self.row, self.column, self.message
        if row is not None and column:
            return phrase('Row {row}, column "{column}": {message}', row=row, column=column, message=message)
        if row is not None:
            return phrase("Row {row}: {message}", row=row, message=message)
        if column:
            return phrase('Column "{column}": {message}', column=column, message=message)
        return sentences([message])

    def __str__(self) -> str:
        return str(self.words)


class InputError(ValueError):
    """A table, settings, plan or option that cannot be used. `faults` lists all that is wrong with it."""

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Fault(fault) if isinstance(fault, str) else fault for fault in faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def words_of(error: ValueError) -> Phrase:
    """What one of our own ValueErrors says. `str(error)` would give only the English."""
    return sentences(error.args[:1])


def suggest(word: str, known: Iterable[str]) -> Phrase:
    """The sentence that follows "unknown word": the nearest known word, or else all of them."""
    known = list(known)
    by_lower_case = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower_case, n=1)
    if close:
        return phrase('Did you mean "{word}"?', word=by_lower_case[close[0]])
    return phrase("Choose from: {words}.", words=listed(known))
