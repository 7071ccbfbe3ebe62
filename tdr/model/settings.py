"""The truck, the drones and the rules. The default figures are the paper's."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from tdr.language import Phrase, phrase
from tdr.model.clock import format_clock, parse_clock
from tdr.model.errors import InputError, suggest, words_of

# Each type's description ends the sentence "... must be", so that an error can give the range.
Amount = Annotated[float, Field(ge=0, le=1e6, description=phrase("a number from 0 to 1,000,000"))]
Speed = Annotated[float, Field(ge=0.1, le=1e4, description=phrase("a number from 0.1 to 10,000"))]
Limit = Annotated[float, Field(ge=1e-3, description=phrase("a number from 0.001 up, or inf for no limit"))]
CountLimit = Annotated[float, Field(ge=0, description=phrase("a whole number from 0 up, or inf for no limit"))]
Switch = Annotated[bool, Field(description=phrase("true or false"))]

LOWEST_CRUISE_M = 5
PAPER_RULES: Mapping[str, Any] = {"rules.load": "total", "rules.max_span": 2}


class _Section(BaseModel):
    # Strict, so that true is not taken for 1, nor "5" for 5.
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)


class TruckSettings(_Section):
    count: int = Field(1, ge=1, le=1000, description=phrase("a whole number from 1 to 1,000"))
    speed_kmh: Speed = 60
    service_min: Amount = 3
    dispatch_cost: Amount = 12
    cost_per_min: Amount = 0.55
    wage_per_h: Amount = 26
    capacity_kg: Limit = math.inf
    shift_h: Limit = math.inf
    start: str = Field("08:00", description=phrase('a time of day in quotes, such as "08:00"'))
    metric: Literal["straight", "grid"] = Field("straight", description=phrase('"straight" or "grid"'))
    detour: float = Field(1.0, ge=1, le=100, description=phrase("a number from 1 to 100"))

    @field_validator("start")
    @classmethod
    def _is_a_clock_time(cls, text: str) -> str:
        return format_clock(parse_clock(text.encode(errors="replace").decode()))  # pydantic cannot quote bad bytes

    @property
    def start_min(self) -> int:
        """Minutes after midnight. A plan's own times count from here."""
        return parse_clock(self.start)


