import pytest

from tdr import evaluate
from tdr.views.map.plan_scene import plan_scene
from tdr.views.map.timeline import day_data
from tests.cases import plan_of, problem_of


def test_the_day_has_a_row_and_a_track_for_each_vehicle():
    problem = problem_of("A,3,4,1,0", "B,0,7,1,0", truck__metric="grid")
    day = day_data(evaluate(problem, plan_of("D +S1 | A serve -S1 | D", S1="B")))
    assert [(row["name"], [span[0] for span in row["spans"]]) for row in day["rows"]] == [
        ("Courier", ["launch", "drive", "serve", "wait", "recover", "drive"]),
        ("Drone 1", ["launch", "fly", "serve", "fly", "recover"]),
    ]
    truck, drone = day["tracks"]
    assert truck["points"][:3] == [[3, 0, 0], [6, 0, 3], [10, 4, 3]]  # minute, north, east: round the corner
    assert drone["points"][:3] == [[3, 0, 0], [9, 7, 0], [10, 7, 0]]
    assert truck["points"][-1] == [pytest.approx(day["endMin"], abs=1e-3), 0, 0]


def test_two_trucks_are_told_apart_on_the_map():
    problem = problem_of("A,3,4,1,0", "B,0,7,1,0", truck__count=2)
    scene = plan_scene(evaluate(problem, plan_of("D | A serve | D", "D | B serve | D")))
    stops = [mark.colour for mark in scene.marks if mark.label]
    assert stops == [line.colour for line in scene.lines]
    assert len(set(stops)) == 2
