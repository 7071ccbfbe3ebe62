"""Ready-made figures for some drones and trucks. presets.toml holds them, each with its source."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, Literal

from tdr.language import Phrase
from tdr.model import Settings

Vehicle = Literal["drone", "truck"]


@dataclass(frozen=True)
class Preset:
    vehicle: Vehicle
    name: Phrase
    note: Phrase  # what the source says, and what is derived from it
    source: Phrase
    url: str | None  # None: the paper
    figures: Mapping[str, float]  # by dotted key

    def applied_to(self, settings: Settings) -> Settings:
        """Sets the preset's figures, and puts those that another preset had set back to their defaults."""
        now, defaults = settings.flat(), Settings().flat()
        others = [preset.figures for preset in presets(self.vehicle).values()]
        stale = {key for figures in others for key, value in figures.items() if now[key] == value}
        if self.vehicle == "drone":
            stale.add("drone.empty_range_km")  # even a typed one, for it goes with the range that it was typed for
        return settings.changed({key: defaults[key] for key in stale} | dict(self.figures))


@cache
def presets(vehicle: Vehicle) -> Mapping[str, Preset]:
    stored = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {key: _preset(vehicle, entry) for key, entry in stored[vehicle].items()}


def preset_in_use(vehicle: Vehicle, settings: Settings) -> str | None:
    """Returns the key of the preset all of whose figures these settings have."""
    now = settings.flat().items()
    return next((key for key, preset in presets(vehicle).items() if preset.figures.items() <= now), None)


def _preset(vehicle: Vehicle, entry: Mapping[str, Any]) -> Preset:
    name, note, source = (Phrase.stored(entry[part]["en"], entry[part]) for part in ("name", "note", "source"))
    figures = {f"{vehicle}.{key}": value for key, value in entry["figures"].items()}
    return Preset(vehicle, name, note, source, entry.get("url"), figures)
