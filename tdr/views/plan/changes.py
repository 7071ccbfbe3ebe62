"""How a plan differs from an earlier one, in words."""

from tdr.edits.moves import FlightTried
from tdr.evaluate import Result
from tdr.language import Phrase, phrase, sentences
from tdr.model import Objective
from tdr.views.words import currency


def time_change(result: Result, before: Result) -> Phrase:
    return phrase("{minutes:+,.1f} min", minutes=round(60 * (result.time_h - before.time_h), 1) + 0.0)


def cost_change(result: Result, before: Result) -> Phrase:
    return phrase(
        "{cost:+,.1f} {currency}", cost=round(result.cost - before.cost, 1) + 0.0, currency=currency(result.problem)
    )


def flight_sentence(tried: FlightTried, result: Result, objective: Objective) -> Phrase:
    way = phrase("In sortie {id}", id=tried.sortie) if tried.sortie else phrase("In a sortie of its own")
    if tried.newly_broken:
        return phrase("{way} it would break a rule. {rule}", way=way, rule=tried.newly_broken[0].message)
    time, cost = time_change(tried.result, result), cost_change(tried.result, result)
    better = tried.result.rank(objective) < result.rank(objective)
    return sentences(
        [
            phrase("{way} it would change the day by {time} and {cost}.", way=way, time=time, cost=cost),
            phrase("That is better than this plan.") if better else "",
        ]
    )
