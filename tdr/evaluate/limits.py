"""The rules that set an upper limit, and how each is worded when it is passed."""

from collections.abc import Callable
from dataclasses import dataclass

from tdr.evaluate.records import BrokenRule
from tdr.language import Phrase, phrase
from tdr.model import TOLERANCE


def _number(value: float) -> str:
    return f"{value:.5g}"


def _kg(kg: float) -> str:
    return phrase("{kg:.5g} kg", kg=kg)


def _min(minutes: float) -> str:
    return phrase("{minutes:.5g} min", minutes=minutes)


def _percent(share: float) -> str:
    return f"{100 * share:.5g}%"


@dataclass(frozen=True)
class Limit:
    """An upper limit. Nearly every check passes, so its message is made only for one that does not."""

    rule: str
    subject: Callable[[int | str], Phrase]
    shown: Callable[[float], str] = _number

    def check(self, who: int | str, value: float, limit: float) -> tuple[BrokenRule, ...]:
        """Gives the broken rule if the value is over the limit. `who` is a truck's number, a sortie's id or "plan"."""
        if not value > limit + TOLERANCE:
            return ()
        message = phrase(
            "{subject} is {value}: {excess} over the limit of {limit}.",
            subject=self.subject(who),
            value=self.shown(value),
            excess=self.shown(value - limit),
            limit=self.shown(limit),
        )
        return (BrokenRule(self.rule, f"truck {who}" if isinstance(who, int) else who, message, value - limit),)


FLEET = Limit("fleet", lambda _: phrase("The number of trucks"))
LAUNCH_STOPS = Limit("launch_stops", lambda truck: phrase("Truck {truck}'s number of launch stops", truck=truck))
CAPACITY = Limit("capacity", lambda truck: phrase("Truck {truck}'s peak load", truck=truck), _kg)
SHIFT = Limit("shift", lambda truck: phrase("Truck {truck}'s route time", truck=truck), _min)
DRONES = Limit("drones", lambda name: phrase('With sortie "{name}", the number of drones away', name=name))
TOTAL_LOAD = Limit(
    "payload", lambda name: phrase('The total of deliveries and pickups of sortie "{name}"', name=name), _kg
)
PEAK_LOAD = Limit("payload", lambda name: phrase('The peak load of sortie "{name}"', name=name), _kg)
RANGE = Limit("range", lambda name: phrase('The battery use of sortie "{name}"', name=name), _percent)
ENDURANCE = Limit("endurance", lambda name: phrase('The time in the air of sortie "{name}"', name=name), _min)
PARCELS = Limit("parcels", lambda name: phrase('The number of customers of sortie "{name}"', name=name))
SPAN = Limit("span", lambda name: phrase('The number of stops from launch to recovery of sortie "{name}"', name=name))
