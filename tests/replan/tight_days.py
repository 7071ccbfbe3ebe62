"""Seeded days on which the trucks are nearly full, and a brute-force answer to whether a legal replan exists."""

import math
import random
from dataclasses import replace
from itertools import chain, combinations, permutations

from tdr import evaluate, solve
from tdr.model import Action, Place, Places, Stop
from tdr.problem import Problem
from tdr.replan import Changes
from tdr.replan.day import Day

CHOICES = {
    "truck.count": [1, 1, 2],
    "truck.shift_h": [math.inf, math.inf, math.inf, 2.5],
    "drone.count": [0, 1, 2, 3],
    "drone.dispatch_cost": [0, 1],
    "drone.launch_min": [1, 3],
    "drone.payload_kg": [4, 12],
    "drone.endurance_min": [20, 40, 90],
    "rules.hover": [True, False, False],
    "rules.max_span": [math.inf, 1, 2],
    "rules.same_stop": [True, True, False],
    "rules.drone_stops": ["anywhere", "listed"],
}


def tight_day(rng):
    """Planned with room to spare. The capacity is then cut to little more than that plan needs."""
    rows = [Place("D", "depot", 4, 4)]
    for number in range(rng.randint(3, 7)):
        opens = rng.randint(480, 550) if rng.random() < 0.6 else None
        loads = rng.choice([0, 2, 3.5, 8, 12]), rng.choice([0, 0, 2, 3.5, 12])
        window = {"earliest_min": opens, "latest_min": opens and opens + rng.choice([5, 15, 60, 180])}
        rows.append(Place(f"C{number}", "customer", rng.uniform(0, 8), rng.uniform(0, 8), *loads, **window))
    settings = {key: rng.choice(values) for key, values in CHOICES.items()}
    result = solve(Problem(Places(tuple(rows))).changed(settings), iterations=200, threads=1)
    most_kg = max((route.peak_load_kg for route in result.routes), default=0) + rng.choice([0.1, 0.1, 1, 3])
    return evaluate(result.problem.changed({"truck.capacity_kg": most_kg}), result.plan)


def mishap(result, rng, name):
    last = result.plan.revision
    since_min = last.at_min if last else min((route.begin_min for route in result.routes), default=0)
    now_min = since_min + 0.7 * rng.random() * max(60 * result.time_h - since_min, 1)
    begun = {
        span.at
        for route in result.routes
        for span in route.timeline
        if span.activity == "serve" and span.start_min < now_min
    }
    begun |= {place.id for each in result.sorties if each.timeline[0].start_min < now_min for place in each.customers}
    out = [route.truck for route in result.routes if route.end_min > now_min]
    drones = range(1, result.problem.settings.drone.count + 1)
    working = [(truck, n) for truck in out for n in drones if n not in result.plan.routes[truck - 1].grounded_drones]
    return Changes(
        now_min,
        tuple(place.id for place in result.problem.places.customers if place.id not in begun and rng.random() < 0.2),
        (Place(name, "customer", rng.uniform(0, 8), rng.uniform(0, 8), pickup_kg=3),) * (rng.random() < 0.3),
        {truck: rng.choice([5, 15, 30, 60]) for truck in out if rng.random() < 0.6},
        ground_drones=tuple(drone for drone in working if rng.random() < 0.15),
    )


def replans(seed, replan):
    """Two in turn, unless the first breaks a rule."""
    rng = random.Random(seed)
    result = tight_day(rng)
    for turn in range(2):
        made = replan(result, mishap(result, rng, f"N{turn}"), iterations=200, threads=1)
        yield made
        if not (result := made.after).legal:
            return


def could_be_legal(before, changes, truck):
    """Tries each order of the truck's meetings with its drones and of any of its deliveries, with no other work."""
    day, at = Day(before, changes), truck - 1
    begun = {place.id for sortie in day.launched.values() for place in sortie.customers}
    begun |= {stop.at for each in day.trucks for stop in each.past if any(a.do == "serve" for a in stop.actions)}
    bare = day.rest_without(day.old_rest, day.owners.keys() - begun)
    first, *later = bare.routes[at].stops
    meetings = [(stop.at, action) for stop in (first, *later[:-1]) for action in stop.actions]
    aboard = [name for name, owner in day.carriers.items() if owner == at and name not in (*begun, *changes.cancel)]
    for chosen in chain.from_iterable(combinations(aboard, count) for count in range(len(aboard) + 1)):
        reopened = {door.id: name for name, door in day.stand_ins.items() if name in chosen}
        for order in permutations([*meetings, *((name, Action("serve")) for name in chosen)]):
            stops = [Stop(reopened.get(first.at, first.at))]
            for place, action in order:
                place = reopened.get(place, place)
                stops.append(Stop(place, (*(stops.pop().actions if stops[-1].at == place else ()), action)))
            route = replace(bare.routes[at], stops=(*stops, *later[-1:]))
            tried = day.evaluated(replace(bare, routes=(*bare.routes[:at], route, *bare.routes[truck:])))
            if all(rule.truck not in (None, truck) for rule in tried.broken):
                return True
    return False
