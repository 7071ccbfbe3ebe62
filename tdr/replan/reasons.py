"""Why a replan leaves a customer out. A cause is named only if the figures show it."""

import math
from dataclasses import replace

from tdr.evaluate import Result
from tdr.evaluate.access import access_of
from tdr.language import listed, phrase
from tdr.model import TOLERANCE, Place, Places, TruckType
from tdr.model.settings import TruckSettings
from tdr.problem import Problem
from tdr.replan.day import Day
from tdr.search.unserved import why_unserved
from tdr.travel import points_of


def explained(day: Day, result: Result) -> Result:
    places, earlier = result.problem.places.by_id, day.before.plan.unserved
    unserved = {name: earlier.get(name) or _why(day, result, places[name]) for name in result.plan.unserved}
    return replace(result, plan=replace(result.plan, unserved=unserved))


def _why(day: Day, result: Result, customer: Place) -> str:
    problem = result.problem
    able = [each for each in problem.fleet if _can_carry(problem, each, customer)]
    if not able:
        return why_unserved(problem, customer)
    types = [route.vehicle.type for route in day.before.routes]
    departed = [at for at, each in enumerate(day.trucks) if each.departed]
    waiting = [each for each in able if sum(types[at].name == each.name for at in departed) < each.count]
    if customer.id in day.carriers:
        out, waiting = [day.carriers[customer.id]], []
    else:
        out = [] if customer.delivery_kg else departed
    if not (out or waiting):
        return phrase("Its parcel is at the depot, and every truck has left.")
    out = [at for at in out if day.trucks[at].rest.stops[1:]]
    if not (out or waiting):
        return phrase("Every truck is on its way back to the depot, or has finished.")

    def arrival_min(truck_type: TruckType, origin: Place, ready_min: float) -> float:
        return ready_min + float(problem.travel_of(truck_type).drive(points_of([origin]), points_of([customer]))[1][0])

    now_at = {at: result.routes[at].stops[len(day.trucks[at].past) - 1].place for at in out}
    arrivals_min = [arrival_min(types[at], now_at[at], day.trucks[at].ready_min) for at in out]
    arrive_min = min(arrivals_min + [arrival_min(each, each.depot, day.changes.at_min) for each in waiting])
    if (closes_min := problem.window_min(customer)[1]) + TOLERANCE < arrive_min < math.inf:
        return phrase(
            "Its window closes at {closes}, and a truck cannot be there before {arrives}.",
            closes=problem.clock(closes_min),
            arrives=problem.clock(arrive_min),
        )
    # The limits that are named are those of the truck with the most room.
    loads = [(each.figures, 0.0) for each in waiting] or [
        (types[at].figures, result.routes[at].stops[-1].load_kg) for at in out
    ]
    truck, home_kg = min(loads, key=lambda load: load[1] - load[0].capacity_kg)
    if not waiting and (kg := home_kg + customer.pickup_kg - customer.delivery_kg) > truck.capacity_kg + TOLERANCE:
        return phrase(
            "There is no room for its pickup: with the other parcels, the truck would bring back {kg:g} kg, and it "
            "carries {capacity_kg:g} kg.",
            kg=round(kg, 3),
            capacity_kg=truck.capacity_kg,
        )
    limits = _limits(day, truck, problem.places)
    return phrase("No way was found to fit it into the rest of the day. The limits: {named}.", named=limits)


def _can_carry(problem: Problem, truck_type: TruckType, customer: Place) -> bool:
    fits = max(customer.delivery_kg, customer.pickup_kg) <= truck_type.figures.capacity_kg
    return fits and access_of(problem, (), truck_type).may_ride(customer)


def _limits(day: Day, truck: TruckSettings, places: Places) -> str:
    limits = {
        phrase("meeting the drones that are in the air"): any(
            sortie.timeline[-1].start_min >= day.changes.at_min for sortie in day.launched.values()
        ),
        phrase("the capacity ({kg:g} kg)", kg=truck.capacity_kg): math.isfinite(truck.capacity_kg),
        phrase("the shift ({hours:g} h)", hours=truck.shift_h): math.isfinite(truck.shift_h),
        phrase("the time windows"): any(place.latest_min is not None for place in places.rows),
    }
    return listed(limit for limit, in_use in limits.items() if in_use) or phrase("what is left of the day")
