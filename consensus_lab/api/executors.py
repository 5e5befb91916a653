"""Makes a Dask executor work between a checkout and an installed wheel.

The wheel nests the package `core` under `consensus_lab`, so a pickle from one names modules that the other lacks. Jobs
and their results therefore travel as bytes, which each end reads under its own names. This module has one name in both.
"""

import io
import pickle
from collections.abc import Callable
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import suppress
from functools import partial
from typing import Any

from core.base.errors import InputError

_OWN_PREFIX = InputError.__module__.removesuffix("core.base.errors")


def usable_executor(executor: Executor | None) -> Executor | None:
    """Return the executor to use for the one that a caller gave, or raise an `InputError`."""
    if executor is not None and not isinstance(executor, Executor):
        hint = " Pass client.get_executor()." if hasattr(executor, "get_executor") else ""
        raise InputError(f"The executor must be a concurrent.futures.Executor, not {executor!r}.{hint}")
    return _Portable(executor) if executor and type(executor).__module__.startswith("distributed.") else executor


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        bare = module.removeprefix("consensus_lab.")
        return super().find_class(_OWN_PREFIX + bare if bare.startswith("core.") else module, name)


def _run_packed(job: bytes) -> bytes:
    """Run a job on a worker, and return its result and its refusal, one of which is None."""
    work = _Unpickler(io.BytesIO(job)).load()
    try:
        return pickle.dumps((work(), None))
    except InputError as refusal:
        return pickle.dumps((None, refusal))


class _Portable(Executor):
    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def submit(self, work: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        sent = self._executor.submit(_run_packed, pickle.dumps(partial(work, *arguments, **keywords)))
        future: Future[Any] = Future()

        def deliver(_: Future[bytes]) -> None:
            try:
                result, error = _Unpickler(io.BytesIO(sent.result())).load()
            except Exception as failure:  # It is raised again in the caller's thread.
                result, error = None, failure
            with suppress(InvalidStateError):  # The caller has cancelled it.
                future.set_exception(error) if error else future.set_result(result)

        future.add_done_callback(lambda _: future.cancelled() and sent.cancel())
        sent.add_done_callback(deliver)
        return future
