"""A dense solve of a large matrix cannot be interrupted, so a server runs it in a process that can be ended.

Nobody has to cancel: callers keep asking for a result, and work that nobody has asked for lately is ended.
"""

import multiprocessing
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event, Lock, Thread
from typing import Any, TypeVar

from core.cache import CACHE
from core.errors import InputError
from core.threads import single_blas_thread

T = TypeVar("T")

LEASE_SECONDS = 2.0

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


class NotYetError(Exception):
    """The work goes on, or waits its turn. Ask again."""


@contextmanager
def impatiently(seconds: float) -> Iterator[None]:
    """Within this, `heavy` uses the worker, and raises NotYetError once the time is up."""
    token = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(token)


def is_impatient() -> bool:
    return _deadline.get() is not None


def heavy(key: Hashable, work: Callable[..., T], *arguments: Any) -> T:
    """`work(*arguments)`, cached under the key."""
    found: T | None = CACHE.get(key)
    if found is not None:
        return found
    if (deadline := _deadline.get()) is None:
        return CACHE.put(key, work(*arguments))
    job = _Job.running(key, work, arguments)
    job.ended.wait(max(deadline - time.monotonic(), 0))
    if job.key == key and job.failed:
        raise InputError("The eigen-solver's process ended without an answer, perhaps for lack of memory.")
    result: T | None = CACHE.get(key)
    if result is None:
        raise NotYetError
    return result


class _Job:
    """One at a time, which bounds the memory and leaves a core for everyone else."""

    _current: "_Job | None" = None
    _lock = Lock()

    def __init__(self, key: Hashable, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.key, self.asked, self.failed, self.ended = key, time.monotonic(), False, Event()
        Thread(target=self._watch, args=(work, arguments), daemon=True).start()

    @classmethod
    def running(cls, key: Hashable, work: Callable[..., Any], arguments: tuple[Any, ...]) -> "_Job":
        """The job for this key, or the one that it must wait for."""
        with cls._lock:
            job = cls._current
            if job and job.failed:
                cls._current = None  # A failure is reported once.
            if job is None or (job.ended.is_set() and not (job.failed and job.key == key)):
                job = cls._current = cls(key, work, arguments)
            if job.key == key:
                job.asked = time.monotonic()
            return job

    def _watch(self, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        context = multiprocessing.get_context("spawn")
        receiver, sender = context.Pipe(duplex=False)
        process = context.Process(target=_run, args=(sender, work, arguments), daemon=True)
        try:
            with sender:
                process.start()
            while time.monotonic() - self.asked < LEASE_SECONDS:
                if receiver.poll(0.1):
                    CACHE.put(self.key, receiver.recv())
                    break
        except (EOFError, OSError):
            self.failed = True
        finally:
            if process.pid:
                process.kill()
                process.join()
            receiver.close()
            self.ended.set()


def _run(sender: Any, work: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    single_blas_thread()
    sender.send(work(*arguments))
