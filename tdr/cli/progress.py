"""Runs a search under a progress bar, and lets Ctrl-C stop it."""

import os
import signal
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from tdr.problem import Problem
from tdr.search.watch import Watch
from tdr.views.progress import best_so_far, preparing_words, refresh_s

Answer = TypeVar("Answer")

INTERRUPTED = 130  # the exit status that shells give to Ctrl-C
TICK_S = 0.1


def watched(problem: Problem, work: Callable[[Watch], Answer], has_answer: Callable[[Watch], bool]) -> Answer:
    """Runs work that Ctrl-C stops, keeping its answer. With none yet, or on a second Ctrl-C, the process ends."""
    watch, presses = Watch(), []
    usual = signal.signal(signal.SIGINT, lambda number, _: presses.append(number))
    try:
        with ThreadPoolExecutor(1) as pool, _bar() as bar:
            future = pool.submit(work, watch)
            line = _Line(bar, watch, refresh_s(problem))
            while not _ends(future):
                if len(presses) > 1:
                    _leave(bar, "Interrupted again. Nothing was written.")
                if presses and not watch.stopped:
                    if not has_answer(watch):
                        _leave(bar, "Interrupted before there was a plan. Nothing was written.")
                    watch.stop()
                    bar.console.print("Stopping, with the best found so far. Press Ctrl-C again to leave without it.")
                line.update()
            return future.result()
    finally:
        signal.signal(signal.SIGINT, usual)


def _ends(future: Future[Answer]) -> bool:
    return bool(wait([future], TICK_S).done)


def _bar() -> Progress:
    return Progress(
        BarColumn(12),
        TaskProgressColumn(),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True, soft_wrap=True, highlight=False),
        auto_refresh=False,
        transient=True,
        disable=not sys.stderr.isatty(),
    )


def _leave(bar: Progress, message: str) -> None:
    if not bar.disable:
        bar.stop()
    print(message, file=sys.stderr, flush=True)
    os._exit(INTERRUPTED)  # an ordinary exit would wait for the compiler, which cannot be interrupted


class _Line:
    """Keeps the bar's share and words up to date."""

    def __init__(self, bar: Progress, watch: Watch, look_every_s: float) -> None:
        self._bar, self._watch, self._look_every_s = bar, watch, look_every_s
        self._task = bar.add_task("Planning", total=1.0)
        self._looked_s = time.monotonic()

    def update(self) -> None:
        if self._bar.disable:
            return
        words: str | None = None
        waited_s = time.monotonic() - self._looked_s
        if self._watch.preparing:
            words = preparing_words(waited_s)
        elif waited_s >= self._look_every_s:
            best = self._watch.best()
            words, self._looked_s = best_so_far(best) if best else "Planning", time.monotonic()
        self._bar.update(self._task, completed=self._watch.share, description=words, refresh=True)
