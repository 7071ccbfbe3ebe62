"""Against a mock on loopback, which answers as each test tells it to."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from tdr.formats.documents.scenario_file import read_scenario, scenario_json
from tdr.model.settings import TruckSettings
from tdr.storage.database import Database
from tdr.storage.work_in_progress import Work, WorkInProgress
from tdr.travel import points_of
from tdr.travel.roads.osrm import OsrmRoads, RoutingError, client, configured
from tdr.travel.roads.osrm.errors import CODES
from tests.scenario.cases import VILLAGE, in_village


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.answers.pop(0) if self.server.answers else (200, self.table())
        if answer == "stall":
            self.server.ended.wait()
            return
        status, body = answer
        self.send_response(status)
        self.send_header("Location", f"{self.server.url}/moved")
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    def table(self):
        """Every point is on a road, and every leg is 1 km and 2 minutes."""
        parts = urlsplit(self.path)
        points = [list(map(float, pair.split(","))) for pair in parts.path.rpartition("/")[2].split(";")]
        rows, columns = (parse_qs(parts.query)[key][0].split(";") for key in ("sources", "destinations"))
        return {
            "code": "Ok",
            "sources": [{"location": points[int(row)], "distance": 0} for row in rows],
            "durations": [[120] * len(columns)] * len(rows),
            "distances": [[1000] * len(columns)] * len(rows),
        }

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(client, "FIRST_PAUSE_S", 0)
    monkeypatch.delenv("TDR_OSRM_URL", raising=False)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.answers, server.ended = [], [], threading.Event()
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.005,)).start()
        yield server
        server.ended.set()
        server.shutdown()


def leg(driving):
    points = points_of(VILLAGE.rows)
    return driving.drive(points[0], points[1])


def cells(**given):
    return [(200, {"code": "Ok", "durations": [[120]], "distances": [[1000]]} | given)]


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        *(([(400, {"code": code})], f"answered {code}") for code in CODES),
        ([(503, b"")] * 3, "HTTP error 503"),
        ([(404, b"<html>")], "HTTP error 404"),
        ([(302, b"")], "redirects"),
        ([(200, b"<html>")], "not in OSRM's format"),
        ([(200, {"code": ["Ok"]})], "not in OSRM's format"),
        ([(200, {"code": "Ok"})], 'lacks "distances"'),
        (cells(durations=[[1, 2]]), "shape"),
        (cells(durations=[["1"]]), "shape"),
        (cells(durations=[[-5]]), "negative"),
        (cells(durations=[[float("nan")]]), "impossible number"),
        (cells(durations=[[None]]), "lacks the time or the distance"),
    ],
)
def test_a_failure_is_named_and_not_remembered(server, answers, words):
    driving = OsrmRoads(server.url).driving(TruckSettings(), VILLAGE)
    server.asked, server.answers = [], list(answers)
    with pytest.raises(RoutingError, match=words):
        leg(driving)
    assert len(server.asked) == len(answers)
    assert leg(driving) == (1, 2)


def test_a_passing_failure_is_tried_again(server):
    server.answers = [(502, b""), (429, b"")]
    assert leg(OsrmRoads(server.url).driving(TruckSettings(), VILLAGE)) == (1, 2)


def test_a_server_that_stalls(server, monkeypatch):
    monkeypatch.setattr(client, "REPLY_S", 0.05)
    server.answers = ["stall"] * 3
    with pytest.raises(RoutingError, match="did not answer in time"):
        OsrmRoads(server.url).driving(TruckSettings(), VILLAGE)


def test_a_server_that_is_down_is_named_without_its_password(server):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(RoutingError, match=f"at http://{address} cannot be reached"):
            OsrmRoads(f"http://me:secret@{address}/").driving(TruckSettings(), VILLAGE)


@pytest.mark.parametrize("url", ["", "127.0.0.1", "ftp://127.0.0.1", "http://127.0.0.1:x", "http://127.0.0.1/?a"])
def test_an_impossible_address(url):
    with pytest.raises(RoutingError, match="address is impossible"):
        OsrmRoads(url)


def test_a_scenario_never_chooses_the_server(server):
    scenario = in_village(OsrmRoads(server.url), zones=())
    data = scenario_json(scenario)
    assert b"127.0.0.1" not in data and configured() is None
    server.asked = []
    with pytest.raises(RoutingError, match="none is set"):
        read_scenario(data.replace(b'"source":"server"', f'"source":"server","url":"{server.url}"'.encode()))
    assert not server.asked
    assert read_scenario(data, OsrmRoads(server.url)) == scenario


def test_stored_work_outlasts_a_server_that_is_down(server, tmp_path, monkeypatch):
    shelf, work = WorkInProgress(Database(tmp_path), "local"), Work(in_village(OsrmRoads(server.url), zones=()))
    shelf.keep("token", work)
    monkeypatch.setenv("TDR_OSRM_URL", server.url)
    server.answers = [(503, b"")] * 3
    with pytest.raises(RoutingError, match=r"HTTP error 503.*\n.*unharmed") as caught:
        shelf.find("token")
    assert "damaged" not in str(caught.value) and shelf.find("token") == work