class DroneSettings(_Section):
    count: int = Field(10, ge=0, le=1000, description=phrase("a whole number from 0 to 1,000"))
    speed_kmh: Speed = 70
    service_min: Amount = 1
    dispatch_cost: Amount = 6
    cost_per_min: Amount = 0.14
    launch_min: Amount = 3
    recover_min: Amount = 1
    payload_kg: Limit = 10
    range_km: Limit = 20
    empty_range_km: float | None = Field(
        None, ge=1e-3, le=1e6, description=phrase("a number from drone.range_km to 1,000,000")
    )
    endurance_min: Limit = 40
    reserve: float = Field(0.0, ge=0, lt=1, description=phrase("a share from 0 to below 1, such as 0.2 for 20%"))
    margin_m: float = Field(50.0, ge=0, le=1e4, description=phrase("a number from 0 to 10,000"))
    cruise_m: float = Field(80.0, ge=LOWEST_CRUISE_M, le=1e4, description=phrase("a number from 5 to 10,000"))

    @model_validator(mode="before")
    @classmethod
    def _no_limit_is_no_second_range(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.get("empty_range_km") == given.get("range_km") == math.inf:
            return given | {"empty_range_km": None}
        return given

    @model_validator(mode="after")
    def _flies_further_when_empty(self) -> Self:
        if self.empty_range_km is not None and self.empty_range_km < self.range_km:
            raise ValueError(
                phrase(
                    "drone.empty_range_km is {empty_range_km:g}, but must be at least drone.range_km, which is "
                    "{range_km:g}: an empty drone flies no less far than a full one.",
                    empty_range_km=self.empty_range_km,
                    range_km=self.range_km,
                )
            )
        return self

    def reach_km(self, load_kg: float) -> float:
        """How far a whole battery carries this load."""
        if self.empty_range_km is None or load_kg >= self.payload_kg:
            return self.range_km
        return self.range_km + (self.empty_range_km - self.range_km) * (1 - load_kg / self.payload_kg)

    @property
    def usable_min(self) -> float:
        """The endurance, less the reserve."""
        return self.endurance_min * (1 - self.reserve)


class Rules(_Section):
    load: Literal["per_leg", "total"] = Field("per_leg", description=phrase('"per_leg" or "total"'))
    hover: Switch = True
    max_parcels: float = Field(math.inf, ge=1, description=phrase("a whole number from 1 up, or inf for no limit"))
    max_span: CountLimit = math.inf
    max_launch_stops: CountLimit = math.inf
    same_stop: Switch = True
    drone_stops: Literal["anywhere", "listed", "sites"] = Field(
        "anywhere", description=phrase('"anywhere", "listed" or "sites"')
    )

    @field_validator("max_parcels", "max_span", "max_launch_stops")
    @classmethod
    def _is_whole(cls, limit: float) -> float:
        if math.isfinite(limit) and limit != int(limit):
            raise ValueError("not whole")
        return limit


class Money(_Section):
    # Only a label. No other character is allowed, because pages put it into Markdown, where even "$" has a meaning.
    currency: str = Field(
        "yuan",
        pattern=r"^[\p{L}¥€£₹₩]{1,8}$",
        description=phrase('a name of up to 8 letters, such as "USD", or one of ¥€£₹₩'),
    )


SECTIONS: Mapping[str, type[_Section]] = {
    "truck": TruckSettings,
    "drone": DroneSettings,
    "rules": Rules,
    "money": Money,
}
KEYS = tuple(f"{name}.{key}" for name, section in SECTIONS.items() for key in section.model_fields)


class Settings(_Section):
    """`Settings()` holds the defaults, and `changed` derives others."""

    truck: TruckSettings = TruckSettings()
    drone: DroneSettings = DroneSettings()
    rules: Rules = Rules()
    money: Money = Money()

    def flat(self) -> dict[str, Any]:
        """Every value by its dotted key, such as "drone.count"."""
        return {f"{name}.{key}": value for name, section in self for key, value in section}

    def changed(self, changes: Mapping[str, Any]) -> "Settings":
        """A copy with new values for these dotted keys. Raises InputError, naming every bad one."""
        faults = [
            phrase('There is no setting "{key}". {suggestion}', key=key, suggestion=_nearest(key))
            for key in changes
            if key not in KEYS
        ]
        values = self.flat() | dict(changes)
        nested = {
            name: {key: values[f"{name}.{key}"] for key in section.model_fields} for name, section in SECTIONS.items()
        }
        try:
            settings = Settings.model_validate(nested)
        except ValidationError as error:
            faults += [_explain(detail) for detail in error.errors()]
        if faults:
            raise InputError(*faults)
        return settings


def _nearest(key: str) -> Phrase:
    """A key that is right but for its section is a likelier slip than one of that section which looks like it."""
    elsewhere = [known for known in KEYS if known.partition(".")[2] == key.rpartition(".")[2].lower()]
    return suggest(key, elsewhere or KEYS)


def _explain(detail: Mapping[str, Any]) -> Phrase:
    if len(detail["loc"]) < 2:  # a rule across keys, which brings its own words
        return words_of(detail["ctx"]["error"])
    name, key = detail["loc"][:2]
    value = detail["input"]
    try:
        shown = phrase('"{name}"', name=value) if isinstance(value, str) else str(value).lower()
    except (ValueError, RecursionError):  # Python refuses to print a number with thousands of digits
        shown = "..."
    dotted, allowed = f"{name}.{key}", SECTIONS[name].model_fields[key].description
    return phrase("{key} is {value}, but must be {allowed}.", key=dotted, value=shown, allowed=allowed)
