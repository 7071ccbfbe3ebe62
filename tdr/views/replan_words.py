"""A replan in words: what was reported, what changed, and whose sheets are out of date."""

from collections import Counter
from collections.abc import Iterator

from tdr.evaluate import Result
from tdr.language import Phrase, listed, phrase, plural
from tdr.model import InputError, format_clock
from tdr.model.clock import parse_clock
from tdr.model.errors import words_of
from tdr.problem import Problem
from tdr.replan.records import Changes
from tdr.views.changes import cost_change, time_change
from tdr.views.replan_differences import Visit, changed_sorties, moved_customers, stops_of, visits
from tdr.views.words import clock, hours, money


def minutes_into_day(text: str, problem: Problem) -> float:
    """A clock time as minutes after the settings' start. Before the start, nothing has happened yet."""
    start_min = problem.settings.truck.start_min
    if not text.strip():
        raise InputError(phrase("Give the time of the change, such as {time}.", time=format_clock(start_min + 30)))
    try:
        return float(max(0, parse_clock(text.replace("：", ":")) - start_min))
    except ValueError as error:
        raise InputError(words_of(error)) from None


def event_lines(changes: Changes) -> tuple[Phrase, ...]:
    lines = [phrase("Cancelled: {ids}.", ids=listed(changes.cancel))] if changes.cancel else []
    if changes.add:
        lines.append(phrase("Added: {ids}.", ids=listed(place.id for place in changes.add)))
    for truck, late_min in sorted(changes.late_min.items()):
        lines.append(phrase("Truck {truck} is {minutes:g} min late.", truck=truck, minutes=late_min))
    for truck, count in sorted(Counter(changes.ground).items()):
        lines.append(
            plural(
                "Truck {truck} has {count} drone grounded.",
                "Truck {truck} has {count} drones grounded.",
                count,
                truck=truck,
            )
        )
    return tuple(lines)


def outcome(reworked: bool) -> Phrase:
    if reworked:
        return phrase("The rest of the day was reworked, because that is clearly better than the old plan.")
    return phrase("The old plan was kept, with only the changes that were needed.")


def totals_line(before: Result, after: Result) -> Phrase:
    return phrase(
        "The day now takes {time} ({time_change}) and costs {cost} ({cost_change}).",
        time=hours(after.time_h),
        time_change=time_change(after, before),
        cost=money(after.cost, after.problem),
        cost_change=cost_change(after, before),
    )


def change_lines(before: Result, after: Result) -> list[Phrase]:
    return [*_trucks(before, after), *_sorties(before, after), *_customers(before, after)]


def _trucks(before: Result, after: Result) -> Iterator[Phrase]:
    old, new = ({route.truck: route for route in result.routes} for result in (before, after))
    for truck in sorted(old.keys() | new.keys()):
        if truck not in new:
            yield phrase("Truck {truck} is no longer needed.", truck=truck)
        elif truck not in old:
            yield phrase("Truck {truck} sets out at {time}.", truck=truck, time=clock(after, new[truck].begin_min))
        else:
            if stops_of(old[truck]) != stops_of(new[truck]):
                yield phrase("Truck {truck} has other stops, or another order of stops.", truck=truck)
            was, now = clock(before, old[truck].end_min), clock(after, new[truck].end_min)
            if was != now:
                yield phrase("Truck {truck} finishes at {now}, not {was}.", truck=truck, now=now, was=was)


def _sorties(before: Result, after: Result) -> Iterator[Phrase]:
    old, new = ({sortie.id: sortie for sortie in result.sorties} for result in (before, after))
    for name in changed_sorties(before, after):
        if name not in new:
            yield phrase("Sortie {id} is not flown.", id=name)
            continue
        legs = new[name].legs
        way = phrase(
            "from {first} at {time}, by way of {ids}, to {last}",
            first=legs[0].origin.id,
            time=clock(after, new[name].leave_min),
            ids=listed(place.id for place in new[name].customers),
            last=legs[-1].target.id,
        )
        if name in old:
            yield phrase("Sortie {id} now flies {way}.", id=name, way=way)
        else:
            yield phrase("New sortie {id} flies {way}.", id=name, way=way)


def _customers(before: Result, after: Result) -> Iterator[Phrase]:
    old, new = visits(before), visits(after)
    for name in moved_customers(before, after):
        if name not in new:
            yield phrase("Customer {id} is not served.", id=name)
            continue
        now, time = _vehicle(new[name]), clock(after, new[name].time_min)
        if name in old:
            was = _vehicle(old[name])
            yield phrase("Customer {id} moves from {was} to {now}, at {time}.", id=name, was=was, now=now, time=time)
        else:
            yield phrase("Customer {id} is served by {now}, at {time}.", id=name, now=now, time=time)
    shifts_min = [abs(round(new[name].time_min) - round(old[name].time_min)) for name in old.keys() & new.keys()]
    if shifted := sum(map(bool, shifts_min)):
        yield plural(
            "The time of {count:,} customer changes, by {minutes:,} min.",
            "The times of {count:,} customers change, by up to {minutes:,} min.",
            shifted,
            minutes=max(shifts_min),
        )


def _vehicle(visit: Visit) -> Phrase:
    return phrase("sortie {id}", id=visit.sortie) if visit.sortie else phrase("truck {truck}", truck=visit.truck)
