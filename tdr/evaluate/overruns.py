"""Limits that a day under way passes whatever is done. The plan is still the one to follow, with this advice."""

from tdr.evaluate.records import BrokenRule, RouteResult, SortieResult
from tdr.evaluate.result import Result
from tdr.language import Phrase, phrase
from tdr.model import TOLERANCE, format_clock


def advice_for(result: Result, rule: BrokenRule) -> Phrase | None:
    """What the truck's crew should do now. None for a broken rule that is no overrun."""
    revision = result.plan.revision
    if revision is None or rule.truck is None:
        return None
    route = result.routes[rule.truck - 1]
    if rule.rule == "endurance":
        sortie = next(each for each in route.sorties if each.id == rule.where)
        return _land(result, sortie, revision.at_min) if revision.follows(sortie.timeline[0].start_min) else None
    if not revision.follows(route.begin_min):
        return None
    if rule.rule == "capacity":
        return _unload(result, route, rule.excess or 0.0)
    end = _clock(result, route.end_min)
    if rule.rule == "shift":
        return phrase(
            "Driver of truck {truck}: ask the dispatcher now for overtime until {end}, or for a relief driver.",
            truck=route.truck,
            end=end,
        )
    if (rule.rule, rule.where) == ("time_window", result.problem.places.depot.id):
        return phrase(
            "Driver of truck {truck}: call the depot now, so that someone lets you in at {end}.",
            truck=route.truck,
            end=end,
        )
    if rule.rule == "time_window":  # serving it late can be the only way to make room on the truck
        return phrase(
            'Driver of truck {truck}: call customer "{id}" now, and ask them to wait.', truck=route.truck, id=rule.where
        )
    return None


def _land(result: Result, sortie: SortieResult, now_min: float) -> Phrase:
    last_min = (sortie.leave_min + result.problem.settings.drone.usable_min) // 1
    return phrase(
        "Pilot of truck {truck}: land drone {drone} (sortie {id}) on safe ground {when}. It cannot hover at {place} "
        "until the truck takes it in at {time}.",
        truck=sortie.truck,
        drone=sortie.drone,
        id=sortie.id,
        when=phrase("by {time}", time=_clock(result, last_min)) if last_min > now_min else phrase("at once"),
        place=sortie.legs[-1].target.id,
        time=_clock(result, sortie.timeline[-1].start_min),
    )


def _unload(result: Result, route: RouteResult, excess_kg: float) -> Phrase:
    most_kg = result.problem.settings.truck.capacity_kg + TOLERANCE
    stop = next((each for each in route.stops if each.load_kg > most_kg), None)
    stop = stop or max(route.stops, key=lambda each: each.load_kg)  # the peak passes within a stop
    return phrase(
        "Driver of truck {truck}: ask the dispatcher now to have {kg:g} kg taken off before you leave {place}.",
        truck=route.truck,
        kg=round(excess_kg, 3),
        place=stop.place.id,
    )


def _clock(result: Result, time_min: float) -> str:
    return format_clock(result.problem.settings.truck.start_min + time_min)
