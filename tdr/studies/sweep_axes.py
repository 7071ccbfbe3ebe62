"""The settings that can be swept, which way each of them helps, and the values to try."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from tdr.language import phrase
from tdr.model import InputError, Settings
from tdr.model.setting_declaration import Range
from tdr.model.settings import SETTINGS
from tdr.problem import Problem

RANGES: Mapping[str, Range] = {key: each.range for key, each in SETTINGS.items() if each.range}  # all can be swept
MOST_VALUES = 25  # of one setting


def sweep_keys() -> list[str]:
    """Lists the settings to offer: the drones' first, limits first within a section, and those about zones last."""

    def place(key: str) -> tuple[float | str, ...]:
        section, declared = key.partition(".")[0], SETTINGS[key]
        within = (key in ("drone.margin_m", "drone.cruise_m"), RANGES[key].kind != "limit", not declared.on_top)
        return (section != "drone", section != "truck", section, *within, declared.row)

    return sorted(RANGES, key=place)


@dataclass(frozen=True)
class Axis:
    key: str
    first: float
    last: float
    step: float

    @property
    def more_helps(self) -> bool:
        return RANGES[self.key].kind != "burden"

    def values(self) -> tuple[float, ...]:
        """Returns the values from the first up, as far as the steps reach. Raises InputError if there is no range."""
        first, last, step = self.first, self.last, self.step
        if not (step > 0 and math.isfinite(step)):
            raise InputError(phrase("The step is {step:g}, but must be above 0.", step=step))
        steps = (last - first) / step + 1e-9
        if not steps >= 1:
            words = phrase(
                "From {first:g} to {last:g} in steps of {step:g} gives fewer than two values. "
                "Raise the end, or take smaller steps.",
                **vars(self),
            )
            raise InputError(words)
        if steps >= MOST_VALUES:
            words = phrase(
                "From {first:g} to {last:g} in steps of {step:g} gives more than {most} values. Take larger steps.",
                **vars(self),
                most=MOST_VALUES,
            )
            raise InputError(words)
        values = (_tidy(first + index * step) for index in range(int(steps) + 1))
        return tuple(int(value) if RANGES[self.key].whole and value.is_integer() else value for value in values)


def usual_axis(problem: Problem, key: str, coarse: bool = False) -> Axis:
    """Proposes a range round the present value. A heat map takes coarse ones, because its points multiply."""
    present, drone, least = problem.settings.flat()[key], problem.settings.drone, RANGES[key].least
    if RANGES[key].whole:
        most = SETTINGS[key].usual or min(least + 8, RANGES[key].most)
        most = max(most, min(int(present) + 2, RANGES[key].most, 1000)) if math.isfinite(present) else most
        stride = math.ceil((most - least) / (6 if coarse else 12))
        return Axis(key, least, most - (most - least) % stride, stride)
    if key == "drone.reserve":
        return Axis(key, 0, max(0.4, min(present, 0.9)), 0.1 if coarse else 0.05)
    if key == "truck.detour":
        first = max(1.0, _tidy(present - 0.4))
        return Axis(key, first, min(_tidy(first + 0.8), 100), 0.2 if coarse else 0.1)
    middle = present if present and math.isfinite(present) else _stand_in(problem, key)
    step = _round_step(middle / (3 if coarse else 5))
    values = [_tidy(middle + steps * step) for steps in (range(-2, 3) if coarse else range(-3, 6))]
    if key == "drone.empty_range_km":
        shortfall = max(0, drone.range_km - values[0]) if math.isfinite(drone.range_km) else 0
        values = [_tidy(value + shortfall) for value in values]
    if key == "drone.range_km" and drone.empty_range_km:
        values = [value for value in values if value <= drone.empty_range_km]
    values = [value for value in values if value >= least]
    shift = values[0] if present == 0 else 0
    return Axis(key, _tidy(values[0] - shift), _tidy(values[-1] - shift), step)


def _stand_in(problem: Problem, key: str) -> float:
    """Returns the value to sweep round, for a setting that is 0, empty or without limit."""
    if key == "truck.capacity_kg":
        load_kg = sum(max(each.delivery_kg, each.pickup_kg) for each in problem.places.customers)
        share_kg = max(load_kg / problem.settings.truck.count, 1)
        return math.ceil(share_kg / _round_step(share_kg / 5)) * _round_step(share_kg / 5)
    if key == "drone.empty_range_km":
        loaded_km = problem.settings.drone.range_km
        return loaded_km if math.isfinite(loaded_km) else Settings().drone.range_km
    default, declared = Settings().flat()[key], SETTINGS[key]
    return declared.usual or (default if default and math.isfinite(default) else 5 * declared.step)


def _round_step(size: float) -> float:
    """Returns the largest of 1, 2 or 5 times a power of ten that is no larger."""
    power = 10.0 ** math.floor(math.log10(size) + 1e-9)
    return _tidy(max(digit for digit in (1, 2, 5) if digit * power <= size * (1 + 1e-6)) * power)


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")
