"""The cache: one for the whole process, keyed by content and bounded in bytes."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from sys import getsizeof
from threading import Lock
from typing import Any, Protocol, TypeVar

import numpy as np

T = TypeVar("T")

MOST_ENTRIES = 1500
"""The limit on entries. It keeps a long sweep from filling the memory with small results that are never reused."""

_ENTRY_OVERHEAD = 400
_PLAIN = frozenset({type(None), bool, int, float, complex, str})


class Store(Protocol):
    """The storage behind a cache, which also decides which entries to evict. It must be thread-safe."""

    def get(self, key: Hashable) -> Any:
        """The stored value, or None."""

    def put(self, key: Hashable, value: Any) -> None: ...

    def clear(self) -> None: ...


class LruStore:
    """A store that forgets its least recently used entries once it holds more than `capacity` bytes."""

    def __init__(self, capacity: int) -> None:
        self.capacity, self.used = capacity, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable) -> Any:
        with self._lock:
            if key not in self._entries:
                return None
            self._entries.move_to_end(key)
            return self._entries[key][0]

    def put(self, key: Hashable, value: Any) -> None:
        size = entry_size(value)
        with self._lock:
            self.used += size - self._entries.pop(key, (None, 0))[1]
            self._entries[key] = value, size
            while self.used > self.capacity or len(self._entries) > MOST_ENTRIES:
                self.used -= self._entries.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.used = 0


class Cache:
    """Remembers results by key. A host that serves several users may replace its `store` with a fairer one."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self._scratch: ContextVar[dict[Hashable, Any] | None] = ContextVar("scratch", default=None)

    @contextmanager
    def scratch(self) -> Iterator[None]:
        """Within this block, keep the current task's new entries apart, and discard them at its end."""
        token = self._scratch.set({})
        try:
            yield
        finally:
            self._scratch.reset(token)

    def get(self, key: Hashable) -> Any:
        """The stored value, or None."""
        if (scratch := self._scratch.get()) and key in scratch:
            return scratch[key]
        return self.store.get(key)

    def put(self, key: Hashable, value: T) -> T:
        """Store the value, and return it."""
        if (scratch := self._scratch.get()) is None:
            self.store.put(key, value)
        else:
            scratch[key] = value
        return value

    def fetch(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The stored value, computed and stored first if there is none."""
        found: T | None = self.get(key)
        return self.put(key, compute()) if found is None else found

    def clear(self) -> None:
        self.store.clear()


CACHE = Cache(LruStore(64 * 2**20))


def entry_size(value: Any) -> int:
    """Roughly how many bytes an entry with this value takes."""
    return size_of(value) + _ENTRY_OVERHEAD


def size_of(value: Any) -> int:
    """Roughly how many bytes a value takes, with the arrays, lists, dictionaries and dataclasses inside it."""
    if (kind := type(value)) in _PLAIN:
        return getsizeof(value)
    if isinstance(value, np.ndarray):
        return max(getsizeof(value), value.nbytes)
    if isinstance(value, list | tuple):
        return getsizeof(value) + sum(map(size_of, value))
    if kind is dict:
        return getsizeof(value) + sum(map(size_of, value.values()))
    names = getattr(kind, "__dataclass_fields__", ())
    return getsizeof(value) + sum([size_of(getattr(value, name, None)) for name in names])
