"""Independent jobs, spread over the local cores or handed to any `concurrent.futures.Executor`.

Every job runs with one BLAS thread, so that its digits do not depend on where it runs. Local worker processes come from
loky, because those of `multiprocessing` either fork, which is unsafe beside threads, or run the user's script again.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress
from itertools import chain, islice
from queue import Empty, SimpleQueue
from typing import Generic

from core.base.progress import Progress, silent
from core.runtime.threads import SINGLE_BLAS_THREAD, Job, Result, cores

_ALONE_SECONDS = 0.1
_SECONDS_WORTH_A_WORKER = 2.0
_BATCH_SECONDS = 0.25
_IDLE_SECONDS = 3  # An idle worker then exits, so that none stays behind if the caller is killed.
_LARGEST_BATCH = 32
_MOST_PENDING = 512
_WAKE_SECONDS = 0.2  # On Windows, Ctrl+C does not end a wait.
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1")


def parallel_map(
    work: Callable[[Job], Result], jobs: Sequence[Job], executor: Executor | None, progress: Progress = silent
) -> list[Result]:
    """Apply `work` to every job, on `executor` or else on the local cores. The results keep the order of the jobs."""
    results: dict[int, Result] = {}
    run_jobs(work, jobs, len(jobs), results.__setitem__, executor, progress)
    return [results[index] for index in range(len(jobs))]


def run_jobs(
    work: Callable[[Job], Result],
    jobs: Iterable[Job],
    total: int,
    finished: Callable[[int, Result], None],
    executor: Executor | None,
    progress: Progress = silent,
) -> None:
    """As `parallel_map`, but call `finished` with each job's index and result as it comes.

    Jobs are drawn as they are needed, and must pickle, like `work`. Both callbacks run in the caller's thread. A given
    executor stays open, and stopping cancels the jobs that it has not started.
    """
    dispatcher = _Dispatcher(work, jobs, total, finished, progress)
    with SINGLE_BLAS_THREAD:
        if executor is None:
            dispatcher.run_locally()
        else:
            dispatcher.run_on(executor, min(1 + total // _MOST_PENDING, _LARGEST_BATCH), _MOST_PENDING)


def _run_batch(work: Callable[[Job], Result], jobs: list[tuple[int, Job]]) -> list[tuple[int, Result]]:
    with SINGLE_BLAS_THREAD:
        return [(index, work(job)) for index, job in jobs]


class _Dispatcher(Generic[Job, Result]):
    """Hands out numbered jobs in batches, and collects their results."""

    def __init__(
        self,
        work: Callable[[Job], Result],
        jobs: Iterable[Job],
        total: int,
        finished: Callable[[int, Result], None],
        progress: Progress,
    ) -> None:
        self._work, self._waiting, self._total = work, chain(enumerate(jobs)), total
        self._finished, self._progress, self._done = finished, progress, 0

    def run_locally(self) -> None:
        """Start on the jobs in this thread. If they take long, add worker processes on the other cores."""
        began, has_tried = time.monotonic(), False
        while self._run_one_here():
            elapsed, left = time.monotonic() - began, self._total - self._done
            workers = min(cores(), left, int(left * elapsed / self._done / _SECONDS_WORTH_A_WORKER) + 1) - 1
            if workers > 0 and elapsed > _ALONE_SECONDS and not has_tried:
                has_tried = True
                batch_size = min(_BATCH_SECONDS * self._done / elapsed, left / (4 * workers), _LARGEST_BATCH)
                self._run_with_workers(workers, max(int(batch_size), 1))

    def run_on(self, executor: Executor, batch_size: int, most_pending: int, helps: bool = False) -> None:
        """Keep the executor supplied until all jobs are done. With `helps`, do jobs here too instead of waiting."""
        pending: dict[Future[list[tuple[int, Result]]], list[tuple[int, Job]]] = {}
        ended: SimpleQueue[Future[list[tuple[int, Result]]]] = SimpleQueue()
        batch: list[tuple[int, Job]] = []
        try:
            while self._done < self._total:
                # A helping caller keeps its share of the last jobs, so that all finish together.
                left_over = helps and self._total - self._done <= 2 * batch_size * len(pending)
                has_room = ended.empty() and len(pending) < most_pending and not left_over
                if has_room and (batch := list(islice(self._waiting, batch_size))):
                    future = executor.submit(_run_batch, self._work, batch)
                    pending[future], batch = batch, []
                    future.add_done_callback(ended.put)
                elif not (helps and ended.empty() and self._run_one_here()):
                    with suppress(Empty):
                        results = (future := ended.get(timeout=_WAKE_SECONDS)).result()
                        del pending[future]
                        self._deliver(results)
        finally:
            self._waiting = chain(batch, *pending.values(), self._waiting)
            for future in () if helps else pending:
                future.cancel()

    def _run_with_workers(self, workers: int, batch_size: int) -> None:
        """Share the jobs with worker processes. If a worker dies, its jobs are queued again, and run here."""
        from loky import ProcessPoolExecutor

        with suppress(BrokenExecutor):
            pool = ProcessPoolExecutor(workers, timeout=_IDLE_SECONDS, env=_ONE_THREAD)
            try:
                self.run_on(pool, batch_size, 2 * workers, helps=True)
            finally:
                pool.shutdown(kill_workers=True)

    def _run_one_here(self) -> bool:
        """Run the next job in this thread. Return False if none is waiting."""
        batch = list(islice(self._waiting, 1))
        if batch:
            self._deliver(_run_batch(self._work, batch))
        return bool(batch)

    def _deliver(self, results: list[tuple[int, Result]]) -> None:
        for index, result in results:
            self._finished(index, result)
            self._done += 1
        self._progress(self._done / self._total)
