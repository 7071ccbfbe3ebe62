"""Checks the `road` and `no_fly` rules."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from tdr.evaluate.access import Access
from tdr.evaluate.records import BrokenRule, FlightLeg, RouteResult, SortieResult
from tdr.language import phrase, sentences
from tdr.problem import Problem
from tdr.travel import Travel

PROBES = 400  # points along a blocked leg, among which one is looked for that names the zone
STRAIGHT_DRIVE = phrase("A drive that cannot be made is timed as a straight line.")
STRAIGHT_FLIGHT = phrase("A flight that cannot be made is timed as a straight line.")


def obstructed(problem: Problem, access: Access, route: RouteResult) -> Iterator[BrokenRule]:
    yield from _off_road(access, route)
    for sortie in route.sorties:
        yield from _in_zones(problem.travel_of(route.vehicle.type), access, sortie)


def _off_road(access: Access, route: RouteResult) -> Iterator[BrokenRule]:
    truck = route.truck
    for name in dict.fromkeys(stop.place.id for stop in route.stops):
        if reason := access.no_truck.get(name):
            fault = phrase('Truck {truck} stops at "{id}", which no road reaches.', truck=truck, id=name)
            yield BrokenRule("road", name, sentences([fault, reason, STRAIGHT_DRIVE]))
    for before, stop in pairwise(route.stops):
        origin, target = before.place.id, stop.place.id
        if stop.blocked and origin not in access.no_truck and target not in access.no_truck:
            fault = phrase(
                'No road takes truck {truck} from "{origin}" to "{target}".', truck=truck, origin=origin, target=target
            )
            yield BrokenRule("road", target, sentences([fault, STRAIGHT_DRIVE]))


def _in_zones(travel: Travel, access: Access, sortie: SortieResult) -> Iterator[BrokenRule]:
    name, launch, landing = sortie.id, sortie.legs[0].origin.id, sortie.legs[-1].target.id
    faults = []
    if launch in access.no_drone:
        faults.append((launch, phrase('Sortie "{name}" launches at "{id}".', name=name, id=launch)))
    for at in (customer.id for customer in sortie.customers if customer.id in access.no_drone):
        faults.append((at, phrase('Sortie "{name}" serves "{id}".', name=name, id=at)))
    if landing in access.no_drone:
        faults.append((landing, phrase('Sortie "{name}" lands at "{id}".', name=name, id=landing)))
    for at, fault in faults:
        yield BrokenRule("no_fly", name, sentences([fault, access.no_drone[at], STRAIGHT_FLIGHT]))
    for leg in sortie.legs:
        origin, target = leg.origin.id, leg.target.id
        if leg.blocked and origin not in access.no_drone and target not in access.no_drone:
            fault = phrase(
                'Sortie "{name}" has no way round the no-fly zones from "{origin}" to "{target}".',
                name=name,
                origin=origin,
                target=target,
            )
            yield BrokenRule("no_fly", name, sentences([fault, *_in_the_way(travel, leg), STRAIGHT_FLIGHT]))


def _in_the_way(travel: Travel, leg: FlightLeg) -> list[str]:
    reasons = travel.why_no_drone(np.linspace(leg.origin.point, leg.target.point, PROBES))
    if not reasons:
        return []
    middle = sorted(reasons)[len(reasons) // 2]  # the first would be in the margin
    return [phrase("A point on the straight line shows why: {reason}", reason=reasons[middle])]
