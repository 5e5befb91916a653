"""One cache for the whole process, keyed by content and bounded in bytes."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from functools import wraps
from sys import getsizeof
from threading import Lock
from typing import Any, TypeVar

import numpy as np

from core.network import Network
from core.progress import Progress

T = TypeVar("T")

_ENTRY_OVERHEAD = 400


class ByteCache:
    """Forgets the least recently used entries first. Safe to share between threads."""

    def __init__(self, capacity: int, most_entries: int = 1500) -> None:
        """The cap on entries keeps a long drag from filling the bytes with spectra that nobody needs again."""
        self.capacity, self.most_entries = capacity, most_entries
        self.used = 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = Lock()
        self._aside: ContextVar[dict[Hashable, Any] | None] = ContextVar("aside", default=None)

    @contextmanager
    def aside(self) -> Iterator[None]:
        """What this thread stores within the block is forgotten at its end."""
        token = self._aside.set({})
        try:
            yield
        finally:
            self._aside.reset(token)

    def get(self, key: Hashable) -> Any:
        """The stored value, or None."""
        if (aside := self._aside.get()) and key in aside:
            return aside[key]
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: T) -> T:
        if (aside := self._aside.get()) is not None:
            aside[key] = value
            return value
        size = _size(value) + _ENTRY_OVERHEAD
        with self._lock:
            self.used += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self.used > self.capacity or len(self._entries) > self.most_entries:
                self.used -= self._entries.popitem(last=False)[1][1]
        return value

    def fetch(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The stored value, computed and stored first if there is none."""
        found: T | None = self.get(key)
        return self.put(key, compute()) if found is None else found

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.used = 0


def _size(value: Any) -> int:
    if isinstance(value, np.ndarray):
        return max(getsizeof(value), value.nbytes)
    if is_dataclass(value):
        value = [getattr(value, field.name) for field in fields(value)]
    return getsizeof(value) + (sum(map(_size, value)) if isinstance(value, list | tuple) else 0)


CACHE = ByteCache(64 * 2**20)


def resumable(key: Hashable, compute: Callable[[], T], progress: Progress, share: float) -> T:
    """One step of long work. Reporting may stop the work, so it follows new steps only, and a restart gets further."""
    found: T | None = CACHE.get(key)
    if found is None:
        found = CACHE.put(key, compute())
        progress(share)
    return found


def per_network(compute: Callable[[Network], T]) -> Callable[[Network], T]:
    """Remember a result that depends on the links alone, and so holds no names."""

    @wraps(compute)
    def cached(network: Network) -> T:
        return CACHE.fetch((compute.__qualname__, network.key), lambda: compute(network))

    return cached
