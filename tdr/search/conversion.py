"""Converts between a plan and the kernels' linked nodes."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any, assert_never

import numpy as np
from numpy.typing import NDArray

from tdr.model import Action, Place, Plan, Route, Sortie, Stop
from tdr.model.plan import ActionKind
from tdr.search.annealer import Annealer, Solution
from tdr.search.kernels.layout import END, LAUNCH, NONE, RECOVER, SERVE, START

ACTION_OF: dict[int, ActionKind] = {SERVE: "serve", LAUNCH: "launch", RECOVER: "recover"}


def plan_of(annealer: Annealer, found: Solution, idle_trucks: bool = False) -> Plan:
    """Turns a solution into a plan, which lists no unserved customers yet. It reloads the annealer, to time it."""
    annealer.load(found.links, seed=0)
    instance = annealer.instance
    nodes = annealer.tables.nodes.view(np.recarray)
    follows: list[int] = nodes.next.tolist()
    known = {place.id for place in instance.named}
    site_ids = (name for name in instance.problem.places.unused_ids("P") if name not in known)
    sites: dict[int, Place] = {}
    sorties: dict[int, Sortie] = {}

    def name_of(place: int) -> str:
        if place < len(instance.problem.places.rows) + 1:
            return instance.named[place].id
        if place not in sites:
            given = place < len(instance.named)  # by the plan to start from: pins go by its name
            name = instance.named[place].id if given else next(site_ids)
            sites[place] = Place(name, "site", *instance.points[place].tolist())
        return sites[place].id

    def action_of(node: Any, not_before_min: float | None) -> Action:
        if node.kind == LAUNCH:
            customers = tuple(instance.customers[at].id for at in _chain(follows, int(node.cargo)))
            sorties[node.sortie] = Sortie(f"S{len(sorties) + 1}", customers)
        name = None if node.sortie == NONE else sorties[node.sortie].id
        return Action(ACTION_OF[node.kind], name, not_before_min if node.kind == LAUNCH else None)

    routes = []
    for number, truck in enumerate(annealer.tables.trucks.view(np.recarray)):
        if not (truck.used or idle_trucks):
            continue
        events = nodes[list(_chain(follows, len(instance.customers) + 2 * number))]
        begin_min = max(events.head_min[0], truck.end_min - truck.route_min)
        starts_min = np.maximum(events.head_min, begin_min + events.lead_min)
        free_min = np.concatenate([[begin_min], (starts_min + events.work_min + events.next_leg)[:-1]])
        holds = [
            float(start) if start > free + 1e-9 else None for start, free in zip(starts_min, free_min, strict=True)
        ]
        stops = [
            Stop(name_of(place), tuple(action_of(*pair) for pair in run if pair[0].kind not in (START, END)))
            for place, run in groupby(zip(events, holds, strict=True), key=lambda pair: int(pair[0].place))
        ]
        if begin_min > events.head_min[0] + 1e-9:
            stops[0] = Stop(stops[0].at, stops[0].actions, float(begin_min))
        routes.append(Route(tuple(stops)))
    return Plan(tuple(routes), tuple(sorties.values()), tuple(sites.values()))


def _chain(follows: list[int], at: int) -> Iterator[int]:
    while at != NONE:
        yield at
        at = follows[at]


def links_of(annealer: Annealer, plan: Plan) -> NDArray[np.void]:
    """Links as much of any plan as has a meaning in this problem. Loading it then drops what breaks a rule."""
    instance, links = annealer.instance, annealer.empty_links()
    customers = len(instance.customers)
    place_of = {place.id: at for at, place in reversed(list(enumerate(instance.named)))}
    flights = {sortie.id: sortie.customers for sortie in plan.sorties}
    placed: set[int] = set()
    launch = instance.count("first_launch")

    def claim(name: str, way: str) -> bool:
        at = place_of.get(name, customers)
        if at >= customers or at in placed or not instance.places[at][way]:
            return False
        placed.add(at)
        return True

    for number, route in enumerate(plan.routes[: instance.count("trucks")]):
        events: list[tuple[int, int]] = []  # node, place
        away: dict[str | None, tuple[int, int]] = {}  # by sortie: its position in `events`, and its place
        for index, stop in enumerate(route.stops):
            place = place_of.get(stop.at, NONE)
            if place == customers and index:
                place = customers + 1 if index == len(route.stops) - 1 else NONE
            served = stop.serves and claim(stop.at, "may_ride")
            if place == NONE or (place < customers and not served):
                continue
            for action in stop.actions:
                match action.do:
                    case "serve":
                        if served:
                            events.append((place, place))
                        served = False
                    case "launch":
                        away[action.sortie] = len(events), place
                        events.append((NONE, place))
                    case "recover":
                        names = flights.get(str(action.sortie), ()) if action.sortie in away else ()
                        if flown := [place_of[name] for name in names if claim(name, "may_fly")]:
                            position, origin = away.pop(action.sortie)
                            links["cargo"][launch], links["next"][flown[:-1]] = flown[0], flown[1:]
                            events[position] = launch, origin
                            events.append((launch + 1, place))
                            launch += 2
                    case _:
                        assert_never(action.do)
        after = customers + 2 * number
        end = after + 1
        for node, place in events:
            if node != NONE:
                links["next"][after], links["place"][node], after = node, place, node
        links["next"][after] = end
    return links
