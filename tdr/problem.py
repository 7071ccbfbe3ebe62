"""Everything that a method needs to make a plan."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from tdr.model import Place, Places, Route, Settings, Truck, TruckType, Zone, format_clock
from tdr.model.features import features_of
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

    @property
    def first_type(self) -> TruckType:
        """The type that stands for the fleet where there is no route to ask, as on a map of the table."""
        return self.fleet[0]

    def truck_of(self, route: Route) -> Truck:
        return Truck({each.name: each for each in self.fleet}[route.type], route.truck)

    @cached_property
    def features(self) -> frozenset[str]:
        """The names of the rules that this problem uses."""
        return features_of(**{each.name: getattr(self, each.name) for each in fields(self)})

    @property
    def travel(self) -> Travel:
        return self.travel_of(self.first_type)

    def travel_of(self, truck_type: TruckType) -> Travel:
        """How trucks of this type drive, and how their drones fly."""
        return self._travels[truck_type.name]

    @cached_property
    def _travels(self) -> Mapping[str | None, Travel]:
        return {each.name: self._new_travel(each) for each in self.fleet}

    def _new_travel(self, truck_type: TruckType) -> Travel:
        straight = StraightTravel(truck_type.figures, self.places.geographic)
        zones = tuple(filter(truck_type.avoids, self.zones))
        if self.roads is None and not zones:
            return straight
        air: Air = straight
        if zones:
            from tdr.travel.airspace.detours import detours  # loads shapely and scipy

            air = detours(zones, truck_type.drone.margin_m / 1000, self.places)
        return JoinedTravel(self.roads.driving(truck_type.figures, self.places) if self.roads else straight, air)

    @cached_property
    def avoided_zones(self) -> tuple[Zone, ...]:
        """The zones that the drones of some type must fly round."""
        return tuple(zone for zone in self.zones if any(each.avoids(zone) for each in self.fleet))

    def changed(self, changes: Mapping[str, Any]) -> "Problem":
        """Gives the same places under other settings, which are named by dotted key: `{"drone.count": 4}`."""
        return replace(self, settings=self.settings.changed(changes))

    def window_min(self, place: Place) -> tuple[float, float]:
        """The earliest and the latest start of service at a place, in minutes after `start_min`."""
        opens, closes = place.earliest_min, place.latest_min
        return (
            0.0 if opens is None else float(opens - self.start_min),
            math.inf if closes is None else float(closes - self.start_min),
        )

    @cached_property
    def start_min(self) -> int:
        """When the day's clock starts, in minutes after midnight. All of a plan's times count from here."""
        return self.settings.truck.start_min

    def clock(self, time_min: float) -> str:
        """Writes one of a plan's times as a time of day."""
        return format_clock(self.start_min + time_min)
