"""What is asked about before it is dropped, what Undo takes back, and what a restart keeps."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from tdr.edits.places import with_changed_place
from tdr.formats.samples import PAPER_TOWN, TOWNSHIP_WITH_ROADS
from tdr.formats.tables.table import read_table, table_rows
from tdr.language import phrase
from tdr.model import InputError, Pins, Zone
from tdr.storage.database import Database
from tdr.storage.saved_scenarios import NameTaken, SavedScenarios
from tdr.workspace.losses import WouldLose, asking_first
from tdr.workspace.store import Store
from tdr.workspace.workspace import Workspace
from tests.scenario.cases import replanned, small
from tests.ui.cases import BAD_TABLE, TWO_CUSTOMERS
from tests.ui.dispatch_cases import TABLE, day

UNITLESS = "编号,类型,纬度,经度,重量\nD,仓库,36.42,116.62,0\nA,客户,36.44,116.63,2\nB,客户,36.41,116.66,3\n".encode()
FAIR = Zone("Fair", centre=(116.7, 36.5), radius_km=0.2)


@pytest.fixture
def store(tmp_path):
    return Store(Database(tmp_path))


def opened(scenario):
    work = Workspace(iterations=500)
    work.open_scenario(scenario)
    return work


def restarted(store, visit):
    store.save(everything=True)
    return Store(store.database).find("local", visit.token).workspace


def losses(work, step):
    """What the planner is asked about. The work is as it was if there is a question."""
    before = work.scenario(), work.revision
    try:
        with asking_first():
            step()
    except WouldLose as asked:
        assert (work.scenario(), work.revision) == before
        return list(asked.losses)
    return []


def typed(work, name, **cells):
    header, *rows = ([str(cell) if cell is not None else "" for cell in row] for row in table_rows(work.problem.places))
    for column, text in cells.items():
        next(row for row in rows if row[0] == name)[header.index(column)] = text
    work.edit_table([header, *rows])


EDITS = {
    "Your edits to the table": lambda work: typed(work, "B", delivery_kg="3"),
    "Your changes to the settings": lambda work: work.choose("objective", "time"),
    "Your roads and no-fly zones": lambda work: work.use_terrain(zones=(replace(FAIR, centre=(9, 9)),)),
    "Your edits to the plan, and its pins": lambda work: work.pin(Pins(frozenset("C"))),
}


@pytest.mark.parametrize("loss", EDITS)
def test_opening_a_scenario_asks_about_what_is_unsaved_and_nothing_else(store, loss):
    visit = store.begin("local")
    work, saved = visit.workspace, SavedScenarios(store.database, "local")
    assert losses(work, lambda: work.open_scenario(small())) == []
    EDITS[loss](work)
    assert losses(work, lambda: work.open_scenario(small())) == [loss]
    back = restarted(store, visit)
    assert losses(back, lambda: back.open_scenario(small())) == [loss]
    work.undo()
    assert not work.unsaved
    work.redo()
    work.save(lambda scenario: saved.save("Monday", scenario))
    assert losses(work, lambda: work.open_scenario(small())) == []


def test_another_table_asks_only_about_what_it_replaces():
    work = opened(day())
    work.choose("seed", 2)
    work.use_terrain(zones=(FAIR,))
    assert losses(work, lambda: work.open_file("same.csv", TABLE)) == []
    assert losses(work, lambda: work.open_file("km.csv", TWO_CUSTOMERS)) == ["Your roads and no-fly zones"]
    typed(work, "A", delivery_kg="1")
    assert losses(work, lambda: work.open_file("same.csv", TABLE)) == ["Your edits to the table"]
    assert len(losses(work, lambda: work.load_sample(PAPER_TOWN))) == 2


def test_a_day_under_way_is_never_dropped_unasked():
    work = opened(replanned())
    found = replace(small().day_plan, request=work.plan_request)
    for step in (work.make_plan, lambda: work.open_found(found, False), lambda: work.open_scenario(small())):
        assert losses(work, step) == ["The day under way, with its replan"]
    assert losses(work, lambda: work.open_version(work.day_plan.versions[0])) == ["The later versions of the day"]


def test_each_step_names_all_that_it_would_replace():
    work = opened(small())
    work.pin(Pins(frozenset("C")))
    assert losses(work, lambda: work.load_sample(PAPER_TOWN)) == ["The plan's pins"]

    work = opened(small())
    work.choose("objective", "time")
    assert losses(work, lambda: work.open_found(small().day_plan, True)) == ["Your changes to the settings"]
    work = opened(small())
    assert losses(work, lambda: work.open_found(small(drone__count=1).day_plan, False)) == []
    assert work.unsaved == {"settings"}

    work = opened(replanned())
    typed(work, "B", delivery_kg="3")
    assert "Your edits to the table" in losses(work, lambda: work.open_version(work.day_plan.versions[0]))

    work.open_file("bad.csv", BAD_TABLE)
    work.revise(replace(work.review, mended={(3, 4): "5"}))
    assert losses(work, work.close_review) == ["The cells that you mended in the file under review"]


def test_a_replan_whose_input_has_changed_is_not_dropped_in_silence():
    work = opened(day())
    work.dispatch.report.at, work.dispatch.report.cancel = "08:05", ["E"]
    work.dispatch.replan(work.day_plan, iterations=200)
    work.choose("objective", "time")
    work.take_replan()
    assert (work.dispatch.dropped, work.dispatch.job, work.dispatch.report.cancel) == (True, None, ["E"])


def test_a_scenario_is_replaced_only_as_it_was_last_seen(store):
    saved = SavedScenarios(store.database, "local")
    first = saved.save("Monday", small())
    second = saved.save("Monday", small(drone__count=1), replacing=first.saved_at)
    with pytest.raises(NameTaken) as taken:
        saved.save("Monday", small(drone__count=2), replacing=first.saved_at)
    assert taken.value.saved_at == second.saved_at
    assert saved.open(first.id).request.problem.settings.drone.count == 1


def test_a_zone_is_found_by_what_it_is_and_not_by_its_place():
    work, zones = (
        opened(day()),
        [replace(FAIR, name=name, radius_km=km) for name, km in zip("abc", (1, 2, 3), strict=True)],
    )
    work.use_terrain(zones=tuple(zones))
    work.edit_zone(zones[0])
    work.edit_zone(zones[2], replace(zones[2], on=False))
    assert [(zone.name, zone.on) for zone in work.problem.zones] == [("b", True), ("c", False)]
    with pytest.raises(InputError, match="deleted meanwhile"):
        work.edit_zone(zones[0])


@pytest.mark.parametrize(
    ("name", "value"),
    [("objective", "time"), ("method", "truck"), ("k", 2), ("seed", 3), ("paper_rules", True), ("seconds", 4)],
)
def test_each_choice_is_one_step_to_undo(name, value):
    work = opened(small())
    work.pin(Pins(frozenset("C")))
    before, old = work.scenario(), getattr(work, name)
    work.choose(name, value)
    work.undo()
    assert (work.scenario(), getattr(work, name)) == (before, old)
    work.redo()
    assert getattr(work, name) == value


def test_a_decimal_comma_is_read_and_leaves_the_other_cells_alone():
    work = opened(small())
    work.edit_places(with_changed_place(work.problem.places, "C", x=6.125, delivery_kg=1.234))
    typed(work, "B", delivery_kg="2,5", x_km="３，５")
    by_id = work.problem.places.by_id
    assert (by_id["B"].delivery_kg, by_id["B"].x, by_id["C"].delivery_kg, by_id["C"].x) == (2.5, 3.5, 1.234, 6.125)
    typed(work, "B", delivery_kg="1,234")
    assert "could be 1234 or 1.234" in work.draft.faults[0].message


@pytest.mark.parametrize("name", ["007", "B"])
def test_a_cleared_weight_gets_a_warning(name):
    work = opened(small())
    typed(work, name, delivery_kg="")
    assert [(each.column, "0 kg" in each.message) for each in work.table_warnings] == [("delivery_kg", True)]


def test_what_was_assumed_about_a_file_stays_until_it_is_accepted(store):
    visit = store.begin("local")
    work = visit.workspace
    work.open_file("订单.csv", UNITLESS)
    assumed = work.assumptions
    assert {each.topic for each in assumed} == {"weights", "datum"}
    typed(work, "A", delivery_kg="4")
    work.edit_places(with_changed_place(work.problem.places, "B", delivery_kg=1.0))
    assert work.table_warnings == restarted(store, visit).table_warnings == assumed
    work.accept_assumptions()
    assert work.table_warnings == restarted(store, visit).table_warnings == ()


def test_a_review_keeps_its_mended_cells_and_answers_through_a_restart(store):
    visit = store.begin("local")
    work = visit.workspace
    work.open_file(phrase("Pasted table"), BAD_TABLE)
    answers = replace(work.review.answers, weight_unit="jin", depot_at=(1.0, 2.0))
    work.revise(replace(work.review, mended={(3, 4): "5"}, answers=answers))
    assert losses(work, lambda: work.open_file("two.csv", TWO_CUSTOMERS))
    back = restarted(store, visit).review
    assert back.reading() == work.review.reading()
    assert (back.reading().places.by_id["A"].delivery_kg, back.name.said_in("zh")) == (
        2.5,
        work.review.name.said_in("zh"),
    )
    work.use_upload(work.review)
    assert restarted(store, visit).review is None


def test_a_replan_that_ends_with_no_page_open_is_kept(store):
    visit = store.begin("local")
    work = visit.workspace
    work.open_scenario(day())
    work.dispatch.report.at, work.dispatch.report.cancel = "08:05", ["E"]
    work.dispatch.replan(work.day_plan, iterations=200)
    work.dispatch.job.wait()
    back = restarted(store, visit)
    assert (len(back.day_plan.versions), "E" in back.problem.places.by_id, back.plan_is_stale) == (2, False, False)


def studied(work):
    work.iterations, work.k_range, work.seeds = 300, (1, 2), 2
    work.open_scenario(small())
    work.make_comparison()
    for work.what_if.view in ("sweep", "frontier"):
        work.make_study()
    return answers_of(work)


def answers_of(work):
    jobs = work.compare_job, work.what_if.sweep_job, work.what_if.frontier_job
    for job in filter(None, jobs):
        job.wait()
    return [job and job.answer() for job in jobs]


def test_comparisons_and_studies_survive_a_restart_and_a_damaged_one_spares_the_rest(store):
    visit = store.begin("local")
    studies = studied(visit.workspace)
    back = restarted(store, visit)
    assert all(studies) and answers_of(back) == studies
    asked = back.study_request
    assert not (back.comparison_is_stale or back.what_if.sweep_is_stale(asked) or back.what_if.frontier_is_stale(asked))
    with store.database.transaction(writing=True) as db:
        db.execute("UPDATE work_attachments SET document = x'00' WHERE name = 'sweep'")
    found = Store(store.database).find("local", visit.token)
    assert (found.unread, answers_of(found.workspace)) == (("The sweep",), [studies[0], None, studies[2]])


def test_an_opened_card_leaves_the_choices_for_later_plans_as_they_were(store):
    visit = store.begin("local")
    work = visit.workspace
    compared = studied(work)[0]
    asked = work.plan_request
    work.open_run(compared, compared.comparison.only("paper").rows[-1])
    for each in (work, restarted(store, visit)):
        assert (each.day_plan.request.method, each.day_plan.request.k) == ("paper", 2)
        assert (each.plan_request, each.plan_is_stale) == (asked, False)
    work.choose("k", 5)
    assert work.plan_is_stale


def test_a_samples_roads_and_zones_go_with_it_and_the_planners_own_stay(store):
    visit = store.begin("local")
    visit.workspace.load_sample(TOWNSHIP_WITH_ROADS)
    work = restarted(store, visit)
    first = work.problem.zones[0]
    work.edit_zone(first, replace(first, on=False))
    work.use_terrain(zones=(*work.problem.zones, FAIR))
    work.load_table("mine", read_table(TABLE))
    assert (work.problem.roads, work.problem.zones) == (None, (FAIR,))


def test_a_database_of_version_2(tmp_path):
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "version_2.sqlite", Database(tmp_path).path)
    store = Store(Database(tmp_path))
    with store.database.transaction() as db:
        visit = store.find("local", db.execute("SELECT token FROM work_in_progress").fetchone()[0])
    work = visit.workspace
    compared, sweep, frontier = answers_of(work)
    assert (len(compared.comparison.rows), len(sweep.results), frontier.finished) == (
        4,
        len(sweep.request.points),
        True,
    )
    assert (visit.unread, work.source.name, work.review.mended) == ((), "订单.csv", {(3, 4): "5"})
    assert (len(work.assumptions), work.unsaved) == (2, {"file"})
