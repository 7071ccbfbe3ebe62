"""Why a replan leaves a customer out. A cause is named only if the figures show it."""

import math
from dataclasses import replace

from tdr.evaluate import Result
from tdr.evaluate.access import access_of
from tdr.language import listed, phrase
from tdr.model import TOLERANCE, Place, format_clock
from tdr.replan.day import Day
from tdr.search.unserved import why_unserved
from tdr.travel import points_of


def explained(day: Day, result: Result) -> Result:
    places, earlier = result.problem.places.by_id, day.before.plan.unserved
    unserved = {name: earlier.get(name) or _why(day, result, places[name]) for name in result.plan.unserved}
    return replace(result, plan=replace(result.plan, unserved=unserved))


def _why(day: Day, result: Result, customer: Place) -> str:
    problem, truck = result.problem, result.problem.settings.truck
    if max(customer.delivery_kg, customer.pickup_kg) > truck.capacity_kg or not access_of(problem).may_ride(customer):
        return why_unserved(problem, customer)
    waiting = sum(each.departed for each in day.trucks) < truck.count
    if customer.id in day.carriers:
        out, waiting = [day.carriers[customer.id]], False
    else:
        out = [at for at, each in enumerate(day.trucks) if each.departed and not customer.delivery_kg]
    if not (out or waiting):
        return phrase("Its parcel is at the depot, and every truck has left.")
    out = [at for at in out if day.trucks[at].rest.stops[1:]]
    if not (out or waiting):
        return phrase("Every truck is on its way back to the depot, or has finished.")

    starts = [(result.routes[at].stops[len(day.trucks[at].past) - 1].place, day.trucks[at].ready_min) for at in out]
    starts += [(problem.places.depot, day.changes.at_min)] * waiting
    drives_min = problem.travel.drive(points_of(place for place, _ in starts), points_of([customer] * len(starts)))[1]
    arrive_min = min(ready_min + drive for (_, ready_min), drive in zip(starts, drives_min.tolist(), strict=True))
    if (closes_min := problem.window_min(customer)[1]) + TOLERANCE < arrive_min < math.inf:
        return phrase(
            "Its window closes at {closes}, and a truck cannot be there before {arrives}.",
            closes=format_clock(truck.start_min + closes_min),
            arrives=format_clock(truck.start_min + arrive_min),
        )
    home_kg = min((result.routes[at].stops[-1].load_kg for at in out), default=0.0)
    if not waiting and (kg := home_kg + customer.pickup_kg - customer.delivery_kg) > truck.capacity_kg + TOLERANCE:
        return phrase(
            "There is no room for its pickup: with the other parcels, the truck would bring back {kg:g} kg, and it "
            "carries {capacity_kg:g} kg.",
            kg=round(kg, 3),
            capacity_kg=truck.capacity_kg,
        )
    return phrase(
        "No way was found to fit it into the rest of the day. The limits: {named}.", named=_limits(day, result)
    )


def _limits(day: Day, result: Result) -> str:
    truck, places = result.problem.settings.truck, result.problem.places
    limits = {
        phrase("meeting the drones that are in the air"): any(
            sortie.timeline[-1].start_min >= day.changes.at_min for sortie in day.launched.values()
        ),
        phrase("the capacity ({kg:g} kg)", kg=truck.capacity_kg): math.isfinite(truck.capacity_kg),
        phrase("the shift ({hours:g} h)", hours=truck.shift_h): math.isfinite(truck.shift_h),
        phrase("the time windows"): any(place.latest_min is not None for place in places.rows),
    }
    return listed(limit for limit, in_use in limits.items() if in_use) or phrase("what is left of the day")
