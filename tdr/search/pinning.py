"""A planner's pins as the kernels' tables, and a start that keeps both them and the rules."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from tdr.edits.removal import carried_over, served_in, tidied, without
from tdr.evaluate import evaluate
from tdr.language import phrase
from tdr.model import InputError, Pins, Plan
from tdr.problem import Problem
from tdr.search.coding import links_of
from tdr.search.instance import Instance
from tdr.search.kernels.layout import NONE
from tdr.search.walker import Walker


def pinned_start(instance: Instance, start: Plan, pins: Pins) -> tuple[Instance, Plan]:
    """Raises InputError if what is pinned breaks a rule by itself. A pin on a customer that nobody serves is void."""
    problem, customers = instance.problem, len(instance.customers)
    start = carried_over(start, problem.places)
    held = pins.ids & served_in(start)
    place_of = {place.id: at for at, place in enumerate(instance.named)}
    places = instance.places.copy()
    places["pinned"][[place_of[name] for name in held]] = 1
    visits = Counter(stop.at for route in start.routes for stop in route.stops)
    flights = {sortie.id: sortie.customers for sortie in start.sorties}
    for route in start.routes:
        for number, stop in enumerate(route.stops):
            place = place_of.get(stop.at, NONE) if number else customers  # the depot is two places
            if stop.at in pins.stops and visits[stop.at] == 1 and place != NONE:
                places["turn"][place] = number
            landed = (name for each in stop.actions if each.do == "recover" for name in flights[str(each.sortie)])
            places["lands_at"][[place_of[name] for name in landed if name in pins.landings]] = place
    instance = replace(instance, places=places)
    walker = Walker(instance)
    for plan in _ever_looser(problem, start, held):
        walker.load(links_of(walker, plan), seed=0)
        if (walker.truck_of_customers()[places["pinned"][:customers] == 1] != NONE).all():
            return instance, plan
    causes = [rule.message for rule in evaluate(problem, plan).broken if rule.rule != "coverage"]
    raise InputError(phrase("What is pinned breaks a rule even by itself. Change it, or unpin it."), *causes)


def _ever_looser(problem: Problem, plan: Plan, held: frozenset[str]) -> Iterator[Plan]:
    """Loading drops whatever breaks a rule, pinned or not. So the others must make way first."""
    while True:
        yield plan
        result = evaluate(problem, plan)
        troubled = {rule.where for rule in result.broken}
        free = (
            [place for place in sortie.customers if place.id not in held]
            for sortie in result.sorties
            if sortie.id in troubled
        )
        heaviest = {max(each, key=lambda place: place.delivery_kg + place.pickup_kg).id for each in free if each}
        if not heaviest:
            break
        plan = tidied(without(plan, heaviest))
    plan = without(plan, {name for sortie in plan.sorties for name in sortie.customers} - held)
    hosts = {stop.at for route in plan.routes for stop in route.stops if any(each.sortie for each in stop.actions)}
    yield tidied(without(plan, served_in(plan) - held - hosts))
