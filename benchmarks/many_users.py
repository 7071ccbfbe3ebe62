"""A shared server under ten planners at once, and its memory over 100 solves: python -m benchmarks.many_users

It needs Linux, the development requirements and Chromium. The browsers run on the server's own cores, and take most
of them. So one more planner asks for pages without a browser, which shows the server's share of the wait.
"""

import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path

from playwright.sync_api import Browser, Page
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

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


def server_answers_s(server: Server, done: threading.Event) -> list[float]:
    """From asking for Customers or Plan until the server has sent all of it."""
    answers_s: list[float] = []
    address = f"{server.address.replace('http', 'ws')}/_stcore/stream"
    with connect(address, additional_headers={HEADER: "no-browser"}, proxy=None, max_size=None) as socket:
        names = cycle(("customers", ""))
        while not done.wait(1):
            request = BackMsg()
            request.rerun_script.page_name = next(names)
            began_s = time.perf_counter()
            socket.send(request.SerializeToString())
            while True:
                answer = ForwardMsg.FromString(socket.recv(PATIENCE_S, decode=False))
                if answer.HasField("script_finished") and answer.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                    break
            answers_s.append(time.perf_counter() - began_s)
    return answers_s


def spread(answers_s: list[float]) -> str:
    slow = sum(each > 2 for each in answers_s)
    return (
        f"median {statistics.median(answers_s):.2f} s, slowest {max(answers_s):.2f} s, "
        f"{slow} of {len(answers_s)} over 2 s"
    )


def at_once(browser: Browser, server: Server) -> None:
    pages = [planner(browser, server, f"planner-{number}") for number in range(PLANNERS)]
    done = threading.Event()
    with ThreadPoolExecutor(1) as beside:
        answers_s = beside.submit(server_answers_s, server, done)
        try:
            solve_in_all(pages)
        finally:
            done.set()
    print(f"The server's own answers: {spread(answers_s.result())}.")
    print(f"The server's peak memory: {memory_mb(server, 'VmHWM'):.0f} MB.")
    for page in pages:
        page.context.close()


def solve_in_all(pages: list[Page]) -> None:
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
    print(f"{joint} of {PLANNERS} have a joint plan after {time.perf_counter() - began_s:.0f} s.")
    print(f"Changes of page meanwhile, as seen in the browsers: {spread(answers_s)}.")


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
