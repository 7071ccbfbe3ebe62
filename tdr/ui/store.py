"""Visitors' work, found by a token. It lives in memory, and one thread copies each change to the database.

That thread looks for changes by itself, so no page waits for the disk, and a search that ends unwatched is kept too.
"""

import atexit
import secrets
import threading

from tdr.files.database import Database
from tdr.files.work_in_progress import WorkInProgress
from tdr.ui.scenario_autosave import Autosave, restore
from tdr.ui.workspace import Workspace

LOOK_EVERY_S = 0.5


class Store:
    def __init__(self, database: Database, capacity: int = 100) -> None:
        self.database, self._capacity = database, capacity
        self._visits: dict[tuple[str, str], Autosave] = {}  # by owner and token, the longest unused first
        self._lock, self._writing = threading.Lock(), threading.Lock()
        self._closed = threading.Event()

    def find(self, owner: str, token: str) -> Autosave | None:
        """Raises InputError if there may be such work, but it cannot be read. It is then left as it is."""
        with self._lock:
            visit = self._visits.get((owner, token))
        if visit is None:
            shelf = WorkInProgress(self.database, owner)
            if (work := shelf.find(token)) is None:
                return None
            visit = Autosave(token, Workspace(), shelf)
            restore(visit.workspace, work)
        return self._use(owner, visit)

    def begin(self, owner: str) -> Autosave:
        """The token is always ours, so that nobody picks one that others could guess."""
        return self._use(owner, Autosave(secrets.token_urlsafe(16), Workspace(), WorkInProgress(self.database, owner)))

    def keep_saving(self) -> None:
        threading.Thread(target=self._run, name="tdr-autosave", daemon=True).start()
        atexit.register(self.close)

    def close(self) -> None:
        if not self._closed.is_set():
            self._closed.set()
            self.save(everything=True)

    def save(self, *, everything: bool = False) -> None:
        with self._lock:
            visits = list(self._visits.values())
        with self._writing:
            for visit in visits:
                if everything or visit.is_due():
                    visit.save()

    def _run(self) -> None:
        while not self._closed.wait(LOOK_EVERY_S):
            self.save()

    def _use(self, owner: str, visit: Autosave) -> Autosave:
        key = owner, visit.token
        with self._lock:
            visit = self._visits[key] = self._visits.pop(key, visit)  # another tab may have restored it meanwhile
            dropped = self._visits.pop(next(iter(self._visits))) if len(self._visits) > self._capacity else None
        if dropped:
            with self._writing:
                dropped.save()
        return visit
