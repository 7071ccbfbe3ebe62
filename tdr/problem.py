"""Everything that a method needs to make a plan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tdr.model import Place, Places, Settings
from tdr.travel import StraightTravel, Travel


@dataclass(frozen=True)
class Problem:
    places: Places
    settings: Settings = field(default_factory=Settings)

    @cached_property
    def travel(self) -> Travel:
        return StraightTravel(self.settings.truck, self.places.geographic)

    def changed(self, changes: Mapping[str, Any]) -> "Problem":
        """The same places under other settings, given by dotted key: `{"drone.count": 4}`."""
        return replace(self, settings=self.settings.changed(changes))

    def window_min(self, place: Place) -> tuple[float, float]:
        """When service may start there, in minutes after the settings' start."""
        opens, closes = place.earliest_min, place.latest_min
        return (
            0.0 if opens is None else float(opens - self._start_min),
            math.inf if closes is None else float(closes - self._start_min),
        )

    def truck_service_min(self, customer: Place) -> float:
        return self.settings.truck.service_min if customer.service_min is None else customer.service_min

    @cached_property
    def _start_min(self) -> int:
        return self.settings.truck.start_min
