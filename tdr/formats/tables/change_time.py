"""The time of a change, as a dispatcher says it. A wrong reading would rewrite the past, so a doubt is a question."""

import re

from tdr.evaluate import Result
from tdr.formats.tables.meaning.findings import shortened
from tdr.formats.tables.meaning.numbers import plain
from tdr.formats.tables.meaning.times import DAY_MIN, LAST_MIN, parse_moment
from tdr.language import joined, phrase
from tdr.model import InputError, format_clock
from tdr.model.errors import words_of

NEAR_MIN = 120  # so long before a day begins, or after it ends, a time may still be meant as part of it
EARLIEST_MIN = 240  # longer before the day than this, AM or PM is more likely a slip
_HALF_OF_DAY = re.compile("[ap]|[上中下]午|[早晚]上|凌晨|次日", re.IGNORECASE)


def minutes_into_day(text: str, result: Result) -> float:
    """Minutes after the settings' start. Before the start, nothing has happened yet."""
    start_min = result.problem.start_min
    if not text.strip():
        raise InputError(phrase("Give the time of the change, such as {time}.", time=format_clock(start_min + 30)))
    return float(max(0, _meant_min(plain(text).strip(), start_min, start_min + 60 * result.time_h) - start_min))


def _meant_min(text: str, first_min: int, last_min: float) -> int:
    def off_min(clock_min: int) -> float:
        return max(first_min - clock_min, clock_min - last_min, 0)

    written = _written_min(text)
    has_half = _HALF_OF_DAY.search(text)
    if has_half and (meant := min(range(written, LAST_MIN + 1, DAY_MIN), key=off_min)) >= first_min - EARLIEST_MIN:
        return meant
    step_min = DAY_MIN // 2 if 1 <= written // 60 <= 12 and not has_half else DAY_MIN
    near = [each for each in range(written, LAST_MIN + 1, step_min) if off_min(each) <= NEAR_MIN]
    inside = [each for each in near if not off_min(each)]
    has_two_digits = text[:2].isdigit()  # as on a 24-hour clock
    if inside == [written] or (written in near and has_two_digits) or (not near and written >= first_min):
        return written
    if len(near) == 1:
        return near[0]
    early = [first_min] if written < first_min else []
    later = next(each for each in range(written, written + 3 * DAY_MIN, step_min) if each >= first_min)
    raise InputError(
        phrase(
            'The day runs from {first} to {last}, so "{text}" is unclear. Say which time you mean, such as {times}.',
            first=format_clock(first_min),
            last=format_clock(last_min),
            text=text,
            times=joined(map(format_clock, near or [later, *early]), " or ", " 或 "),
        )
    )


def _written_min(text: str) -> int:
    """A table may give a time as a share of a day, or with a date. Here either would be a slip."""
    try:
        moment = parse_moment(text)
    except ValueError as error:
        raise InputError(words_of(error)) from None
    if moment.clock_min is None or moment.days or moment.zoned or re.fullmatch("[0-9.,]+", text):
        raise InputError(
            phrase('"{text}" is not a time of day. Write it as HH:MM, such as 08:30.', text=shortened(text))
        )
    return moment.clock_min
