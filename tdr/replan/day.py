"""A day at the time of a replan. A *rest* is a plan of only what has not started, with a route for each truck."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from tdr.edits.removal import served_in, without
from tdr.evaluate import Result, SortieResult, evaluate
from tdr.language import phrase
from tdr.model import Place, Plan, Route, Stop, format_clock
from tdr.problem import Problem
from tdr.replan.progress import NOISE_MIN, Progress, progress_of
from tdr.replan.records import Changes
from tdr.search.unserved import why_unserved
from tdr.travel import points_of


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
    def carriers(self) -> Mapping[str, int]:
        """For each delivery that has left the depot: its truck, from 0."""
        return {
            place.id: route.truck - 1
            for route in self.before.routes
            if self.trucks[route.truck - 1].departed
            for place in (*(stop.place for stop in route.stops), *(c for each in route.sorties for c in each.customers))
            if place.type == "customer" and place.delivery_kg
        }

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
        return replace(problem, places=replace(problem.places, rows=(*rows, *self.changes.add, *doors)))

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
        for name in (self.carriers.keys() - served) - self.before.plan.unserved.keys():
            route, kg = routes[self.carriers[name]], self.before.problem.places.by_id[name].delivery_kg
            routes[self.carriers[name]] = replace(route, cancelled_kg=round(route.cancelled_kg + kg, 9))
        unserved = {each.id: self._why(problem, each) for each in problem.places.customers if each.id not in served}
        return evaluate(problem, replace(plan, routes=self._in_use(routes), unserved=unserved, method="replan"))

    def _in_use(self, routes: list[Route]) -> tuple[Route, ...]:
        """The last truck that has not left takes the number of one that is no longer needed."""

        def waits(truck: int) -> bool:
            return truck >= len(self.trucks) or not self.trucks[truck].departed

        idle = [at for at, route in enumerate(routes) if waits(at) and not any(each.actions for each in route.stops)]
        numbers = [at for at in range(len(routes)) if at not in idle]
        for free in idle:
            if numbers and free < len(numbers) and waits(numbers[-1]):
                numbers.insert(free, numbers.pop())
        return tuple(routes[at] for at in numbers)

    def _route(self, problem: Problem, places: Mapping[str, Place], truck: int, rest: Route) -> Route:
        first, *later = rest.stops
        if truck >= len(self.trucks):
            return Route((_held(first, self.changes.at_min), *later))
        now = self.trucks[truck]
        grounded = (*now.rest.grounded_min, *[max(self.changes.at_min, 0.0)] * self.changes.ground.count(truck + 1))
        delayed = now.ready_min > now.usual_min + NOISE_MIN
        if not now.departed:
            return Route((_held(first, now.ready_min) if delayed else first, *later), now.rest.cancelled_kg, grounded)
        here, work = replace(now.past[-1], at=first.at), first.actions
        if delayed and now.driving:
            here = _held(here, now.ready_min)
        elif delayed and work:
            work = (replace(work[0], not_before_min=max(work[0].not_before_min or 0.0, now.ready_min)), *work[1:])
        elif (
            delayed and later and now.usual_min < self.changes.at_min
        ):  # it has stood here idle, and must not have left
            door = self.doors.get(now.past[-1].at)
            later.insert(0, Stop(door.id if door else first.at, (), now.ready_min))
        elif delayed and later:
            ends = points_of([places[first.at], places[later[0].at]])
            later[0] = _held(later[0], now.ready_min + float(problem.travel.drive(ends[:1], ends[1:])[1][0]))
        stops = (*now.past[:-1], replace(here, actions=here.actions + work), *later)
        return Route(stops, now.rest.cancelled_kg, grounded)

    def _why(self, problem: Problem, customer: Place) -> str:
        if customer.id in self.before.plan.unserved:
            return self.before.plan.unserved[customer.id]
        all_gone = sum(truck.departed for truck in self.trucks) >= problem.settings.truck.count
        if customer.delivery_kg and customer.id not in self.carriers and all_gone:
            return phrase("Its parcel is at the depot, and every truck has left.")
        if customer.latest_min is not None:
            closes = format_clock(customer.latest_min)
            return phrase("Its window closes at {time}, and no way was found to be there by then.", time=closes)
        if all_gone and all(len(truck.rest.stops) == 1 for truck in self.trucks):
            return phrase("Every truck is on its way back to the depot, or has finished.")
        aloft = any(sortie.timeline[-1].start_min >= self.changes.at_min for sortie in self.launched.values())
        limit = phrase("meeting the drones that are in the air") if aloft else phrase("what is left of the day")
        return why_unserved(problem, customer, limit)


def _held(stop: Stop, until_min: float) -> Stop:
    return replace(stop, not_before_min=max(stop.not_before_min or 0.0, until_min)) if until_min > 0 else stop


def _without_idle_stops(route: Route) -> Route:
    ends = 0, len(route.stops) - 1
    return replace(route, stops=tuple(stop for at, stop in enumerate(route.stops) if stop.actions or at in ends))
