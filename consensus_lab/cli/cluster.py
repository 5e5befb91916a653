"""The `--scheduler` flag: runs work on a Dask cluster, and turns the cluster's failures into plain messages."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Annotated, Any

from typer import Option

from core.base.errors import InputError

Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler. Default: the local cores.")
]

ANSWER_SECONDS = 5.0
"""How long to wait for the scheduler to answer, and then for its first worker to appear."""
NO_WORKERS_SECONDS = 60.0
"""How long to wait for a new worker after the last one has gone."""


@contextmanager
def executor_at(address: str | None) -> Iterator[Executor | None]:
    """Yield an executor on the Dask scheduler at `address`. Without an address yield None, for the local cores."""
    if address is None:
        yield None
        return
    client, finished, lost_workers = _connect(address), Event(), Event()
    try:
        if not _finds_workers(client, ANSWER_SECONDS, finished):
            raise InputError(f"The scheduler at {address} has no workers. Start some with: dask worker {address}")
        executor = client.get_executor(pure=False)
        Thread(target=_cancel_if_no_workers, args=(client, executor, finished, lost_workers), daemon=True).start()
        yield executor
    except InputError:
        raise
    except (Exception, CancelledError) as error:
        if lost_workers.is_set():
            raise InputError(f"The scheduler at {address} has lost all its workers.") from None
        if isinstance(error, CancelledError | OSError) or client.status != "running":
            raise InputError(f"The connection to the scheduler at {address} was lost.") from None
        raise InputError(
            f"The cluster at {address} could not do the work. Its scheduler and workers all need this version of "
            f"consensus-lab, and enough memory. It reported {type(error).__name__}: {error}"
        ) from None
    finally:
        finished.set()
        with suppress(OSError):
            client.close(timeout=ANSWER_SECONDS)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
    for name in "distributed", "distributed.client", "tornado":
        logging.getLogger(name).setLevel(logging.CRITICAL)  # They would repeat each error as a traceback.
    example = "A scheduler's address looks like tcp://HOST:8786."
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError(f"The address after --scheduler is empty. {example}")
    try:
        return Client(address, timeout=ANSWER_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, CancelledError):
        raise InputError(f"No Dask scheduler answers at {address}. Start one with: dask scheduler") from None
    except Exception as error:
        raise InputError(f"Cannot connect to “{address}”: {str(error).rstrip('.')}. {example}") from None


def _finds_workers(client: Any, seconds: float, finished: Event) -> bool:
    """Wait up to `seconds` for the cluster to have a worker, and return whether it has one."""
    deadline = time.monotonic() + seconds
    while not client.nthreads():
        if time.monotonic() > deadline or finished.wait(0.2):
            return False
    return True


def _cancel_if_no_workers(client: Any, executor: Executor, finished: Event, lost_workers: Event) -> None:
    """Cancel the jobs if the cluster stays without workers. Dask itself would wait for ever."""
    with suppress(Exception):  # A lost scheduler cancels the jobs by itself.
        while not finished.wait(1):
            if not _finds_workers(client, NO_WORKERS_SECONDS, finished) and not finished.is_set():
                lost_workers.set()
                executor.shutdown(wait=False)
                return
