"""How long a server's very first visitor waits for the map: python -m benchmarks.first_map

It needs the development requirements and Chromium. Each run has a new server, an empty browser cache and no compiled
search. It also waits for the joint search, so that no compiler is left running into the next run.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

from tdr.files.samples import APP_FOLDER

RUNS = 3
PATIENCE_S = 180
LOOPBACK_ONLY = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@contextmanager
def new_server(cache: str) -> Iterator[str]:
    """Gives the app's address as soon as it listens, without visiting it."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = ["streamlit", "run", str(APP_FOLDER / "app.py"), f"--server.port={port}", "--server.headless=true"]
    environment = os.environ | {"NUMBA_CACHE_DIR": cache}
    process = subprocess.Popen([sys.executable, "-m", *command], stdout=subprocess.DEVNULL, env=environment)
    try:
        deadline = time.monotonic() + PATIENCE_S
        while not _listens(port):
            if process.poll() is not None or time.monotonic() > deadline:
                sys.exit("The server did not start.")
            time.sleep(0.05)
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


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
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")  # or else Playwright's own
        with playwright.chromium.launch(executable_path=path, args=LOOPBACK_ONLY) as browser:
            for run in range(1, RUNS + 1):
                started = time.perf_counter()
                with tempfile.TemporaryDirectory() as cache, new_server(cache) as address:
                    server_s = time.perf_counter() - started
                    customers_s, plan_s, joint_s = first_visit(browser, address)
                print(
                    f"Run {run}: the server starts in {server_s:.1f} s. From the first visit, "
                    f"the map takes {customers_s:.1f} s and the plan on it {plan_s:.1f} s. "
                    f"The joint search has its first plan after {joint_s:.0f} s."
                )


if __name__ == "__main__":
    main()
