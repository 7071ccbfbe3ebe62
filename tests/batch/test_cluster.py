"""`tdr batch` on a real scheduler and two workers, started on loopback by the commands of docs/batch.md."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from tdr.batch.cluster import ClusterWorkers
from tdr.batch.workers import outcomes_of
from tdr.formats.samples import SAMPLE_FOLDER
from tdr.model import InputError

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

ROOT = Path(__file__).parents[2]
POLL_S = 0.1
DOCS = (ROOT / "docs/batch.md").read_text(encoding="utf-8")


def family(process):
    return [process, *process.children(recursive=True)]


def kill(process):
    with suppress(psutil.NoSuchProcess):
        for member in family(process):
            with suppress(psutil.NoSuchProcess):
                member.kill()
    process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """`staff(n)` starts or kills workers until there are n."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    address, workers = f"tcp://127.0.0.1:{port}", []

    def start(role):
        line = next(line for line in DOCS.splitlines() if line.startswith(f"dask {role} "))
        folder = tmp_path_factory.mktemp(role)
        environment = os.environ | {"PYTHONPATH": str(ROOT), "TDR_CACHE_DIR": str(folder), "TMPDIR": str(folder)}
        command = [sys.executable, "-m", *line.replace("8786", port).split()]
        return psutil.Popen(command, cwd=folder, env=environment, stderr=subprocess.DEVNULL)

    def staff(count):
        while len(workers) > count:
            kill(workers.pop())
        workers.extend([start("worker") for _ in range(count - len(workers))])
        while len(client.nthreads()) != count:
            assert all(worker.poll() is None for worker in workers)
            time.sleep(POLL_S)

    scheduler = start("scheduler")
    try:
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            yield SimpleNamespace(address=address, client=client, scheduler=scheduler, workers=workers, staff=staff)
    finally:
        for process in [*workers, scheduler]:
            kill(process)


@pytest.mark.slow
def test_a_cluster_without_workers_is_refused(cluster, monkeypatch):
    cluster.staff(0)
    monkeypatch.setattr("tdr.batch.cluster.PATIENCE_S", 1)
    with pytest.raises(InputError, match="no workers"):
        ClusterWorkers(cluster.address)


@pytest.mark.slow
def test_a_cluster_gives_the_local_plans_though_a_worker_is_killed(cluster, tmp_path):
    for path in SAMPLE_FOLDER.glob("invented_township*"):
        shutil.copy(path, tmp_path)
    command = [sys.executable, "-m", "tdr", "batch", "invented_township.csv", "--vary", "drone.count=1,2,3,4"]
    command += ["--roads", "invented_township.osm.pbf", "--no-fly", "invented_township_zones.geojson"]
    command += ["--iterations", "200", "--seed", "7"]
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(ROOT)}, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--out", "local"], **options) as local:
        cluster.staff(2)
        local.communicate()
    members = [member for process in [cluster.scheduler, *cluster.workers] for member in family(process)]
    listening = [each.laddr.ip for member in members for each in member.net_connections() if each.status == "LISTEN"]
    assert set(listening) == {"127.0.0.1"}

    with subprocess.Popen([*command, "--scheduler", cluster.address, "--out", "remote"], **options) as remote:
        while sum(map(bool, cluster.client.processing().values())) < 2:
            assert remote.poll() is None, remote.stderr.read()
            time.sleep(POLL_S)
        cluster.staff(1)
        progress = remote.stderr.read()
    assert (local.returncode, remote.returncode) == (0, 0), progress
    assert "[4/4]" in progress
    here, there = ({p.name: p.read_bytes() for p in (tmp_path / out).glob("[!.]*")} for out in ("local", "remote"))
    assert len(here) == 5
    assert here == there


def test_workers_with_another_tdr_or_none_are_refused(cluster, monkeypatch):
    cluster.staff(1)
    with closing(ClusterWorkers(cluster.address)) as workers, monkeypatch.context() as patch:
        patch.setattr("tdr.batch.cluster.tdr_version", lambda: "99")
        with pytest.raises(InputError, match=r"has tdr \d.* Install tdr 99"):
            ClusterWorkers(cluster.address)
        with pytest.raises(InputError, match="Install tdr 99"):  # as for one that joins in mid-batch
            list(outcomes_of([("run", dict)], workers))
    cluster.client.run(exec, "import sys; sys.modules['tdr.batch.version'] = None", {})
    try:
        with pytest.raises(InputError, match="has no tdr"):
            ClusterWorkers(cluster.address)
    finally:
        cluster.client.run(exec, "import sys; del sys.modules['tdr.batch.version']", {})


def test_a_scheduler_that_does_not_answer_is_reported(monkeypatch):
    monkeypatch.setattr("tdr.batch.cluster.PATIENCE_S", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(InputError, match="No Dask scheduler"):
        ClusterWorkers(f"tcp://127.0.0.1:{silent.getsockname()[1]}")


def test_a_missing_extra_is_reported(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install .*\[dask\]"):
        ClusterWorkers("")
