"""Workers on a Dask cluster. They get bytes and give text back, so they need no shared disk."""

import asyncio
import logging
import pickle
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from tdr.batch.job import Outcome, Work
from tdr.batch.version import tdr_version
from tdr.language import phrase
from tdr.model import InputError

PATIENCE_S = 10.0  # with a scheduler that does not answer, and with a cluster that has no workers at the start
RESTART_S = 60.0  # with a cluster whose workers have all died


class ClusterWorkers:
    most_tries = 2  # within each try, Dask itself moves the job on from three dead workers

    def __init__(self, address: str, most_jobs: int | None = None) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError(phrase('A cluster needs Dask. In the folder of tdr, run: pip install ".[dask]"')) from None
        # We say what went wrong in our own words. Dask would add pages of tracebacks.
        logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
        warnings.filterwarnings("ignore", "Sending large graph")
        self.deaths = (KilledWorker,)
        self._address, self._most_jobs = address, most_jobs
        self._give_up_s = time.monotonic() + PATIENCE_S
        if not address.strip():  # such as an unset variable of the shell
            raise self._unreachable()
        try:
            asyncio.run(asyncio.wait_for(_greet(address), PATIENCE_S))
            self._client = Client(address, timeout=PATIENCE_S, set_as_default=False)
        except Exception:  # its errors are of many kinds, for a malformed address alone
            raise self._unreachable() from None
        try:
            while not self.slots():
                time.sleep(0.2)
            answers = self._asked(self._client.run, _remote(), None, None, on_error="ignore")
            for worker, (_, version, _) in answers.items():
                _check(worker, version)
        except BaseException:
            self.close()
            raise

    def slots(self) -> int:
        threads = self._asked(lambda: self._client.sync(self._client.scheduler.ncores, callback_timeout=RESTART_S))
        count = sum(threads.values())
        if count:
            self._give_up_s = time.monotonic() + RESTART_S
        elif time.monotonic() > self._give_up_s:
            raise InputError(
                phrase("The cluster has no workers. Start some with: dask worker {address}", address=self._address)
            )
        return min(count, self._most_jobs or count)

    def submit(self, work: Work) -> Future[Outcome]:
        remote = self._asked(self._client.submit, _remote(), pickle.dumps(work), tdr_version(), pure=False)
        future: Future[Outcome] = Future()
        remote.add_done_callback(lambda _: self._fetch(remote, future))
        return future

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=PATIENCE_S)

    def _fetch(self, remote: Any, future: Future[Outcome]) -> None:
        try:
            if remote.cancelled():
                raise self._unreachable()
            worker, version, outcome = remote.result()
            _check(worker, version)  # it may have joined after the start
            future.set_result(outcome)
        except BaseException as error:
            future.set_exception(error)

    def _asked(self, question: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        try:
            return question(*arguments, **options)
        except Exception:
            raise self._unreachable() from None

    def _unreachable(self) -> InputError:
        return InputError(
            phrase(
                'No Dask scheduler answers at "{address}". Check that it is running, and write its address like '
                "tcp://127.0.0.1:8786.",
                address=self._address,
            )
        )


async def _greet(address: str) -> None:
    """A Client would wait for ever on a port that accepts the call and then says nothing."""
    from distributed import Security
    from distributed.comm import connect

    await (await connect(address, PATIENCE_S, **Security().get_connection_args("client"))).close()


def _remote() -> Callable[[bytes | None, str | None], tuple[str, str | None, Any]]:
    """Makes the function that a worker runs. It is nested, so it is sent whole and runs where tdr is missing."""

    def plan(job: bytes | None, wanted: str | None) -> tuple[str, str | None, Any]:
        import socket

        try:
            from tdr.batch.version import tdr_version as installed
        except ImportError:
            return socket.gethostname(), None, None
        return socket.gethostname(), installed(), pickle.loads(job)() if job and installed() == wanted else None

    return plan


def _check(worker: str, version: str | None) -> None:
    if version is None:
        raise InputError(
            phrase(
                "The worker at {worker} has no tdr. Install tdr {ours} there, and start the worker again.",
                worker=worker,
                ours=tdr_version(),
            )
        )
    if version != tdr_version():
        raise InputError(
            phrase(
                "The worker at {worker} has tdr {theirs}. Install tdr {ours} there, and start the worker again.",
                worker=worker,
                theirs=version,
                ours=tdr_version(),
            )
        )
