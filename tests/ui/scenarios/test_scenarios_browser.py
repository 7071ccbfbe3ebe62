"""Saving, comparing and resuming work, in Chromium."""

import re
import time

from tdr.formats.documents.scenario_file import read_scenario, scenario_json
from tdr.storage.database import Database
from tdr.storage.saved_scenarios import SavedScenarios
from tdr.storage.work_in_progress import WorkInProgress
from tests.scenario.cases import changed_since, small
from tests.ui.conftest import PATIENCE_S, free_port, running_app
from tests.ui.screen import Map, go_to, press, settle

ODD_NAME = "*周一* <b>:red[x]"


def row(page, name):
    return page.locator("[class*=st-key-scenario-row-]").filter(has=page.get_by_text(name, exact=True))


def act(page, name, label):
    row(page, name).wait_for()
    settle(page)
    press(row(page, name), label)


def wait_until_kept(database, token, name):
    deadline = time.monotonic() + PATIENCE_S
    while not ((work := WorkInProgress(database, "local").find(token)) and work.scenario.name == name):
        assert time.monotonic() < deadline, "The work was not saved."
        time.sleep(0.05)


def test_scenarios_are_managed_and_compared_and_the_work_outlives_the_server(chromium, tmp_path):
    from playwright.sync_api import expect

    database, port = Database(tmp_path), free_port()
    saved = SavedScenarios(database, "local")
    saved.save("Monday", small())
    with chromium.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(1000 * PATIENCE_S)
        page, errors = context.new_page(), []
        page.on("pageerror", errors.append)
        dialog = page.get_by_role("dialog")
        with running_app(tmp_path, port) as address:
            page.goto(f"{address}/scenarios")
            row(page, "Monday").wait_for()
            settle(page)
            odd = changed_since(small(ODD_NAME, truck__dispatch_cost=22), {"drone.count": 1})
            file = {"name": "odd.json", "mimeType": "application/json", "buffer": scenario_json(odd)}
            page.locator("input[type=file]").set_input_files(file)
            expect(row(page, ODD_NAME)).to_contain_text("Plan out of date")
            with page.expect_download() as download:
                act(page, ODD_NAME, "Download")
            assert read_scenario(download.value.path().read_bytes()) == odd

            for name in ("Monday", ODD_NAME):
                settle(page)
                row(page, name).get_by_test_id("stCheckbox").click()
            expect(page.get_by_test_id("stMetricDelta")).to_have_text("+10.0 yuan")
            expect(page.get_by_role("cell", name="Drones per truck")).to_be_visible()
            Map(page, "thumbnail-scenario-2").wait_for_marks(4)

            act(page, "Monday", "Copy")
            act(page, "Monday (2)", "Rename")
            dialog.get_by_role("textbox").fill("Monday")
            press(dialog, "Rename")
            expect(dialog).to_contain_text("There is already a scenario")
            dialog.get_by_role("textbox").fill("Tuesday")
            press(dialog, "Rename")
            expect(dialog).to_have_count(0)
            act(page, ODD_NAME, "Delete")
            press(dialog, "Delete")
            expect(row(page, ODD_NAME)).to_have_count(0)

            act(page, "Tuesday", "Open")
            expect(page.get_by_text("orders.csv")).to_be_visible()
            go_to(page, "Scenarios")
            page.get_by_role("textbox", name="Name the present work").fill("Monday")
            press(page, "Save")
            press(dialog, "Replace")
            expect(page.get_by_text("The scenario is saved.")).to_be_visible()
            assert [each.name for each in saved.all()] == ["Monday", "Tuesday"]
            token = re.search(r"w=([\w-]+)", page.url)[1]
            wait_until_kept(database, token, "Monday")
            page.goto("about:blank")

        with running_app(tmp_path, port):
            page.goto(address)  # with no token
            expect(page.get_by_text("orders.csv")).to_be_visible()
            expect(page).to_have_url(re.compile(token))
            context.clear_cookies()  # as another browser
            page.goto(f"{address}/scenarios")
            expect(row(page, "The present work")).to_contain_text("100 customers")
            page.goto(f"{address}/scenarios?w={token}")
            expect(row(page, "The present work")).to_contain_text("3 customers")
            press(page, "Start afresh")
            press(dialog, "Start afresh")
            expect(page.get_by_text("The paper's town")).to_have_count(1)
            wait_until_kept(database, token, "")
            page.close()
    assert not errors
