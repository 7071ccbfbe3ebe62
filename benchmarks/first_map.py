"""How long a server's very first visitor waits for the map: python -m benchmarks.first_map

It needs the development requirements and Chromium. Each run has a new server, an empty browser cache and no compiled
search. It also waits for the joint search, so that no compiler is left running into the next run.
"""

import tempfile
import time

from playwright.sync_api import Browser

from benchmarks.browsing import PATIENCE_S, chromium, new_server

RUNS = 3


def first_visit(browser: Browser, address: str) -> tuple[float, float, float]:
    """Seconds until the map shows the customers, until it shows a plan, and until the joint search has one."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(1000 * PATIENCE_S)
        page = context.new_page()
        inside = page.locator(".st-key-map-plan iframe").content_frame
        started = time.perf_counter()
        page.goto(address)
        inside.locator(".leaflet-overlay-pane canvas").wait_for()
        customers_s = time.perf_counter() - started
        inside.get_by_text("Drone sortie").wait_for()
        plan_s = time.perf_counter() - started
        page.get_by_role("cell", name="Joint search").wait_for()
        return customers_s, plan_s, time.perf_counter() - started


def main() -> None:
    with chromium() as browser:
        for run in range(1, RUNS + 1):
            started = time.perf_counter()
            with tempfile.TemporaryDirectory() as cache, new_server(NUMBA_CACHE_DIR=cache) as server:
                server_s = time.perf_counter() - started
                customers_s, plan_s, joint_s = first_visit(browser, server.address)
            print(
                f"Run {run}: the server starts in {server_s:.1f} s. From the first visit, "
                f"the map takes {customers_s:.1f} s and the plan on it {plan_s:.1f} s. "
                f"The joint search has its first plan after {joint_s:.0f} s."
            )


if __name__ == "__main__":
    main()
