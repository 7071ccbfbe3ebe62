"""A day at the time of a replan. A *rest* is a plan of only what has not started, with a route for each truck."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tdr.edits.removal import served_in, without
from tdr.evaluate import Result, SortieResult, evaluate
from tdr.model import Place, Plan, Revision, Route, Stop
from tdr.model.plan import NOISE_MIN
from tdr.problem import Problem
from tdr.replan.progress import Progress, progress_of, stays_home
from tdr.replan.records import Changes
from tdr.travel import points_of

UNEXPLAINED = "?"  # reasons.py words it, for the one plan that is taken


@dataclass(frozen=True)
class Day:
    before: Result
    changes: Changes

    @cached_property
    def trucks(self) -> Sequence[Progress]:
        now_min, late_min = self.changes.at_min, self.changes.late_min
        return [progress_of(self.before, each, now_min, late_min.get(each.truck, 0.0)) for each in self.before.routes]

    @cached_property
    def launched(self) -> Mapping[str, SortieResult]:
        since_min = self.changes.at_min - NOISE_MIN
        return {sortie.id: sortie for sortie in self.before.sorties if sortie.timeline[0].start_min < since_min}

    @cached_property
    def owners(self) -> Mapping[str, int]:
        """For each customer of the old plan: its truck, from 0."""
        return {
            place.id: route.truck - 1
            for route in self.before.routes
            for place in (*(stop.place for stop in route.stops), *(c for each in route.sorties for c in each.customers))
            if place.type == "customer"
        }

    @cached_property
    def carriers(self) -> Mapping[str, int]:
        """The same, for each delivery that has left the depot."""
        places = self.before.problem.places.by_id
        return {name: at for name, at in self.owners.items() if self.trucks[at].departed and places[name].delivery_kg}

    @cached_property
    def revision(self) -> Revision:
        # A plan that an earlier release replanned does not say how often.
        last = self.before.plan.revision or Revision(1 + (self.before.plan.method == "replan"), 0.0)
        back = {place.id for place in self.changes.add}
        cancelled = (name for name in dict.fromkeys([*last.cancelled, *self.changes.cancel]) if name not in back)
        return Revision(last.version + 1, max(self.changes.at_min, 0.0), tuple(cancelled))

    @cached_property
    def doors(self) -> Mapping[str, Place]:
        """Sites that stand in for places of the table, where a truck must stop with nobody to serve."""
        places = self.before.problem.places
        taken = {place.id for place in (*self.before.plan.sites, *self.changes.add)}
        names = (name for name in places.unused_ids("W") if name not in taken)
        stops = [truck.rest.stops[0].at for truck in self.trucks if truck.departed]
        stops += [sortie.legs[-1].target.id for sortie in self.launched.values()]
        listed = [places.by_id[name] for name in dict.fromkeys(stops) if name in places.by_id]
        return {place.id: Place(next(names), "site", place.x, place.y) for place in listed if place.type != "site"}

    def problem_for(self, rest: Plan) -> Problem:
        """Where drones may use only the table's places, a door at which one lands joins the table."""
        problem, cancelled = self.before.problem, set(self.changes.cancel)
        used = {stop.at for route in rest.routes for stop in route.stops}
        listed = problem.settings.rules.drone_stops != "anywhere"
        rows = [place for place in problem.places.rows if place.id not in cancelled]
        doors = [door for door in self.doors.values() if listed and door.id in used]
        rows += [*self.changes.add, *doors]
        emptied = all(place.type != "customer" for place in rows)
        return replace(problem, places=replace(problem.places, rows=tuple(rows), may_be_empty=emptied))

    @cached_property
    def old_rest(self) -> Plan:
        """Without the cancelled customers."""
        plan = self.before.plan
        rest = replace(
            plan, routes=tuple(truck.rest for truck in self.trucks), sites=(*plan.sites, *self.doors.values())
        )
        return self.rest_without(rest, set(self.changes.cancel))

    def rest_without(self, rest: Plan, ids: Collection[str]) -> Plan:
        """A truck still stops at the door of one that it is at or driving to, or where a drone in the air lands."""

        def at_the_door(stop: Stop, first: bool) -> Stop:
            if stop.at in ids and (first or any(action.sortie in self.launched for action in stop.actions)):
                work = tuple(action for action in stop.actions if action.do != "serve")
                return replace(stop, at=self.doors[stop.at].id, actions=work)
            return stop

        routes = [
            replace(route, stops=tuple(at_the_door(stop, at == 0) for at, stop in enumerate(route.stops)))
            for route in rest.routes
        ]
        left = without(replace(rest, routes=tuple(routes)), ids)
        return replace(left, routes=tuple(map(_without_idle_stops, left.routes)))

    def joined(self, rest: Plan) -> Plan:
        """The past and a rest. It keeps routes that have no work, so that trucks keep their numbers."""
        problem = self.problem_for(rest)
        places = {site.id: site for site in rest.sites} | dict(problem.places.by_id)
        routes = [self._route(problem, places, truck, route) for truck, route in enumerate(rest.routes)]
        visited = {stop.at for route in routes for stop in route.stops} - problem.places.by_id.keys()
        return Plan(tuple(routes), rest.sorties, tuple(site for site in rest.sites if site.id in visited))

    def judged(self, rest: Plan) -> Result:
        problem, plan = self.problem_for(rest), self.joined(rest)
        served, routes = served_in(plan), list(plan.routes)
        for name, truck in self.owners.items():
            if name not in served:
                kg = self.before.problem.places.by_id[name].delivery_kg if name in self.carriers else 0.0
                route = routes[truck]
                dropped_kg = {**route.dropped_kg, name: route.dropped_kg.get(name, 0.0) + kg}
                routes[truck] = replace(route, cancelled_kg=round(route.cancelled_kg + kg, 9), dropped_kg=dropped_kg)
        unserved = {each.id: UNEXPLAINED for each in problem.places.customers if each.id not in served}
        plan = replace(plan, routes=self._in_use(routes), unserved=unserved, method="replan", revision=self.revision)
        return evaluate(problem, plan)

    def _in_use(self, routes: list[Route]) -> tuple[Route, ...]:
        """A truck that has left, is late or has a grounded drone keeps its number. The others can stand in for each
        other, so the last one takes the place of one that is no longer needed."""

        def is_like_any(truck: int) -> bool:
            departed = truck < len(self.trucks) and self.trucks[truck].departed
            return not (departed or routes[truck].grounded_min or self.changes.late_min.get(truck + 1))

        def is_idle(truck: int) -> bool:
            return stays_home(routes[truck]) and not (truck < len(self.trucks) and self.trucks[truck].departed)

        numbers = list(range(len(routes)))
        while numbers:
            last = numbers[-1]
            free = next((at for at in numbers if is_idle(at) and is_like_any(at)), None)
            if is_idle(last) and not routes[last].grounded_min:
                numbers.pop()
            elif free is not None and is_like_any(last):
                numbers.pop()
                numbers[numbers.index(free)] = last
            else:
                break
        return tuple(routes[at] for at in numbers)

    def _route(self, problem: Problem, places: Mapping[str, Place], truck: int, rest: Route) -> Route:
        first, *later = rest.stops
        if truck >= len(self.trucks):
            return Route((_held(first, self.changes.at_min), *later))
        now = self.trucks[truck]
        grounded = [*now.rest.grounded, *((self.revision.at_min, each) for each in self.changes.grounded_on(truck + 1))]
        times, drones = tuple(time for time, _ in grounded), tuple(drone for _, drone in grounded)
        route = replace(now.rest, grounded_min=times, grounded_drones=drones if any(drones) else ())
        delayed = now.ready_min > now.usual_min + NOISE_MIN
        if not now.departed:
            return replace(route, stops=(_held(first, now.ready_min) if delayed else first, *later))
        here, work = replace(now.past[-1], at=first.at), first.actions
        stood_idle = now.usual_min < self.changes.at_min  # so it must not have left yet
        if delayed and (now.driving or (now.past[1:] and later and not here.actions and not work)):
            here = _held(here, now.ready_min)
        elif delayed and work:
            work = (replace(work[0], not_before_min=max(work[0].not_before_min or 0.0, now.ready_min)), *work[1:])
        elif delayed and later and stood_idle and self._has_a_stop_to_spare(now, later):
            door = self.doors.get(now.past[-1].at)
            later.insert(0, Stop(door.id if door else first.at, (), now.ready_min))
        elif delayed and later:
            ends = points_of([places[first.at], places[later[0].at]])
            later[0] = _held(later[0], now.ready_min + float(problem.travel.drive(ends[:1], ends[1:])[1][0]))
        return replace(route, stops=(*now.past[:-1], replace(here, actions=here.actions + work), *later))

    def _has_a_stop_to_spare(self, now: Progress, later: Sequence[Stop]) -> bool:
        """Within the span of each drone that is in the air."""
        return all(
            at - self.launched[str(action.sortie)].launch_stop < self.before.problem.settings.rules.max_span
            for at, stop in enumerate(later, len(now.past))
            for action in stop.actions
            if action.sortie in self.launched
        )


def _held(stop: Stop, until_min: float) -> Stop:
    return replace(stop, not_before_min=max(stop.not_before_min or 0.0, until_min)) if until_min > 0 else stop


def _without_idle_stops(route: Route) -> Route:
    ends = 0, len(route.stops) - 1
    return replace(route, stops=tuple(stop for at, stop in enumerate(route.stops) if stop.actions or at in ends))
