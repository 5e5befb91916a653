"""Runs the trials in batches, on the local cores or on an executor.

A finished batch is merged at once and is kept in the cache, so a job that was stopped, or that lost a worker, goes on
from there. Of each run only a few figures are kept, and of all their trajectories only the band that they fill.
"""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from operator import index
from typing import Any

import numpy as np

from core.analysis.trials.batch import RUN, Batch, Plan, run_batch
from core.analysis.trials.result import Trials
from core.base.arrays import FloatArray, frozen
from core.base.errors import InputError
from core.base.limits import MAX_TRIALS
from core.base.progress import Progress, silent, stage
from core.runtime.cache import CACHE
from core.runtime.parallel import run_jobs


def checked_count(count: Any) -> int:
    """Return a valid number of trials, or raise an `InputError`."""
    if not hasattr(count, "__index__") or not 1 <= index(count) <= MAX_TRIALS:
        raise InputError(f"The count of trials must be a whole number from 1 to {MAX_TRIALS:,}, not {count!r}.")
    return index(count)


@dataclass
class _Tally:
    """The batches that are done, by the number of their first run."""

    runs: dict[int, np.ndarray] = field(default_factory=dict)
    low: FloatArray = field(default_factory=lambda: np.array([np.inf]))
    high: FloatArray = field(default_factory=lambda: np.array([-np.inf]))

    def add(self, first: int, batch: Batch) -> None:
        length = max(len(self.low), len(batch.low))

        def extended(values: FloatArray) -> FloatArray:
            return np.pad(values, (0, length - len(values)), mode="edge")

        self.low = np.fmin(extended(self.low), extended(batch.low))
        self.high = np.fmax(extended(self.high), extended(batch.high))
        self.runs[first] = batch.runs


def known_trials(plan: Plan, count: int) -> Trials | None:
    """Return the trials if they have been run."""
    found: Trials | None = CACHE.get(("trials", *_key(plan, count)))
    return found


def run_trials(plan: Plan, count: int, executor: Executor | None = None, progress: Progress = silent) -> Trials:
    """Run the first `count` trials of the plan, or only one if nothing is random."""
    if found := known_trials(plan, count):
        return found
    key, is_random, size = _key(plan, count), plan.links.model.is_random, plan.batch_size
    tally, total = CACHE.fetch(("tally", *key), _Tally), count if is_random else 1
    batches = [range(first, min(first + size, total)) for first in range(0, total, size)]
    due = [batch for batch in batches if batch.start not in tally.runs]

    def finished(place: int, batch: Batch) -> None:
        tally.add(due[place].start, batch)
        CACHE.put(("tally", *key), tally)

    run_jobs(
        partial(run_batch, plan), due, len(due), finished, executor, stage(progress, 1 - len(due) / len(batches), 1)
    )
    runs, origin = np.concatenate([tally.runs[batch.start] for batch in batches], dtype=RUN), plan.deviation.origin
    runs["final"] += origin
    average = origin + sum(float(change.shifts.mean()) for _, change in plan.links.changes)
    times, low, high = map(
        frozen, (plan.links.period * np.arange(len(tally.low), dtype=float), tally.low + origin, tally.high + origin)
    )
    return CACHE.put(("trials", *key), Trials(frozen(runs), average, times, low, high, is_random, plan.scale))


def _key(plan: Plan, count: int) -> tuple[object, ...]:
    links, deviation = plan.links, plan.deviation
    start = deviation.start.tobytes(), deviation.origin, plan.scale
    return links.network.full_key, links.settings, start, plan.most_ticks, count if links.model.is_random else 1
