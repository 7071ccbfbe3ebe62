"""How quick the pages are on large days: python -m benchmarks.workbench

It needs the development requirements and Chromium. Times run from the click until the map has drawn the answer.
"""

import statistics
import time
from collections.abc import Callable

from playwright.sync_api import Frame, Page

from benchmarks.browsing import PATIENCE_S, chromium, new_server
from benchmarks.towns import generated_town
from tdr.formats.documents.scenario_file import scenario_json
from tdr.problem import Problem
from tdr.scenario.day_plan import DayPlan, PlanRequest, Scenario
from tdr.solve import solve

DAYS = ((1000, 30, 5), (5000, 60, 25))  # customers, km across, trucks
FIRST_EDITS, EDITS = 3, 20  # memory is compared between the ends of those two series
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
FRAME_GAPS_MS = """new Promise((done) => {
  const times = [];
  const gaps = () => times.slice(1).map((time, index) => time - times[index]);
  const note = (now) => (times.push(now) < 300 ? requestAnimationFrame(note) : done(gaps()));
  requestAnimationFrame(note);
})"""


def planned_day(customers: int, side_km: float, trucks: int) -> Scenario:
    request = PlanRequest(Problem(generated_town(customers, side_km, seed=1)).changed({"truck.count": trucks}))
    result = solve(request.problem, seconds=5)
    return Scenario("Day", "Day", request, DayPlan(request, "Day", {"joint": result}))


def map_of(page: Page, key: str, marks: int) -> Frame:
    frame = page.locator(f".st-key-map-{key} iframe").element_handle().content_frame()
    assert frame
    frame.wait_for_function(f"window.tdr?.marks?.length >= {marks}")
    frame.evaluate(PAINTED)
    return frame


def settle(page: Page) -> None:
    page.wait_for_timeout(300)
    page.locator('[data-test-script-state="notRunning"]').wait_for()


def open_page(page: Page, title: str, marks: int) -> tuple[Frame, float]:
    began_s = time.perf_counter()
    page.get_by_role("link", name=title).click()
    frame = map_of(page, title.lower(), marks)
    taken_s = time.perf_counter() - began_s
    settle(page)
    return frame, taken_s


def time_edit(frame: Frame, click: Callable[[], None]) -> float:
    frame.evaluate("void (window.before = new WeakRef(tdr.marks))")
    began_s = time.perf_counter()
    click()
    frame.wait_for_function("tdr.marks !== window.before.deref()")
    frame.evaluate(PAINTED)
    taken_s = time.perf_counter() - began_s
    settle(frame.page)
    return taken_s


def heap_mb(page: Page) -> float:
    session = page.context.new_cdp_session(page)
    session.send("HeapProfiler.collectGarbage")
    usage = session.send("Runtime.getHeapUsage")
    return (usage["usedSize"] + usage.get("backingStorageSize", 0)) / 2**20


def edit_series(name: str, page: Page, edit: Callable[[int], float]) -> None:
    times_s, heaps_mb = [], []
    for number in range(FIRST_EDITS + EDITS):
        times_s.append(edit(number))
        if number + 1 in (FIRST_EDITS, FIRST_EDITS + EDITS):
            heaps_mb.append(f"{heap_mb(page):.1f}")
    print(
        f"  {name}: median {statistics.median(times_s):.2f} s, slowest {max(times_s):.2f} s. "
        f"Browser heap before and after the last {EDITS}: {', '.join(heaps_mb)} MB"
    )


def measure(page: Page, scenario: Scenario) -> None:
    assert scenario.day_plan
    marks, sorties = len(scenario.request.problem.places.rows), scenario.day_plan.result.sorties
    page.goto("/customers")
    map_of(page, "customers", 1)
    settle(page)
    page.locator("input[type=file]").first.set_input_files(
        {"name": "day.json", "mimeType": "application/json", "buffer": scenario_json(scenario)}
    )
    map_of(page, "customers", marks)
    frame, plan_s = open_page(page, "Plan", marks)

    def move_to_truck(number: int) -> float:
        frame.evaluate("(id) => tdr.select([id])", sorties[number].customers[0].id)
        settle(page)
        page.get_by_role("combobox", name="Served by").click()
        page.keyboard.type(f"Truck {sorties[number].truck}")
        return time_edit(frame, page.get_by_role("option", name=f"Truck {sorties[number].truck}", exact=True).click)

    edit_series("A customer moved to the truck", page, move_to_truck)
    frame.get_by_role("button", name="See the day").click()
    frame.get_by_role("button", name="Pause").wait_for()
    settle(page)
    gaps_ms = frame.evaluate(FRAME_GAPS_MS)
    print(f"  Playback: {1000 / statistics.mean(gaps_ms):.0f} frames a second, longest frame {max(gaps_ms):.0f} ms")
    frame, customers_s = open_page(page, "Customers", marks)
    frame.get_by_role("button", name="Add customer").click()
    box = frame.frame_element().bounding_box()
    assert box
    x_px, y_px = box["x"] + 100, box["y"] + 200
    edit_series("A customer added", page, lambda at: time_edit(frame, lambda: page.mouse.click(x_px + 8 * at, y_px)))
    print(f"  Plan opens in {plan_s:.2f} s, and Customers in {customers_s:.2f} s")


def main() -> None:
    for customers, side_km, trucks in DAYS:
        scenario = planned_day(customers, side_km, trucks)
        print(f"{customers:,} customers, {trucks} trucks")
        with new_server() as server, chromium() as browser:
            context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.address)
            context.set_default_timeout(1000 * PATIENCE_S)
            measure(context.new_page(), scenario)


if __name__ == "__main__":
    main()
