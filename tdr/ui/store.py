"""Visitors' work, found by a token. It lives in memory, until the server stops."""

import secrets
import threading

from tdr.ui.workspace import Workspace


class Store:
    def __init__(self, capacity: int = 100) -> None:
        self._capacity = capacity
        self._workspaces: dict[str, Workspace] = {}  # the longest unused first
        self._lock = threading.Lock()

    def open(self, token: str | None) -> tuple[str, Workspace]:
        """An unknown token gets new work under a new token, so that nobody picks one that others could guess."""
        with self._lock:
            if token is None or token not in self._workspaces:
                token, workspace = secrets.token_urlsafe(16), Workspace()
            else:
                workspace = self._workspaces.pop(token)
            self._workspaces[token] = workspace
            if len(self._workspaces) > self._capacity:
                del self._workspaces[next(iter(self._workspaces))]
            return token, workspace
