"""The paper's method, one stage at a time: a scene and a few words for each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tdr.evaluate import Result
from tdr.paper import Stages
from tdr.problem import Problem
from tdr.views import colours
from tdr.views.plan_scene import path_through, plan_scene
from tdr.views.scene import Line, Mark, Scene, place_mark, places_scene
from tdr.views.words import counted, hours, money


@dataclass(frozen=True)
class Step:
    title: str
    method: str  # what the paper does here
    outcome: str  # what came of it in this run
    scene: Scene


def paper_steps(stages: Stages, result: Result) -> Sequence[Step]:
    """`result` is that of `stages.plan`."""
    problem, drone = result.problem, result.problem.settings.drone
    sizes = [list(stages.cluster_of.values()).count(index) for index in range(len(stages.centres))]
    return [
        Step(
            "Weigh",
            f"A drone carries {drone.payload_kg:g} kg. Customers with heavier parcels go by truck; the rest may fly.",
            f"{len(stages.heavy)} of {len(problem.places.customers)} customers stay on the truck.",
            places_scene(problem),
        ),
        Step(
            "Cluster",
            "K-means++ splits the customers into K clusters. The centre of each becomes a stop where the truck "
            "launches drones. A customer must lie within half the drone's range of its centre.",
            f"The clusters have {', '.join(map(str, sizes))} customers.",
            _cluster_scene(problem, stages),
        ),
        Step(
            "Drive",
            "The truck takes the shortest tour from the depot through the centres and the heavy customers.",
            f"The tour has {counted(len(stages.tour) - 2, 'stop', 'stops')} and is {result.truck_km:.1f} km long.",
            _tour_scene(problem, stages),
        ),
        Step(
            "Fly",
            "Each cluster's customers are dealt to sorties at random, and swapped in pairs while that shortens the "
            "flights. The truck drives on, and recovers the drones at the next stop or the one after it.",
            f"{counted(len(result.sorties), 'sortie serves', 'sorties serve')} {result.customers_flown} customers. "
            f"The day takes {hours(result.time_h)} and costs {money(result.cost, result.problem)}.",
            plan_scene(result),
        ),
    ]


def _cluster_marks(problem: Problem, stages: Stages) -> dict[str, Mark]:
    marks = {place.id: place_mark(problem, place) for place in (*problem.places.rows, *stages.centres)}
    cluster_of = {**stages.cluster_of, **{centre.id: index for index, centre in enumerate(stages.centres)}}
    for name, index in cluster_of.items():
        mark, centre = marks[name], stages.centres[index].id
        colour = mark.colour if mark.shape == "heavy" else colours.series_colour(index)
        marks[name] = replace(mark, colour=colour, group=centre, tip=[*mark.tip, f"Cluster {centre}"])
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
    tour = Line("truck", path_through(stages.tour, problem.travel.drive_path), colours.TRUCK)
    return Scene(problem.places.geographic, list(marks.values()), [tour])
