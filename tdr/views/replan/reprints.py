"""Whose printed sheets no longer hold after a replan."""

from dataclasses import replace

from tdr.evaluate import Result
from tdr.language import phrase, say
from tdr.views.plan.hand_outs import HandOut, hand_outs


def reprints(before: Result, after: Result) -> list[str]:
    """Names the sheets to print again. They are compared as printed, so a change too small to show is none."""
    # Nor is a newer version's number, or the passing of time.
    before = replace(before, plan=replace(before.plan, revision=after.plan.revision))
    old, new = ({(sheet.kind, sheet.truck): sheet for sheet in hand_outs(result)} for result in (before, after))
    changed = [sheet.title for key, sheet in new.items() if key not in old or _printed(sheet) != _printed(old[key])]
    gone = [phrase("{sheet}: no longer needed", sheet=sheet.title) for key, sheet in old.items() if key not in new]
    return [*changed, *gone]


def _printed(sheet: HandOut) -> list[object]:
    return [sheet.alarm, *map(say, sheet.notes), *sheet.table.plain_rows()]
