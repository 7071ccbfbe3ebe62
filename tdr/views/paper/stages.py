"""The paper's method, one stage at a time: a scene and a few words for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tdr.evaluate import Result
from tdr.language import listed, phrase, phrase_in, plural
from tdr.paper import Stages
from tdr.problem import Problem
from tdr.views import colours
from tdr.views.map.plan_scene import path_through, plan_scene
from tdr.views.map.scene import Line, Mark, Scene, place_mark, places_scene
from tdr.views.words import hours, money


@dataclass(frozen=True)
class Step:
    title: str
    method: str  # what the paper does here
    outcome: str  # what came of it in this run
    scene: Scene


def paper_steps(stages: Stages, result: Result) -> Sequence[Step]:
    """Describes and draws each stage of one run. `result` is that of `stages.plan`."""
    problem, drone = result.problem, result.problem.first_type.drone
    sizes = [list(stages.cluster_of.values()).count(index) for index in range(len(stages.centres))]
    return [
        Step(
            phrase_in("stage", "Weigh"),
            phrase(
                "A drone carries {kg:g} kg. Customers with heavier parcels go by truck; the rest may fly.",
                kg=drone.payload_kg,
            ),
            phrase(
                "{heavy} of {all} customers stay on the truck.",
                heavy=len(stages.heavy),
                all=len(problem.places.customers),
            ),
            places_scene(problem),
        ),
        Step(
            phrase_in("stage", "Cluster"),
            phrase(
                "K-means++ splits the customers into K clusters. The centre of each becomes a stop where the truck "
                "launches drones. A customer must lie within half the drone's range of its centre."
            ),
            phrase("The clusters have {sizes} customers.", sizes=listed(map(str, sizes))),
            _cluster_scene(problem, stages),
        ),
        Step(
            phrase_in("stage", "Drive"),
            phrase("The truck takes the shortest tour from the depot through the centres and the heavy customers."),
            plural(
                "The tour has {count} stop and is {km:.1f} km long.",
                "The tour has {count} stops and is {km:.1f} km long.",
                len(stages.tour) - 2,
                km=result.truck_km,
            ),
            _tour_scene(problem, stages),
        ),
        Step(
            phrase_in("stage", "Fly"),
            phrase(
                "Each cluster's customers are dealt to sorties at random, and swapped in pairs while that shortens the "
                "flights. The truck drives on, and recovers the drones at the next stop or the one after it."
            ),
            plural(
                "{count} sortie serves {flown} customers. The day takes {time} and costs {cost}.",
                "{count} sorties serve {flown} customers. The day takes {time} and costs {cost}.",
                len(result.sorties),
                flown=result.customers_flown,
                time=hours(result.time_h),
                cost=money(result.cost, problem),
            ),
            plan_scene(result),
        ),
    ]


def _cluster_marks(problem: Problem, stages: Stages) -> dict[str, Mark]:
    marks = {place.id: place_mark(problem, place) for place in (*problem.places.rows, *stages.centres)}
    cluster_of = {**stages.cluster_of, **{centre.id: index for index, centre in enumerate(stages.centres)}}
    for name, index in cluster_of.items():
        mark, centre = marks[name], stages.centres[index].id
        colour = mark.colour if mark.shape == "heavy" else colours.series_colour(index)
        marks[name] = replace(
            mark, colour=colour, group=centre, tip=[*mark.tip, phrase("Cluster {centre}", centre=centre)]
        )
    return marks


def _cluster_scene(problem: Problem, stages: Stages) -> Scene:
    marks, spokes = _cluster_marks(problem, stages), []
    for name, index in stages.cluster_of.items():
        centre = stages.centres[index]
        spokes.append(Line("spoke", [centre.point, marks[name].point], colours.series_colour(index), group=centre.id))
    for centre in stages.centres:
        marks[centre.id] = replace(marks[centre.id], label=centre.id)
    return Scene(problem.places.geographic, list(marks.values()), spokes)


def _tour_scene(problem: Problem, stages: Stages) -> Scene:
    marks = _cluster_marks(problem, stages)
    for number, place in enumerate(stages.tour[1:-1], 1):
        marks[place.id] = replace(marks[place.id], label=str(number))
    tour = Line("truck", path_through(stages.tour, problem.travel_of(problem.first_type).drive_path), colours.TRUCK)
    return Scene(problem.places.geographic, list(marks.values()), [tour])
