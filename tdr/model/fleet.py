"""The trucks. Code below the settings asks a route's truck for its figures, its drones and its depots."""

from dataclasses import dataclass

from tdr.model.places import Place, Places
from tdr.model.settings import DroneSettings, Settings, TruckSettings
from tdr.model.zones import Zone


@dataclass(frozen=True)
class TruckType:
    """Trucks that are alike, with the drones that each of them carries."""

    name: str | None  # None for the type that [truck] and [drone] describe
    figures: TruckSettings
    drone: DroneSettings
    depot: Place  # where a route begins
    end_depot: Place

    @property
    def count(self) -> int:
        """How many of these trucks may be used."""
        return self.figures.count

    def service_min(self, customer: Place) -> float:
        return self.figures.service_min if customer.service_min is None else customer.service_min

    def avoids(self, zone: Zone) -> bool:
        """Whether its drones must fly round the zone. They pass under one that begins high enough."""
        return zone.on and zone.floor_m <= self.drone.cruise_m + self.drone.margin_m


@dataclass(frozen=True)
class Truck:
    type: TruckType
    number: int  # from 1, across all types; edits and replans keep it


def fleet_of(settings: Settings, places: Places) -> tuple[TruckType, ...]:
    return (TruckType(None, settings.truck, settings.drone, places.depot, places.depot),)
