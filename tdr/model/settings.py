"""The settings of the trucks, the drones and the rules, each declared once. The default figures are the paper's."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from tdr.language import Phrase, phrase
from tdr.model.clock import format_clock, parse_clock
from tdr.model.errors import InputError, suggest, words_of
from tdr.model.setting_declaration import Range, Setting, setting

AMOUNT = Range(0, 1e6, "burden")  # a price or a duration
SPEED = Range(0.1, 1e4, "speed")
LIMIT = Range(1e-3, math.inf, "limit")
COUNT_LIMIT = Range(0, math.inf, "limit", whole=True)

PAPER_RULES: Mapping[str, Any] = {"rules.load": "total", "rules.max_span": 2}


class _Section(BaseModel):
    # Strict, so that true is not taken for 1, nor "5" for 5.
    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)


class TruckSettings(_Section):
    count: int = setting(
        1,
        phrase("Trucks"),
        Range(1, 1000, "limit", whole=True),
        phrase("The most that a plan may use."),
        row=1,
        on_top=True,
        usual=5,
        tries=[2, 3],
    )
    speed_kmh: float = setting(60, phrase("Truck speed (km/h)"), SPEED, row=3, step=5, tries=[25, 40])
    service_min: float = setting(
        3,
        phrase("Truck time per customer (min)"),
        AMOUNT,
        phrase("Unless the table gives a customer its own."),
        row=4,
        tries=[0, 6],
    )
    dispatch_cost: float = setting(
        12, lambda unit: phrase("Truck dispatch ({currency}/truck)", currency=unit), AMOUNT, row=10, tries=[0, 50]
    )
    cost_per_min: float = setting(
        0.55,
        lambda unit: phrase("Truck running ({currency}/min)", currency=unit),
        AMOUNT,
        phrase("For each minute of driving."),
        row=11,
        step=0.05,
    )
    wage_per_h: float = setting(
        26, lambda unit: phrase("Courier's wage ({currency}/h)", currency=unit), AMOUNT, row=9, tries=[0, 90]
    )
    capacity_kg: float = setting(math.inf, phrase("Truck capacity (kg)"), LIMIT, row=5, step=50, tries=[15, 30])
    shift_h: float = setting(math.inf, phrase("Longest shift (h)"), LIMIT, row=6, step=0.5, usual=4, tries=[0.8, 1.5])
    start: str = setting(
        "08:00",
        phrase("Start of the day (HH:MM)"),
        must_be=phrase('a time of day in quotes, such as "08:00"'),
        row=2,
        tries=["07:40", "08:10"],
    )
    metric: Literal["straight", "grid"] = setting(
        "straight",
        phrase("The truck drives"),
        help=phrase("A street grid applies only to tables in km."),
        choices={"straight": phrase("In straight lines"), "grid": phrase("On a street grid")},
        row=7,
    )
    detour: float = setting(
        1.0,
        phrase("Detour factor"),
        Range(1, 100, "burden"),
        phrase("1.3 makes every drive 30% longer."),
        row=8,
        step=0.1,
        tries=[1.4],
    )

    @field_validator("start")
    @classmethod
    def _is_a_clock_time(cls, text: str) -> str:
        return format_clock(parse_clock(text.encode(errors="replace").decode()))  # pydantic cannot quote bad bytes

    @property
    def start_min(self) -> int:
        """The start in minutes after midnight. A plan's own times count from here."""
        return parse_clock(self.start)


class DroneSettings(_Section):
    count: int = setting(
        10, phrase("Drones per truck"), Range(0, 1000, "limit", whole=True), row=1, on_top=True, tries=[0, 1, 1, 2, 3]
    )
    speed_kmh: float = setting(70, phrase("Drone speed (km/h)"), SPEED, row=5, step=5, tries=[35, 120])
    service_min: float = setting(1, phrase("Drone time per customer (min)"), AMOUNT, row=10, step=0.5, tries=[0, 2])
    dispatch_cost: float = setting(
        6, lambda unit: phrase("Drone dispatch ({currency}/sortie)", currency=unit), AMOUNT, row=13, tries=[0, 1]
    )
    cost_per_min: float = setting(
        0.14,
        lambda unit: phrase("Drone running ({currency}/min)", currency=unit),
        AMOUNT,
        phrase("For each minute of flying or serving."),
        row=14,
        step=0.01,
    )
    launch_min: float = setting(3, phrase("Time to launch (min)"), AMOUNT, row=11, step=0.5, tries=[0, 1])
    recover_min: float = setting(1, phrase("Time to recover (min)"), AMOUNT, row=12, step=0.5, tries=[0, 2])
    payload_kg: float = setting(10, phrase("Drone payload (kg)"), LIMIT, row=2, on_top=True, tries=[4, 6])
    range_km: float = setting(
        20, phrase("Drone range (km)"), LIMIT, phrase("When fully loaded."), row=3, on_top=True, tries=[6, 12]
    )
    empty_range_km: float | None = setting(
        None,
        phrase("Range when empty (km)"),
        Range(1e-3, 1e6, "limit"),
        empty=phrase("As when loaded"),
        must_be=phrase("a number from drone.range_km to 1,000,000"),
        row=4,
        tries=[25],
    )
    endurance_min: float = setting(
        40, phrase("Endurance (min)"), LIMIT, phrase("How long a drone can stay up."), row=6, step=5, tries=[10, 20]
    )
    reserve: Annotated[float, Field(lt=1)] = setting(
        0.0,
        phrase("Battery reserve (share)"),
        Range(0, 1, "burden"),
        phrase("0.2 keeps back 20% of the range and the endurance."),
        must_be=phrase("a share from 0 to below 1, such as 0.2 for 20%"),
        row=7,
        on_top=True,
        step=0.05,
        tries=[0.2],
    )
    margin_m: float = setting(50.0, phrase("Margin round no-fly zones (m)"), Range(0, 1e4, "burden"), row=8, step=10)
    cruise_m: float = setting(
        80.0,
        phrase("Cruise height (m)"),
        Range(5, 1e4, "burden"),  # higher up, it reaches into more zones
        phrase("Above the ground. A zone that begins higher up is ignored."),
        row=9,
        step=10,
    )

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
        """Returns how far a whole battery carries this load."""
        if self.empty_range_km is None or load_kg >= self.payload_kg:
            return self.range_km
        return self.range_km + (self.empty_range_km - self.range_km) * (1 - load_kg / self.payload_kg)

    @property
    def usable_min(self) -> float:
        """The endurance, less the reserve."""
        return self.endurance_min * (1 - self.reserve)


