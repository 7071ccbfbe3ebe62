"""A server with no saved work, and a Chromium that reaches only this computer."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from playwright.sync_api import Browser, sync_playwright

from tdr.formats.samples import APP_FOLDER

PATIENCE_S = 180
LOOPBACK_ONLY = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


@dataclass(frozen=True)
class Server:
    address: str
    pid: int


@contextmanager
def new_server(**environment: str) -> Iterator[Server]:
    """Gives it as soon as it listens, without visiting it."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = ["streamlit", "run", str(APP_FOLDER / "app.py"), f"--server.port={port}", "--server.headless=true"]
    with tempfile.TemporaryDirectory() as data:
        environment = {**os.environ, "TDR_DATA_DIR": data, **environment}
        process = subprocess.Popen([sys.executable, "-m", *command], stdout=subprocess.DEVNULL, env=environment)
        try:
            deadline = time.monotonic() + PATIENCE_S
            while not _listens(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    sys.exit("The server did not start.")
                time.sleep(0.05)
            yield Server(f"http://127.0.0.1:{port}", process.pid)
        finally:
            process.kill()
            process.wait()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "chromium-headless-shell")  # the full one is nearer to a planner's
        path = next(filter(None, map(shutil.which, names)), None)  # or else Playwright's own
        with playwright.chromium.launch(executable_path=path, args=LOOPBACK_ONLY) as browser:
            yield browser
