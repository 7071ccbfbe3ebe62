"""The settings that a single shortest tour cannot take into account."""

import math

from tdr.language import phrase
from tdr.problem import Problem


def unhonoured(problem: Problem) -> tuple[str, ...]:
    """A note for each that is in use."""
    truck, places, notes = problem.settings.truck, problem.places, []
    if truck.count > 1:
        notes.append(phrase("The paper's method uses one truck, although {count} are allowed.", count=truck.count))
    ignored = {
        phrase("the customers' time windows"): any(
            place.earliest_min is not None or place.latest_min is not None for place in places.customers
        ),
        phrase("the depot's closing time"): places.depot.latest_min is not None,
        phrase("the truck's capacity"): math.isfinite(truck.capacity_kg),
        phrase("the length of the shift"): math.isfinite(truck.shift_h),
    }
    notes += [
        phrase("The paper's method does not plan for {what}. Any rule that this breaks is reported.", what=what)
        for what, in_use in ignored.items()
        if in_use
    ]
    return tuple(notes)
