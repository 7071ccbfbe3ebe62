"""A cache for values that are much cheaper to work out many at a time, such as routes."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import suppress
from threading import Lock
from typing import Any, Generic, TypeVar

from cachetools import LRUCache

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class BatchCache(Generic[Key, Value]):
    """Threads may share it. No lock is held while values are worked out, so a long batch holds up nobody."""

    def __init__(self, maxsize: int, getsizeof: Callable[[Value], int] | None = None) -> None:
        self._cache: LRUCache[Key, Value] = LRUCache(maxsize, getsizeof)
        self._lock, self._arguments = Lock(), (maxsize, getsizeof)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy for another process starts empty."""
        return type(self), self._arguments

    def get_all(self, keys: Sequence[Key], compute: Callable[[list[Key]], Iterable[Value]]) -> list[Value]:
        """Returns each key's value. `compute` is called once, with the distinct keys that are missing."""
        with self._lock:
            known = {key: self._cache[key] for key in keys if key in self._cache}
        if missing := [key for key in dict.fromkeys(keys) if key not in known]:
            for key, value in zip(missing, compute(missing), strict=True):
                known[key] = value
                with self._lock, suppress(ValueError):  # a value larger than the whole cache is not kept
                    known[key] = self._cache.setdefault(key, value)
        return [known[key] for key in keys]
