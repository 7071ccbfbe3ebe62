"""When the old rest no longer keeps the rules, other work makes way for the drones that are in the air."""

from collections.abc import Mapping
from dataclasses import replace

from tdr.model import Plan, Route, Stop
from tdr.replan.day import Day

# Each frees more of a truck's customers than the one before, for the search to put back.
AS_IT_WAS, UNTIL_ALL_ARE_BACK, WHOLE_DAY, MEETING_POINTS_TOO = range(4)


def loosened(day: Day, levels: Mapping[int, int]) -> Plan:
    """Frees customers from the old rest, as many as each route's level says. `levels` is by the route's index."""
    rest, freed = day.old_rest, set[str]()
    routes = list(rest.routes)
    for truck, level in levels.items():
        if level == AS_IT_WAS:
            continue
        stops = routes[truck].stops
        meetings = [at for at, stop in enumerate(stops) if any(each.sortie in day.launched for each in stop.actions)]
        for at, stop in enumerate(stops[: max(meetings, default=0) + 1] if level == UNTIL_ALL_ARE_BACK else stops):
            freed.update(name for action in stop.actions for name in rest.customers_of(stop, action))
            if level != MEETING_POINTS_TOO and (at == 0 or at in meetings):
                freed.discard(stop.at)
        routes[truck] = drones_first(day, routes[truck])
    return day.rest_without(replace(rest, routes=tuple(routes)), freed)


def drones_first(day: Day, route: Route) -> Route:
    return replace(route, stops=tuple(_drones_first(day, stop) for stop in route.stops))


def _drones_first(day: Day, stop: Stop) -> Stop:
    """Puts the recovery of drones in the air before other work: first those that have arrived, longest up first."""
    aloft = [action for action in stop.actions if action.sortie in day.launched]
    arrived = [action for action in aloft if day.launched[str(action.sortie)].back_min <= day.changes.at_min]
    arrived.sort(key=lambda action: day.launched[str(action.sortie)].leave_min)
    first = [*arrived, *(action for action in aloft if action not in arrived)]
    return replace(stop, actions=(*first, *(action for action in stop.actions if action not in aloft)))


def recoveries_at_best(day: Day) -> dict[str, float]:
    """When each sortie's recovery starts if the trucks do nothing else first."""
    rush = day.evaluated(loosened(day, dict.fromkeys(range(len(day.trucks)), MEETING_POINTS_TOO)))
    return {sortie.id: sortie.timeline[-1].start_min for sortie in rush.sorties}
