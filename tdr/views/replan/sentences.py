"""How two versions of a day differ, and the words for it: what was reported, what changed, and what to print again."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from tdr.evaluate import Result, RouteResult, SortieResult, Span
from tdr.language import Phrase, listed, phrase, plural, say
from tdr.model import Point
from tdr.replan.records import Changes
from tdr.views.plan.changes import cost_change, time_change
from tdr.views.plan.hand_outs import HandOut, hand_outs
from tdr.views.words import clock, hours, money


def moved_customers(before: Result, after: Result) -> list[str]:
    """Lists the customers of the new table that are new, or have another truck or sortie, or none."""
    old, new = (
        {name: (span.by.truck, span.sortie) for name, span in each.services.items()} for each in (before, after)
    )
    known = {place.id for place in before.problem.places.customers}
    ids = (place.id for place in after.problem.places.customers)
    return [name for name in ids if name not in known or old.get(name) != new.get(name)]


def stops_of(route: RouteResult) -> list[Point]:
    """Gives a route's stops as positions, since a site may stand in for a cancelled customer."""
    return [stop.place.point for stop in route.stops]


def changed_sorties(before: Result, after: Result) -> list[str]:
    """Lists the sorties that are new, gone, or fly another way. One that is only later has not changed."""
    old, new = ({sortie.id: _way(sortie) for sortie in result.sorties} for result in (before, after))
    return [name for name in old | new if old.get(name) != new.get(name)]


def _way(sortie: SortieResult) -> tuple[object, ...]:
    return sortie.truck, sortie.legs[0].origin.point, sortie.legs[-1].target.point, [c.id for c in sortie.customers]


def event_lines(changes: Changes) -> tuple[Phrase, ...]:
    lines = [phrase("Cancelled: {ids}.", ids=listed(changes.cancel))] if changes.cancel else []
    if changes.add:
        lines.append(phrase("Added: {ids}.", ids=listed(place.id for place in changes.add)))
    for truck, late_min in sorted(changes.late_min.items()):
        lines.append(phrase("Truck {truck} is {minutes:g} min late.", truck=truck, minutes=late_min))
    for truck, drone in sorted(set(changes.ground_drones)):
        lines.append(phrase("Drone {drone} of truck {truck} is grounded.", drone=drone, truck=truck))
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
        if truck not in new or (truck in old and _is_idle(new[truck]) and not _is_idle(old[truck])):
            yield phrase("Truck {truck} is no longer needed.", truck=truck)
        elif _is_idle(new[truck]):
            continue
        elif truck not in old or _is_idle(old[truck]):
            yield phrase("Truck {truck} sets out at {time}.", truck=truck, time=clock(after, new[truck].begin_min))
        else:
            if stops_of(old[truck]) != stops_of(new[truck]):
                yield phrase("Truck {truck} has other stops, or another order of stops.", truck=truck)
            was, now = clock(before, old[truck].end_min), clock(after, new[truck].end_min)
            if was != now:
                yield phrase("Truck {truck} finishes at {now}, not {was}.", truck=truck, now=now, was=was)


def _is_idle(route: RouteResult) -> bool:
    return not (route.sorties or route.stops[2:])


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
        if name not in old:
            yield phrase("New sortie {id} of truck {truck} flies {way}.", id=name, truck=new[name].truck, way=way)
        elif (was := old[name].truck) != (now := new[name].truck):
            yield phrase(
                "Sortie {id} moves from truck {was} to truck {now}, and flies {way}.",
                id=name,
                was=was,
                now=now,
                way=way,
            )
        else:
            yield phrase("Sortie {id} now flies {way}.", id=name, way=way)
    for name, sortie in new.items():
        if name in old and old[name].truck == sortie.truck and old[name].drone != sortie.drone:
            yield phrase(
                "Sortie {id} takes drone {now}, not drone {was}.", id=name, now=sortie.drone, was=old[name].drone
            )


def _customers(before: Result, after: Result) -> Iterator[Phrase]:
    old, new = before.services, after.services
    for name in moved_customers(before, after):
        if name not in new:
            yield phrase("Customer {id} is not served.", id=name)
            continue
        now, time = _vehicle(new[name]), clock(after, new[name].start_min)
        if name in old:
            was = _vehicle(old[name])
            yield phrase("Customer {id} moves from {was} to {now}, at {time}.", id=name, was=was, now=now, time=time)
        else:
            yield phrase("Customer {id} is served by {now}, at {time}.", id=name, now=now, time=time)
    shifts_min = [abs(round(new[name].start_min) - round(old[name].start_min)) for name in old.keys() & new.keys()]
    if shifted := sum(map(bool, shifts_min)):
        yield plural(
            "The time of {count:,} customer changes, by {minutes:,} min.",
            "The times of {count:,} customers change, by up to {minutes:,} min.",
            shifted,
            minutes=max(shifts_min),
        )


def _vehicle(service: Span) -> Phrase:
    if service.by.drone:
        return phrase("sortie {id} of truck {truck}", id=service.sortie, truck=service.by.truck)
    return phrase("truck {truck}", truck=service.by.truck)


def reprints(before: Result, after: Result) -> list[str]:
    """Names the sheets to print again. They are compared as printed, so a change too small to show is none."""
    # Nor is a newer version's number, or the passing of time.
    before = replace(before, plan=replace(before.plan, revision=after.plan.revision))
    old, new = ({(sheet.kind, sheet.truck): sheet for sheet in hand_outs(result)} for result in (before, after))
    changed = [sheet.title for key, sheet in new.items() if key not in old or _printed(sheet) != _printed(old[key])]
    gone = [phrase("{sheet}: no longer needed", sheet=sheet.title) for key, sheet in old.items() if key not in new]
    return [*changed, *gone]


def _printed(sheet: HandOut) -> list[object]:
    return [sheet.alarm, *map(say, sheet.notes), *sheet.table.plain_rows()]
