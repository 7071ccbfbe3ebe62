from benchmarks.towns import generated_town
from tdr.edits import moves
from tdr.edits.places import with_new_place, without_places
from tdr.evaluate.access import access_of
from tdr.formats.roads.road_file import read_roads
from tdr.formats.tables.table import Reading, read_table
from tdr.model import Pins
from tdr.problem import Problem
from tdr.workspace.jobs import FAILED, Job
from tdr.workspace.workspace import Workspace
from tests.travel.roads.networks import places_at, way, write_network
from tests.ui.cases import ODD_TABLE, TWO_CUSTOMERS


def work_on(table):
    work = Workspace(iterations=2000)
    work.load_table("test", read_table(table))
    return work


def day_plan(work):
    work.plan_job.wait()
    assert not work.plan_job.faults
    return work.day_plan


def endless_search():
    work = Workspace(iterations=2000)
    work.make_plan()
    day_plan(work)
    work.iterations = 10**12
    work.search_longer()
    return work


def test_searching_longer_goes_on_from_the_plan():
    work = Workspace(iterations=5000)
    work.make_plan()
    first = day_plan(work)
    assert (first.method, set(first.results)) == ("joint", {"joint", "paper", "truck"})
    work.iterations = 1
    work.search_longer()
    assert day_plan(work).result.rank("balanced") <= first.result.rank("balanced")
    assert day_plan(work).results["paper"] is first.results["paper"]


def test_changed_input_stops_the_search_and_keeps_its_plan():
    work = endless_search()
    work.seconds = 5
    work.stop_outdated_jobs()
    assert not work.plan_job.watch.stopped
    work.objective = "cost"
    work.stop_outdated_jobs()
    assert day_plan(work).result.complete
    assert work.plan_is_stale


def test_a_new_search_ends_the_old_one_whose_plan_cannot_come_back():
    work = endless_search()
    old = work.plan_job
    work.load_table("two", read_table(TWO_CUSTOMERS))
    work.iterations = 100
    work.make_plan()
    old.wait()
    assert day_plan(work).table_name == "two"


def test_a_large_table_does_not_wait_for_every_k_unless_the_papers_method_is_asked_for():
    work = Workspace(Problem(generated_town(501, 20, seed=1)))
    assert work.plan_request.paper_k == 6
    work.method = "paper"
    assert work.plan_request.paper_k is None


def test_a_failed_job_says_so_and_keeps_the_earlier_answer(caplog):
    job = Job(None, lambda watch: 1 / 0, earlier="earlier")
    job.wait()
    assert (job.answer(), job.faults) == ("earlier", (FAILED,))
    assert "ZeroDivisionError" in caplog.text


def test_a_plan_is_stale_only_while_the_input_differs():
    work = work_on(TWO_CUSTOMERS)
    work.make_plan()
    day_plan(work)
    settings = work.problem.settings
    work.use_settings(settings.changed({"drone.count": 2}))
    assert work.plan_is_stale
    work.use_settings(settings.changed({"drone.count": 10}))
    assert not work.plan_is_stale


def test_faulty_edits_are_kept_beside_the_last_good_table():
    work = work_on(TWO_CUSTOMERS)
    good = work.problem
    rows = [["id", "type", "x_km", "y_km"], ["D", "depot", "0", "0"], ["A", "customer", "1", ""]]
    work.edit_table(rows)
    assert work.problem is good
    assert [(fault.row, fault.column) for fault in work.draft.faults] == [(3, "y_km")]
    work.edit_table([*rows[:2], ["A", "customer", "1", "2"]])
    assert work.draft is None
    assert work.problem.places.by_id["A"].y == 2


def test_an_opened_run_can_be_made_again_with_its_own_choices():
    work = work_on(ODD_TABLE)
    work.make_comparison()
    work.compare_job.wait()
    for runs in work.compared.comparison.only("paper").rows:
        work.open_run(work.compared, runs)
        assert not work.plan_is_stale
        assert not work.comparison_is_stale
        opened = work.day_plan.request
        work.method, work.k, work.seed = opened.method, opened.k, opened.seed
        work.make_plan()
        assert day_plan(work).result.plan == runs.typical.plan


def test_an_opened_joint_plan_can_be_searched_further_under_its_own_rules():
    work = Workspace(iterations=4000, paper_rules=True, k_range=(2, 2), seeds=1)
    work.make_comparison()
    work.compare_job.wait()
    runs = work.compared.comparison.rows[-1]
    work.open_run(work.compared, runs)
    assert not work.plan_is_stale
    work.search_longer()
    result = day_plan(work).results["joint"]
    assert result.problem == runs.typical.problem
    assert result.rank("balanced") <= runs.typical.rank("balanced")


def test_too_wide_a_comparison_is_refused():
    work = work_on(TWO_CUSTOMERS)
    work.k_range = (1, 13)
    work.make_comparison()
    work.compare_job.wait()
    assert "at most 12" in str(work.compare_job.faults[0])


def test_undo_and_redo_cover_the_table_the_settings_and_the_plan():
    work = work_on(ODD_TABLE)
    work.make_plan()
    day_plan(work)
    steps = [work.scenario()]
    for change in (
        lambda: work.edit_plan(lambda result, objective: moves.to_new_sortie(result, objective, "007")),
        lambda: work.pin(Pins(frozenset(["007"]))),
        lambda: work.edit_places(without_places(work.problem.places, {"*a*"})),
        lambda: work.use_settings(work.problem.settings.changed({"drone.count": 2})),
    ):
        change()
        steps.append(work.scenario())
    for step in reversed(steps[:-1]):
        assert work.scenario() != step
        work.undo()
        assert work.scenario() == step
    for step in steps[1:]:
        work.redo()
        assert work.scenario() == step


def test_pins_outlast_a_change_of_the_table_but_not_another_table():
    work = work_on(TWO_CUSTOMERS)
    work.objective = "cost"
    work.make_plan()
    before = day_plan(work).result
    assert not before.sorties
    work.edit_plan(lambda result, objective: moves.to_new_sortie(result, objective, "A"))
    work.pin(Pins(frozenset("AB")))
    assert work.before_edit is before
    work.edit_places(with_new_place(without_places(work.problem.places, {"B"}), "customer", (1, 1)))
    work.make_plan()
    assert day_plan(work).result.complete
    assert "A" in work.day_plan.result.plan.sorties[0].customers
    assert (work.day_plan.pins.ids, work.plan_is_stale) == ({"A"}, False)
    work.load_table("other", read_table(TWO_CUSTOMERS))
    assert not work.day_plan.pins


def test_another_currency_relabels_the_plan_without_outdating_it():
    work = work_on(TWO_CUSTOMERS)
    work.make_plan()
    cost = day_plan(work).result.cost
    work.use_settings(work.problem.settings.changed({"money.currency": "EUR"}))
    result = work.day_plan.result
    assert (result.cost, result.problem.settings.money.currency, work.plan_is_stale) == (cost, "EUR", False)


def test_loading_the_road_file_again_replaces_a_crop_that_cannot_grow(tmp_path):
    near, far, work = places_at((0, 0), (1, 0)), places_at((0, 0), (90, 0)), Workspace()
    path = write_network(tmp_path / "long.osm.pbf", [way((n, 0), (n + 1, 0)) for n in range(90)])
    work.load_table("near", Reading(near))
    work.use_terrain(roads=read_roads(path, near))
    moved = path.rename(tmp_path / "moved.osm.pbf")
    work.edit_places(far)
    assert access_of(work.problem).no_truck
    work.use_terrain(roads=read_roads(moved, far))
    assert not access_of(work.problem).no_truck
