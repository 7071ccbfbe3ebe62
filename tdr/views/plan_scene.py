"""A plan on the map."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from tdr.evaluate import Result, RouteResult, SortieResult, StopResult
from tdr.model import Place, Point
from tdr.views import colours
from tdr.views.scene import Line, Mark, Scene, place_mark
from tdr.views.words import clock, counted


def plan_scene(result: Result) -> Scene:
    problem, colour_of = result.problem, colours.sortie_colours(result)
    marks = {place.id: place_mark(problem, place) for place in (*problem.places.rows, *result.plan.sites)}
    for sortie in result.sorties:
        for span in sortie.timeline:
            if span.activity == "serve":
                told = _told(marks[span.at], f"Sortie {sortie.id}, at {clock(result, span.start_min)}")
                marks[span.at] = replace(told, colour=colour_of[sortie.id], group=sortie.id)
    for route in result.routes:
        for number, stop in enumerate(route.stops):
            marks[stop.place.id] = _stop_mark(result, marks[stop.place.id], number, stop)
    for name, reason in result.plan.unserved.items():
        if name in marks:
            marks[name] = replace(_told(marks[name], f"Unserved. {reason}"), shape="unserved", colour=colours.ALARM)
    # Sorties go on top: one that runs along the truck's wider line then shows inside it.
    lines = [_truck_line(result, route) for route in result.routes]
    lines += [_sortie_line(result, sortie, colour_of[sortie.id]) for sortie in result.sorties]
    return Scene(problem.places.geographic, list(marks.values()), lines)


def path_through(places: Sequence[Place], leg: Callable[[Point, Point], list[Point]]) -> list[Point]:
    """`leg` is the travel layer's `drive_path` or `fly_path`."""
    return [places[0].point, *(point for a, b in pairwise(places) for point in leg(a.point, b.point)[1:])]


def _told(mark: Mark, *lines: str) -> Mark:
    return replace(mark, tip=[*mark.tip, *lines])


def _stop_mark(result: Result, mark: Mark, number: int, stop: StopResult) -> Mark:
    told = _told(mark, *_stop_lines(result, number, stop))
    # A site that is visited again keeps its first number; its tooltip has every visit.
    return told if mark.shape == "depot" else replace(told, colour=colours.TRUCK, label=mark.label or str(number))


def _stop_lines(result: Result, number: int, stop: StopResult) -> Iterator[str]:
    yield f"Stop {number}: arrive {clock(result, stop.arrive_min)}, leave {clock(result, stop.leave_min)}"
    if stop.recovered:
        yield f"Recover {', '.join(stop.recovered)}"
    if stop.launched:
        yield f"Launch {', '.join(stop.launched)}"
    if stop.served and stop.place.id in result.truck_reasons:
        yield f"By truck. {result.truck_reasons[stop.place.id]}"


def _truck_line(result: Result, route: RouteResult) -> Line:
    points = path_through([stop.place for stop in route.stops], result.problem.travel.drive_path)
    times = f"{clock(result, route.begin_min)} to {clock(result, route.end_min)}"
    return Line("truck", points, colours.TRUCK, [f"Truck {route.truck}", f"{route.km:.1f} km, {times}"])


def _sortie_line(result: Result, sortie: SortieResult, colour: str) -> Line:
    places = [sortie.legs[0].origin, *(leg.target for leg in sortie.legs)]
    tip = [
        f"Sortie {sortie.id}, drone {sortie.drone}",
        f"Stop {sortie.launch_stop} at {clock(result, sortie.leave_min)} "
        f"to stop {sortie.recovery_stop} at {clock(result, sortie.back_min)}",
        f"{counted(len(sortie.customers), 'customer', 'customers')}, {sortie.km:.1f} km",
        f"Peak load {sortie.peak_load_kg:.1f} kg, {sortie.battery_share:.0%} of the battery",
    ]
    return Line("sortie", path_through(places, result.problem.travel.fly_path), colour, tip, sortie.id)
