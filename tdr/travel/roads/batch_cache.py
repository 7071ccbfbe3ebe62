"""A bounded store of things already worked out."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import RLock
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Memory(Generic[Value]):
    """Forgets what was used longest ago, once the sizes add up to more than `room`. Safe between threads."""

    def __init__(self, room: int) -> None:
        self._room, self._used = room, 0
        self._entries: OrderedDict[Hashable, tuple[Value, int]] = OrderedDict()
        self._lock = RLock()

    def __reduce__(self) -> tuple[type, tuple[int]]:
        """A copy for another process starts empty."""
        return type(self), (self._room,)

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Value, size: int = 1) -> None:
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value, size
                self._used += size
            while self._used > self._room:
                self._used -= self._entries.popitem(last=False)[1][1]

    def made(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._lock:
            if (value := self.get(key)) is None:
                value = make()
                self.put(key, value)
            return value
