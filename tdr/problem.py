"""Everything that a method needs to make a plan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from tdr.model import Place, Places, Settings, TruckType, Zone
from tdr.model.fleet import fleet_of
from tdr.travel import StraightTravel, Travel
from tdr.travel.base import Air
from tdr.travel.joined import JoinedTravel
from tdr.travel.roads.base import Roads


@dataclass(frozen=True)
class Problem:
    places: Places
    settings: Settings = field(default_factory=Settings)
    zones: tuple[Zone, ...] = ()
    roads: Roads | None = None

    @cached_property
    def fleet(self) -> tuple[TruckType, ...]:
        return fleet_of(self.settings, self.places)

    @cached_property
    def travel(self) -> Travel:
        straight = StraightTravel(self.settings.truck, self.places.geographic)
        if self.roads is None and not self.avoided_zones:
            return straight
        air: Air = straight
        if self.avoided_zones:
            from tdr.travel.airspace.detours import detours  # loads shapely and scipy

            air = detours(self.avoided_zones, self.settings.drone.margin_m / 1000, self.places)
        return JoinedTravel(self.roads.driving(self.settings.truck, self.places) if self.roads else straight, air)

    @cached_property
    def avoided_zones(self) -> tuple[Zone, ...]:
        drone = self.settings.drone
        return tuple(zone for zone in self.zones if zone.on and zone.floor_m <= drone.cruise_m + drone.margin_m)

    def changed(self, changes: Mapping[str, Any]) -> "Problem":
        """The same places under other settings, given by dotted key: `{"drone.count": 4}`."""
        return replace(self, settings=self.settings.changed(changes))

    def window_min(self, place: Place) -> tuple[float, float]:
        """When service may start there, in minutes after the settings' start."""
        opens, closes = place.earliest_min, place.latest_min
        return (
            0.0 if opens is None else float(opens - self.start_min),
            math.inf if closes is None else float(closes - self.start_min),
        )

    def truck_service_min(self, customer: Place) -> float:
        return self.settings.truck.service_min if customer.service_min is None else customer.service_min

    @cached_property
    def start_min(self) -> int:
        """When the day's clock starts, in minutes after midnight. All of a plan's times count from here."""
        return self.settings.truck.start_min
