"""The changes that cannot be made, each with the reason."""

import math
from collections.abc import Iterator

from tdr.evaluate import Result
from tdr.language import phrase
from tdr.model.plan import NOISE_MIN
from tdr.replan.progress import stays_home
from tdr.replan.records import Changes

LONGEST_DELAY_MIN = 1440


def refusals(before: Result, changes: Changes) -> Iterator[str]:
    if faults := [rule.message for rule in before.broken if rule.rule in ("structure", "coverage")]:
        yield phrase("The plan does not fit its table, so it cannot be replanned.")
        yield from faults
        return
    if not math.isfinite(changes.at_min):
        yield phrase("The time of the replan is not a number.")
        return
    clock = before.problem.clock
    if (last := before.plan.revision) and last.follows(changes.at_min):
        yield phrase(
            "The day was last replanned at {time}. Give that time or a later one, or go back a version.",
            time=clock(last.at_min),
        )
        return
    since_min, places = changes.at_min - NOISE_MIN, before.problem.places
    aloft = {
        place.id: sortie
        for sortie in before.sorties
        if sortie.timeline[0].start_min < since_min
        for place in sortie.customers
    }
    for name in dict.fromkeys(changes.cancel):
        if name not in places.by_id or places.by_id[name].type != "customer":
            yield phrase('"{id}" cannot be cancelled: the table has no such customer.', id=name)
        elif (span := before.services.get(name)) and not span.by.drone and span.start_min < since_min:
            yield phrase(
                '"{id}" cannot be cancelled: the truck served it at {time}.', id=name, time=clock(span.start_min)
            )
        elif sortie := aloft.get(name):
            yield phrase(
                '"{id}" cannot be cancelled: its sortie {sortie} was launched at {time}.',
                id=name,
                sortie=sortie.id,
                time=clock(sortie.timeline[0].start_min),
            )
    taken = {*places.by_id, *(site.id for site in before.plan.sites)}
    for place in changes.add:
        if place.id in taken:
            yield phrase('The new order "{id}" has an id that is in use. Give it another.', id=place.id)
        elif place.type != "customer":
            yield phrase('"{id}" is no customer. Only customers can be added.', id=place.id)
        taken.add(place.id)

    for truck in changes.trucks:
        if all(route.truck != truck for route in before.routes):
            yield phrase("There is no truck {truck}: the plan uses {count}.", truck=truck, count=len(before.routes))
            continue
        route, late_min = before.route(truck), changes.late_min.get(truck, 0.0)
        if route.end_min < since_min and not stays_home(before.plan.route(truck)):
            yield phrase("Truck {truck} finished at {time}.", truck=truck, time=clock(route.end_min))
        if not 0 <= late_min <= LONGEST_DELAY_MIN:
            yield phrase("A delay is from 0 to {most:,} min, and not {late:g}.", most=LONGEST_DELAY_MIN, late=late_min)
        yield from _groundings(before, truck, changes.grounded_on(truck))


def _groundings(before: Result, truck: int, drones: list[int | None]) -> Iterator[str]:
    route, count = before.plan.route(truck), before.route(truck).vehicle.type.drone.count
    for drone in drones:
        if drone is not None and not 1 <= drone <= count:
            yield phrase(
                "Truck {truck} has no drone {drone}: it carries {count}.", truck=truck, drone=drone, count=count
            )
            return
        if drone is not None and drone in route.grounded_drones:
            yield phrase("Drone {drone} of truck {truck} is grounded already.", truck=truck, drone=drone)
            return
    if drones and len(drones) > (left := count - len(route.grounded_min)):
        yield phrase("Truck {truck} has no more drones to ground: it has {count}.", truck=truck, count=left)