class Rules(_Section):
    load: Literal["per_leg", "total"] = setting(
        "per_leg",
        phrase("The payload limits"),
        help=phrase("The paper adds up all of a sortie's deliveries and pickups."),
        choices={"per_leg": phrase("The load on each leg"), "total": phrase("Deliveries plus pickups")},
        row=1,
    )
    hover: bool = setting(
        True,
        phrase("Drones hover while they wait"),
        help=phrase("Otherwise they land, and waiting uses no endurance."),
        row=6,
    )
    max_parcels: float = setting(
        math.inf, phrase("Most customers per sortie"), Range(1, math.inf, "limit", whole=True), row=2, tries=[1, 2]
    )
    max_span: float = setting(
        math.inf,
        phrase("Most stops from launch to recovery"),
        COUNT_LIMIT,
        phrase("The paper allows 2."),
        row=3,
        usual=6,
        tries=[0, 1, 2],
    )
    max_launch_stops: float = setting(math.inf, phrase("Most launch stops per truck"), COUNT_LIMIT, row=4, tries=[1, 2])
    same_stop: bool = setting(True, phrase("A drone may return to where it left"), row=7)
    drone_stops: Literal["anywhere", "listed", "sites"] = setting(
        "anywhere",
        phrase("Drones launch and land"),
        choices={
            "anywhere": phrase("Anywhere"),
            "listed": phrase("At places in the table"),
            "sites": phrase("At the depot and sites"),
        },
        row=5,
    )


class Money(_Section):
    # Only a label. No other character is allowed, because pages put it into Markdown, where even "$" has a meaning.
    currency: Annotated[str, Field(pattern=r"^[\p{L}¥€£₹₩]{1,8}$")] = setting(
        "yuan",
        phrase("Currency"),
        help=phrase("A name such as yuan, USD or €. It labels every cost, and converts nothing."),
        must_be=phrase('a name of up to 8 letters, such as "USD", or one of ¥€£₹₩'),
    )


class Settings(_Section):
    """`Settings()` holds the defaults, and `changed` derives others."""

    truck: TruckSettings = TruckSettings()
    drone: DroneSettings = DroneSettings()
    rules: Rules = Rules()
    money: Money = Money()

    def flat(self) -> dict[str, Any]:
        """Returns every value by its dotted key, such as "drone.count"."""
        return {f"{name}.{key}": value for name, section in self for key, value in section}

    def changed(self, changes: Mapping[str, Any]) -> "Settings":
        """Returns a copy with new values for these dotted keys. Raises InputError, naming every bad one."""
        faults = [
            phrase('There is no setting "{key}". {suggestion}', key=key, suggestion=_nearest(key))
            for key in changes
            if key not in SETTINGS
        ]
        values = self.flat() | dict(changes)
        nested = {name: {key: values[f"{name}.{key}"] for key, _ in section} for name, section in self}
        try:
            settings = Settings.model_validate(nested)
        except ValidationError as error:
            faults += [_explain(detail) for detail in error.errors()]
        if faults:
            raise InputError(*faults)
        return settings


SETTINGS: Mapping[str, Setting] = {
    f"{name}.{key}": next(each for each in field.metadata if isinstance(each, Setting))
    for name, section in Settings()
    for key, field in type(section).model_fields.items()
}
KEYS = tuple(SETTINGS)


def _nearest(key: str) -> Phrase:
    """Suggests a known key. The right name in the wrong section is a likelier slip than a look-alike in this one."""
    elsewhere = [known for known in KEYS if known.partition(".")[2] == key.rpartition(".")[2].lower()]
    return suggest(key, elsewhere or KEYS)


def _explain(detail: Mapping[str, Any]) -> Phrase:
    if len(detail["loc"]) < 2:  # a rule across keys, which brings its own words
        return words_of(detail["ctx"]["error"])
    key, value = ".".join(detail["loc"][:2]), detail["input"]
    try:
        shown = phrase('"{name}"', name=value) if isinstance(value, str) else str(value).lower()
    except (ValueError, RecursionError):  # Python refuses to print a number with thousands of digits
        shown = "..."
    return phrase("{key} is {value}, but must be {allowed}.", key=key, value=shown, allowed=SETTINGS[key].allowed)
