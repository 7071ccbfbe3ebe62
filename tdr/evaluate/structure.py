"""The `structure` rule: a plan has the right shape, and its ids exist."""

from collections import Counter
from collections.abc import Iterator, Mapping

from tdr.evaluate.records import BrokenRule
from tdr.language import phrase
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
            yield _fault(name, phrase('"{name}" is defined {times} times.', name=name, times=times))
    stops = [stop for route in plan.routes for stop in route.stops]
    named = [
        *(stop.at for stop in stops),
        *(name for sortie in plan.sorties for name in sortie.customers),
        *plan.unserved,
    ]
    for name in dict.fromkeys(named):
        if name not in places:
            yield _fault(name, phrase('The plan names "{name}", which is not in the table.', name=name))
    for stop in stops:
        for action in stop.actions:
            if action.do not in ("serve", "launch", "recover"):
                yield _fault(
                    stop.at, phrase('The stop at "{at}" has the unknown action "{do}".', at=stop.at, do=action.do)
                )
            elif action.do != "serve" and action.sortie not in sorties:
                yield _fault(
                    stop.at,
                    phrase(
                        'The stop at "{at}" names sortie "{sortie}", which is not defined.',
                        at=stop.at,
                        sortie=action.sortie,
                    ),
                )
    for truck, route in enumerate(plan.routes, 1):
        if not route.stops:
            yield _fault(f"truck {truck}", phrase("Truck {truck} has a route without stops.", truck=truck))


def misshapen(plan: Plan, places: Mapping[str, Place]) -> Iterator[BrokenRule]:
    """The faults of shape that still leave a plan that can be timed."""
    launches: Counter[str | None] = Counter()
    for truck, route in enumerate(plan.routes, 1):
        depots = [index for index, stop in enumerate(route.stops) if places[stop.at].type == "depot"]
        if depots != [0, len(route.stops) - 1]:
            yield _fault(
                f"truck {truck}",
                phrase("The depot must be truck {truck}'s first and last stop, and no other.", truck=truck),
            )
        away = set()
        for stop in route.stops:
            serves = any(action.do == "serve" for action in stop.actions)
            if places[stop.at].type == "customer" and not serves:
                yield _fault(
                    stop.at,
                    phrase('Truck {truck} stops at customer "{at}" without serving it.', truck=truck, at=stop.at),
                )
            if places[stop.at].type != "customer" and serves:
                yield _fault(
                    stop.at, phrase('Truck {truck} serves "{at}", which is no customer.', truck=truck, at=stop.at)
                )
            for action in stop.actions:
                name = str(action.sortie)
                if action.do == "launch":
                    launches[name] += 1
                    away.add(name)
                elif action.do == "recover":
                    if name not in away:
                        yield _fault(
                            name,
                            phrase(
                                'Truck {truck} recovers sortie "{name}", which it does not have in the air.',
                                truck=truck,
                                name=name,
                            ),
                        )
                    away.discard(name)
        for name in sorted(away):
            yield _fault(name, phrase('Truck {truck} never recovers sortie "{name}".', truck=truck, name=name))
    for sortie in plan.sorties:
        if launches[sortie.id] != 1:
            yield _fault(
                sortie.id,
                phrase(
                    'Sortie "{sortie}" is launched {times} times, not once.',
                    sortie=sortie.id,
                    times=launches[sortie.id],
                ),
            )
        for name in sortie.customers:
            if places[name].type != "customer":
                yield _fault(
                    name,
                    phrase('Sortie "{sortie}" serves "{name}", which is no customer.', sortie=sortie.id, name=name),
                )
    for name in plan.unserved:
        if places[name].type != "customer":
            yield _fault(name, phrase('"{name}" is listed as unserved, but is no customer.', name=name))
