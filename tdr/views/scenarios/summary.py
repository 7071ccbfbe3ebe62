"""What the list of scenarios says of each, without opening it."""

from dataclasses import dataclass
from typing import Literal

from tdr.language import Phrase, phrase, plural
from tdr.scenario.day_plan import Scenario
from tdr.views.scenarios.totals import timed_result
from tdr.views.words import YUAN, customers, hours

Colour = Literal["gray", "orange", "red"]


@dataclass(frozen=True)
class Summary:
    """A scenario's line in the list. The database stores these fields by name, so a new one needs a default."""

    customers: int
    time_h: float | None = None  # None, with the cost: there is no plan, or none that can be timed
    cost: float | None = None
    currency: str = ""
    broken: int = 0
    unserved: int = 0
    outdated: bool = False

    @property
    def facts(self) -> list[Phrase]:
        if self.time_h is None or self.cost is None:
            return [customers(self.customers)]
        unit = YUAN if self.currency == YUAN else self.currency
        cost = phrase("{cost:,.1f} {currency}", cost=self.cost, currency=unit)
        return [hours(self.time_h), cost, customers(self.customers)]

    @property
    def marks(self) -> list[tuple[Colour, Phrase]]:
        """What keeps the plan from being taken at its word, each with a colour."""
        broken, unserved = self.broken, self.unserved
        marks: list[tuple[Colour, Phrase, object]] = [
            ("gray", phrase("No plan yet"), self.time_h is None and not broken),
            ("orange", phrase("Plan out of date"), self.outdated),
            ("red", plural("{count:,} broken rule", "{count:,} broken rules", broken), broken),
            ("orange", plural("{count:,} customer unserved", "{count:,} customers unserved", unserved), unserved),
        ]
        return [(colour, words) for colour, words, holds in marks if holds]


def summary_of(scenario: Scenario) -> Summary:
    count, day_plan = len(scenario.request.problem.places.customers), scenario.day_plan
    if day_plan is None:
        return Summary(count)
    result = day_plan.result
    timed = timed_result(scenario)
    return Summary(
        count,
        result.time_h if timed else None,
        result.cost if timed else None,
        result.problem.settings.money.currency,
        len(result.broken),
        len(result.plan.unserved),
        not day_plan.answers(scenario.request),
    )
