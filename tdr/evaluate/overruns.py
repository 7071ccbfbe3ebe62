"""Advises the crew on overruns: limits that a day under way passes whatever is done, so its plan still holds."""

from tdr.evaluate.records import BrokenRule, RouteResult, SortieResult
from tdr.evaluate.result import Result
from tdr.language import Phrase, phrase
from tdr.model import TOLERANCE


def advice_for(result: Result, rule: BrokenRule) -> Phrase | None:
    """Says what the truck's crew should do now. Gives None for a broken rule that is no overrun."""
    revision = result.plan.revision
    if revision is None or rule.truck is None:
        return None
    route = result.route(rule.truck)
    if rule.rule == "endurance":
        sortie = next(each for each in route.sorties if each.id == rule.where)
        return _land(result, sortie, revision.at_min) if revision.follows(sortie.timeline[0].start_min) else None
    if not revision.follows(route.begin_min):
        return None
    if rule.rule == "capacity":
        return _unload(route, rule.excess or 0.0)
    end = result.problem.clock(route.end_min)
    if rule.rule == "shift":
        return phrase(
            "Driver of truck {truck}: ask the dispatcher now for overtime until {end}, or for a relief driver.",
            truck=route.truck,
            end=end,
        )
    if (rule.rule, rule.where) == ("time_window", route.vehicle.type.end_depot.id):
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
    last_min = (sortie.leave_min + sortie.vehicle.type.drone.usable_min) // 1
    return phrase(
        "Pilot of truck {truck}: land drone {drone} (sortie {id}) on safe ground {when}. It cannot hover at {place} "
        "until the truck takes it in at {time}.",
        truck=sortie.truck,
        drone=sortie.drone,
        id=sortie.id,
        when=phrase("by {time}", time=result.problem.clock(last_min)) if last_min > now_min else phrase("at once"),
        place=sortie.legs[-1].target.id,
        time=result.problem.clock(sortie.timeline[-1].start_min),
    )


def _unload(route: RouteResult, excess_kg: float) -> Phrase:
    most_kg = route.vehicle.type.figures.capacity_kg + TOLERANCE
    stop = next((each for each in route.stops if each.load_kg > most_kg), None)
    stop = stop or max(route.stops, key=lambda each: each.load_kg)  # the peak passes within a stop
    return phrase(
        "Driver of truck {truck}: ask the dispatcher now to have {kg:g} kg taken off before you leave {place}.",
        truck=route.truck,
        kg=round(excess_kg, 3),
        place=stop.place.id,
    )
