"""A shared server under ten planners at once, and its memory over 100 solves: python -m benchmarks.many_users

It needs Linux, the development requirements and Chromium. The browsers run on the server's own cores.
"""

import statistics
import time
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.browsing import PATIENCE_S, Server, chromium, new_server

PLANNERS, SOLVES = 10, 100
HEADER = "X-Forwarded-User"


def memory_mb(server: Server, field: str) -> float:
    lines = Path(f"/proc/{server.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def planner(browser: Browser, server: Server, name: str) -> Page:
    context = browser.new_context(viewport={"width": 1366, "height": 768}, extra_http_headers={HEADER: name})
    context.set_default_timeout(1000 * PATIENCE_S)
    page = context.new_page()
    page.goto(f"{server.address}/customers")
    page.get_by_text("100 customers").wait_for()
    return page


def answer_s(page: Page, link: str, text: str) -> float:
    """From a click in the menu until the page's own words show."""
    began_s = time.perf_counter()
    page.get_by_role("link", name=link).dispatch_event("click")
    page.get_by_text(text).first.wait_for()
    return time.perf_counter() - began_s


def at_once(browser: Browser, server: Server) -> None:
    pages = [planner(browser, server, f"planner-{number}") for number in range(PLANNERS)]
    answers_s: list[float] = []
    began_s = time.perf_counter()
    for page in pages:
        page.get_by_role("button", name="Make the plan").dispatch_event("click")
    for page in pages:
        page.get_by_test_id("stMetric").first.wait_for()
    print(f"All have a quick plan after {time.perf_counter() - began_s:.0f} s.")
    while searching := [page for page in pages if not page.get_by_role("button", name="Search longer").count()]:
        page = searching[len(answers_s) // 2 % len(searching)]
        answers_s += [answer_s(page, "Customers", "kg to deliver"), answer_s(page, "Plan", "customers by drone")]
        time.sleep(2)
    joint = sum(page.get_by_role("cell", name="Joint search").count() for page in pages)
    print(
        f"{joint} of {PLANNERS} have a joint plan after {time.perf_counter() - began_s:.0f} s. "
        f"{len(answers_s)} changes of page meanwhile: median {statistics.median(answers_s):.2f} s, "
        f"slowest {max(answers_s):.2f} s. The server's peak memory: {memory_mb(server, 'VmHWM'):.0f} MB."
    )
    for page in pages:
        page.context.close()


def in_a_row(browser: Browser, server: Server) -> None:
    page = planner(browser, server, "planner")
    page.get_by_role("link", name="Plan").click()
    used_mb = []
    for number in range(1, SOLVES + 1):
        page.get_by_role("button", name="Search longer").wait_for()
        page.get_by_role("button", name="Make the plan").click()
        page.get_by_role("button", name="Search longer").wait_for(state="detached")
        if number % 10 == 0:
            used_mb.append(f"{memory_mb(server, 'VmRSS'):.0f}")
    print(f"The server's memory at every tenth of {SOLVES} solves: {', '.join(used_mb)} MB.")


def main() -> None:
    with chromium() as browser:
        with new_server(TDR_USER_HEADER=HEADER) as server:
            at_once(browser, server)
        with new_server(TDR_USER_HEADER=HEADER, TDR_LONGEST_SEARCH_S="1") as server:
            in_a_row(browser, server)


if __name__ == "__main__":
    main()
