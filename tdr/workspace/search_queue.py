"""Searches take turns on the cores. Whoever has had a turn least lately goes next, however many they ask for."""

import threading
import time
from collections import Counter
from dataclasses import dataclass
from itertools import count

from tdr.search.watch import Watch


@dataclass
class _Ticket:
    owner: str
    began_s: float | None = None  # None while it waits


class SearchQueue:
    def __init__(self) -> None:
        self._tickets: dict[Watch, _Ticket] = {}  # in the order of their coming
        self._last_turns: dict[str, int] = {}
        self._numbers = count(1)
        self._changed = threading.Condition()

    def wait_for_turn(self, watch: Watch, owner: str, turns: float) -> None:
        """Blocks until this watch has its turn or is stopped. Call `leave` afterwards."""
        with self._changed:
            ticket = self._tickets.setdefault(watch, _Ticket(owner))
            while ticket.began_s is None and not watch.stopped:
                waiting = self._waiting()
                if len(self._tickets) - len(waiting) < turns and waiting[0] is watch:
                    ticket.began_s, self._last_turns[owner] = time.monotonic(), next(self._numbers)
                    self._changed.notify_all()
                else:
                    self._changed.wait(0.2)  # a stop does not wake it

    def leave(self, watch: Watch) -> None:
        with self._changed:
            self._tickets.pop(watch, None)
            self._changed.notify_all()

    def place(self, watch: Watch) -> int | None:
        """Gives its place in the queue, from 1, or None if it is not waiting."""
        with self._changed:
            waiting = self._waiting()
        return waiting.index(watch) + 1 if watch in waiting else None

    def overdue(self, longest_s: float) -> list[Watch]:
        with self._changed:
            began = {watch: ticket.began_s for watch, ticket in self._tickets.items()}
        return [watch for watch, at_s in began.items() if at_s is not None and time.monotonic() - at_s > longest_s]

    def _waiting(self) -> list[Watch]:
        held = Counter(ticket.owner for ticket in self._tickets.values() if ticket.began_s is not None)
        keys = {}
        for watch, ticket in self._tickets.items():
            if ticket.began_s is None:
                keys[watch] = held[ticket.owner], self._last_turns.get(ticket.owner, 0)
                held[ticket.owner] += 1
        return sorted(keys, key=keys.__getitem__)


QUEUE = SearchQueue()
