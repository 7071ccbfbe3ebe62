"""How the app is run: for one planner, or as a team's server. Only whoever starts it chooses, by its environment."""

import math
import os
from dataclasses import dataclass

from tdr.language import phrase
from tdr.model import InputError
from tdr.search.budget import cores


@dataclass(frozen=True)
class Hosting:
    user_header: str | None  # in which a proxy names who has signed in; None for one planner
    longest_s: float  # that a search or a study may keep its turn
    turns: float  # searches at once
    threads: int  # of each
    abandoned_s: float  # with no page open for this long, a visitor's searches stop
    idle_s: float = 600  # and after this long, their work leaves memory


def hosting() -> Hosting:
    if header := os.environ.get("TDR_USER_HEADER"):
        turns = _number("TDR_SEARCHES_AT_ONCE", max(cores() - 1, 1))  # one core is left for the pages
        return Hosting(header, _number("TDR_LONGEST_SEARCH_S", 120), turns, threads=1, abandoned_s=60)
    turns = _number("TDR_SEARCHES_AT_ONCE", 3)
    return Hosting(None, _number("TDR_LONGEST_SEARCH_S", math.inf), turns, threads=cores(), abandoned_s=600)


def _number(name: str, usual: float) -> float:
    given = os.environ.get(name, "").strip()
    if given and not (given.isdecimal() and int(given)):
        raise InputError(phrase('{name} is "{value}". Give a whole number from 1 up.', name=name, value=given))
    return int(given) if given else usual
