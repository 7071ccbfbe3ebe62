"""The depot, the customers and the parking sites."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, get_args

from tdr.language import Phrase, listed, phrase
from tdr.model.clock import format_clock
from tdr.model.errors import Fault, InputError

Point = tuple[float, float]  # (x, y) in km, or (longitude, latitude) in degrees
PlaceType = Literal["depot", "customer", "site"]
Vehicle = Literal["any", "truck", "drone"]
_TYPES, _VEHICLES = get_args(PlaceType), get_args(Vehicle)

LARGEST_VALUE = 1e9  # of a coordinate, weight or duration: sums and squares of these stay finite
NO_CUSTOMERS = phrase("The table has no customers, so there is nothing to plan. Add at least one.")


@dataclass(frozen=True)
class Place:
    id: str
    type: PlaceType
    x: float  # km east, or longitude
    y: float  # km north, or latitude
    delivery_kg: float = 0.0
    pickup_kg: float = 0.0
    vehicle: Vehicle = "any"
    service_min: float | None = None  # None: the truck's own service time
    earliest_min: float | None = None  # after midnight
    latest_min: float | None = None
    extra: Mapping[str, str] = field(default_factory=dict, hash=False)  # the table's other columns

    @property
    def point(self) -> Point:
        return self.x, self.y

    def faults(self, geographic: bool) -> Iterator[tuple[str, Phrase]]:
        """Each impossible value, as (column of the canonical table, message)."""
        if not self.id.strip():
            yield "id", phrase("The id is empty. Give each place its own id.")
        for column, value, allowed in (("type", self.type, _TYPES), ("vehicle", self.vehicle, _VEHICLES)):
            if value not in allowed:
                yield column, phrase('"{value}" is unknown. Write one of: {words}.', value=value, words=listed(allowed))
        limits = {"lon": 180, "lat": 90} if geographic else {"x_km": LARGEST_VALUE, "y_km": LARGEST_VALUE}
        for (column, limit), coordinate in zip(limits.items(), self.point, strict=True):
            if not abs(coordinate) <= limit:
                yield (
                    column,
                    phrase(
                        "{coordinate:g} is impossible. Write a number from {least:,.0f} to {limit:,.0f}.",
                        coordinate=coordinate,
                        least=-limit,
                        limit=limit,
                    ),
                )
        for column in ("delivery_kg", "pickup_kg", "service_min"):
            amount = getattr(self, column)
            if amount is not None and not 0 <= amount <= LARGEST_VALUE:
                yield column, _impossible_amount(amount)
        if self.earliest_min is not None and self.latest_min is not None and self.latest_min < self.earliest_min:
            opens, closes = format_clock(self.earliest_min), format_clock(self.latest_min)
            yield (
                "latest",
                phrase(
                    "The window closes at {closes}, before it opens at {opens}. Swap or correct the times.",
                    closes=closes,
                    opens=opens,
                ),
            )


def _impossible_amount(amount: float) -> Phrase:
    if amount < 0:
        return phrase(
            "{amount:g} is negative. Write a number from 0 to {most:,.0f}.", amount=amount, most=LARGEST_VALUE
        )
    if math.isfinite(amount):
        return phrase(
            "{amount:g} is too large. Write a number from 0 to {most:,.0f}.", amount=amount, most=LARGEST_VALUE
        )
    return phrase(
        "{amount:g} is not a number. Write a number from 0 to {most:,.0f}.", amount=amount, most=LARGEST_VALUE
    )


@dataclass(frozen=True)
class Places:
    """A table that can be planned: one depot, at least one customer, and no id twice."""

    rows: tuple[Place, ...]
    geographic: bool = False  # WGS-84 degrees rather than a plane
    may_be_empty: bool = field(default=False, compare=False)  # of a day under way: all its customers can cancel

    def __post_init__(self) -> None:
        faults = [
            Fault(phrase('Place "{id}": {message}', id=place.id, message=message), column=column)
            for place in self.rows
            for column, message in place.faults(self.geographic)
        ]
        uses = Counter(place.id for place in self.rows)
        faults += [
            Fault(
                phrase('"{name}" is used {times} times. Give each place its own id.', name=name, times=n), column="id"
            )
            for name, n in uses.items()
            if n > 1
        ]
        depots = sum(place.type == "depot" for place in self.rows)
        if depots != 1:
            faults.append(
                Fault(
                    phrase('The table has {depots} depots. Mark exactly one row as "depot".', depots=depots),
                    column="type",
                )
            )
        if not (self.customers or self.may_be_empty):
            faults.append(Fault(NO_CUSTOMERS))
        if faults:
            raise InputError(*faults)

    @cached_property
    def by_id(self) -> Mapping[str, Place]:
        return {place.id: place for place in self.rows}

    @cached_property
    def depot(self) -> Place:
        return next(place for place in self.rows if place.type == "depot")

    @cached_property
    def customers(self) -> tuple[Place, ...]:
        return tuple(place for place in self.rows if place.type == "customer")

    @cached_property
    def sites(self) -> tuple[Place, ...]:
        return tuple(place for place in self.rows if place.type == "site")

    @cached_property
    def extra_columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(column for place in self.rows for column in place.extra))

    def unused_ids(self, prefix: str) -> Iterator[str]:
        """Ids for sites that a solver adds: the prefix and a number, skipping those that the table has."""
        number = 0
        while True:
            number += 1
            if f"{prefix}{number}" not in self.by_id:
                yield f"{prefix}{number}"
