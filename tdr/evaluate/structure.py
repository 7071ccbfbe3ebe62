"""The `structure` rule: a plan has the right shape, and its ids exist."""

from collections import Counter
from collections.abc import Iterator, Mapping

from tdr.evaluate.records import BrokenRule
from tdr.model import Place, Plan
from tdr.problem import Problem


def _fault(where: str, message: str) -> BrokenRule:
    return BrokenRule("structure", where, message)


def malformed(problem: Problem, plan: Plan) -> Iterator[BrokenRule]:
    """The faults that make a plan impossible to time."""
    places = Counter([*problem.places.by_id, *(site.id for site in plan.sites)])
    sorties = Counter(sortie.id for sortie in plan.sorties)
    for name, times in (*places.items(), *sorties.items()):
        if times > 1:
            yield _fault(name, f'"{name}" is defined {times} times.')
    stops = [stop for route in plan.routes for stop in route.stops]
    named = [
        *(stop.at for stop in stops),
        *(name for sortie in plan.sorties for name in sortie.customers),
        *plan.unserved,
    ]
    for name in dict.fromkeys(named):
        if name not in places:
            yield _fault(name, f'The plan names "{name}", which is not in the table.')
    for stop in stops:
        for action in stop.actions:
            if action.do not in ("serve", "launch", "recover"):
                yield _fault(stop.at, f'The stop at "{stop.at}" has the unknown action "{action.do}".')
            elif action.do != "serve" and action.sortie not in sorties:
                yield _fault(stop.at, f'The stop at "{stop.at}" names sortie "{action.sortie}", which is not defined.')
    for truck, route in enumerate(plan.routes, 1):
        if not route.stops:
            yield _fault(f"truck {truck}", f"Truck {truck} has a route without stops.")


def misshapen(plan: Plan, places: Mapping[str, Place]) -> Iterator[BrokenRule]:
    """The faults of shape that still leave a plan that can be timed."""
    launches: Counter[str | None] = Counter()
    for truck, route in enumerate(plan.routes, 1):
        depots = [index for index, stop in enumerate(route.stops) if places[stop.at].type == "depot"]
        if depots != [0, len(route.stops) - 1]:
            yield _fault(f"truck {truck}", f"The depot must be truck {truck}'s first and last stop, and no other.")
        away = set()
        for stop in route.stops:
            serves = any(action.do == "serve" for action in stop.actions)
            if places[stop.at].type == "customer" and not serves:
                yield _fault(stop.at, f'Truck {truck} stops at customer "{stop.at}" without serving it.')
            if places[stop.at].type != "customer" and serves:
                yield _fault(stop.at, f'Truck {truck} serves "{stop.at}", which is no customer.')
            for action in stop.actions:
                name = str(action.sortie)
                if action.do == "launch":
                    launches[name] += 1
                    away.add(name)
                elif action.do == "recover":
                    if name not in away:
                        yield _fault(
                            name, f'Truck {truck} recovers sortie "{name}", which it does not have in the air.'
                        )
                    away.discard(name)
        for name in sorted(away):
            yield _fault(name, f'Truck {truck} never recovers sortie "{name}".')
    for sortie in plan.sorties:
        if launches[sortie.id] != 1:
            yield _fault(sortie.id, f'Sortie "{sortie.id}" is launched {launches[sortie.id]} times, not once.')
        for name in sortie.customers:
            if places[name].type != "customer":
                yield _fault(name, f'Sortie "{sortie.id}" serves "{name}", which is no customer.')
    for name in plan.unserved:
        if places[name].type != "customer":
            yield _fault(name, f'"{name}" is listed as unserved, but is no customer.')
