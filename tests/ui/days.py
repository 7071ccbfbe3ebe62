"""A plan of the test's own making, opened in the browser."""

from tdr.formats.documents.scenario_file import scenario_json
from tdr.scenario.day_plan import DayPlan, PlanRequest, Scenario
from tests.ui.screen import Map, go_to, settle, upload_table


def open_day(page, day):
    """Gives the map of the Customers page."""
    request = PlanRequest(day.problem)
    scenario = Scenario("Street", "Street", request, DayPlan(request, "Street", {"joint": day}), seconds=1)
    page.goto("/customers")
    upload_table(page, "street.json", scenario_json(scenario))
    page.locator(".st-key-table-name").get_by_text("Street").wait_for()
    settle(page)  # until then, the map that it replaces may still be there
    places = Map(page, "customers")
    places.wait_for_marks(len(day.problem.places.rows))
    settle(page)
    return places


def shown_plan(page):
    go_to(page, "Plan")
    town = Map(page, "plan")
    town.wait_for_sorties()
    settle(page)
    return town
