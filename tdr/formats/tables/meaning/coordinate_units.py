"""Whether x and y are kilometres, metres or degrees."""

from statistics import median
from typing import cast

from tdr.formats.tables.meaning.answers import Coordinates
from tdr.formats.tables.meaning.findings import Findings, quoted
from tdr.formats.tables.meaning.grid import Column
from tdr.formats.tables.meaning.numbers import has_unit, parse_number
from tdr.language import phrase

_FLAGS = "--coordinates km|m|degrees"


def unit_of_axes(axes: tuple[Column, Column], findings: Findings) -> Coordinates:
    return _stated_unit(*axes) or _guess(axes, findings)


def _stated_unit(*axes: Column) -> Coordinates | None:
    units = [axis.unit for axis in axes]
    cell = next((cell for cell in axes[0].cells.values() if has_unit(cell) or "°" in cell), "")
    units.append("degrees" if "°" in cell else _loosely(cell)[1])
    return cast(Coordinates | None, next((unit for unit in units if unit in ("km", "m", "degrees")), None))


def _loosely(cell: str) -> tuple[float | None, str | None]:
    try:
        return parse_number(cell, "," if "," in cell and "." not in cell else ".")
    except ValueError:
        return None, None


def _guess(axes: tuple[Column, Column], findings: Findings) -> Coordinates:
    """A day's work spans a few degrees at most, and is seldom next to 0, 0. Plans on a plane mostly are."""
    labels = quoted(list(dict.fromkeys(axis.label for axis in axes)))
    values = [sorted(n for cell in axis.cells.values() if (n := _loosely(cell)[0]) is not None) for axis in axes]
    if not all(values):
        return "km"
    span = max(axis[-1 - len(axis) // 10] - axis[len(axis) // 10] for axis in values)
    near, far = sorted(abs(median(axis)) for axis in values)
    fine = sum(round(n, 3) != round(n, 9) for axis in values for n in axis) > sum(map(len, values)) / 2
    if near <= 90 and far <= 180 and far > 3 and (span < 1.5 or (fine and span < far / 3)):
        if fine and axes[0].index == axes[1].index:
            findings.assume(
                "coordinates", phrase("The coordinates in {labels} are read as degrees.", labels=labels), _FLAGS
            )
            return "degrees"
        findings.ask(
            "coordinates", phrase("Are the coordinates in {labels} kilometres or degrees?", labels=labels), _FLAGS
        )
    elif span > 1000 or far > 10_000:
        findings.ask(
            "coordinates", phrase("Are the coordinates in {labels} kilometres or metres?", labels=labels), _FLAGS
        )
    else:
        findings.assume(
            "coordinates",
            phrase("The coordinates in {labels} give no known unit, so km is assumed.", labels=labels),
            _FLAGS,
        )
    return "km"
