import pytest

import tdr
from tests.app.dispatch_cases import ORDERS, TABLE, day
from tests.test_cli import run  # noqa: F401

QUICK = ("--iterations", 50, "--threads", 1)


@pytest.fixture
def replan(run, tmp_path):  # noqa: F811
    (tmp_path / "day.csv").write_bytes(TABLE)
    (tmp_path / "orders.csv").write_bytes(ORDERS)
    tdr.write_plan(tmp_path / "first.json", day().planned.result)
    return lambda *flags, files=("day.csv", "first.json"): run("replan", *files, *QUICK, *flags)


def test_all_four_changes_give_a_pair_that_check_accepts_and_that_can_be_replanned(replan, run):  # noqa: F811
    changes = ("--cancel", "H", "--add", "orders.csv", "--late", "1=5", "--ground", 1, "--ground", 1)
    status, out, _ = replan("--at", "08:07", *changes, "--out", "second.json")
    assert status == 0
    for line in ("Cancelled: H.", "Added: N.", "5 min late", "2 drones grounded", "- Customer N is served by"):
        assert line in out
    assert "Print again: Truck 1, driver" in out
    assert [place.id for place in tdr.read("second.csv", datum="wgs84").places.customers] == [*"ABEFGN"]
    status, checked, _ = run("check", "second.csv", "second.json")
    assert status == 0 and out.endswith(checked)
    pair = ("second.csv", "second.json")
    assert replan("--at", "08:08", "--cancel", "N", "--out", "second.json", files=pair)[0] == 0
    assert "N" not in tdr.read("second.csv", datum="wgs84").places.by_id and run("check", *pair)[0] == 0


def test_alerts_come_first_and_the_plan_is_still_written(replan, tmp_path):
    status, out, _ = replan("--at", "08:07", "--late", "1=60", "--out", "second.json")
    assert status == 1 and out.startswith("Alert: ") and "S1" in out.splitlines()[0]
    assert (tmp_path / "second.json").exists() and (tmp_path / "second.csv").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--out", "day.json"), 'overwrite the input "day.csv"'),
        (("--add", "orders.csv", "--out", "orders.json"), 'overwrite the input "orders.csv"'),
        (("--out", "new.csv"), "ends in .json"),
        (("--at", "9"), "HH:MM"),
        (("--late", "20"), "such as 1=20"),
        (("--late", "1=2", "--late", "1=3"), "more than once"),
        (("--add", "plane.csv"), "are in km"),
        (("--cancel", "A", "--out", "new.json"), "A"),
    ],
)
def test_a_refusal_writes_nothing(replan, tmp_path, flags, words):
    (tmp_path / "plane.csv").write_text("id,x_km,y_km,pickup_kg\nN,1,2,1")
    files = {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()}
    status, out, err = replan("--at", "08:12", *flags)
    assert (status, out) == (2, "") and words in err
    assert {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()} == files
