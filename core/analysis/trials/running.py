"""Runs the trials in batches, on the local cores or on an executor.

A finished batch is merged at once and is kept in the cache, so a job that was stopped, or that lost a worker, goes on
from there. Of each run only a few figures are kept, and of all their trajectories only the band that they fill.
"""

import math
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import partial
from operator import index
from typing import Any

import numpy as np

from core.analysis.trials.batch import DIVERGES, RUN, Batch, Plan, run_batch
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
    found: Trials | None = CACHE.get(("trials", *_key(plan), _effort(plan, count)))
    return found


def run_trials(plan: Plan, count: int, executor: Executor | None = None, progress: Progress = silent) -> Trials:
    """Run the first `count` trials of the plan, or only one if nothing is random."""
    if found := known_trials(plan, count):
        return found
    first_share = 0.5 if plan.links.replay_length else 1
    found = _trials(plan, range(count if plan.links.model.is_random else 1), executor, stage(progress, 0, first_share))
    if found.verdict == "converges":
        found = _diverging_later(plan, found, count, executor, stage(progress, first_share, 1)) or found
    return CACHE.put(("trials", *_key(plan), _effort(plan, count)), found)


def _diverging_later(
    plan: Plan, found: Trials, most: int, executor: Executor | None, progress: Progress
) -> Trials | None:
    """Return the first run that diverges, of those that start later in a replayed log.

    In the runs that were `found`, the agents may have agreed early in the log, and nothing then excites an unstable
    mode in the rest of it. So up to `most` runs share the log among them.
    """
    length, settling = plan.links.replay_length, found.settling_time
    if (starts := min(math.ceil(length / ((settling and settling.longest) or found.time)), most)) < 2:
        return None
    # Roots at the mean latency that do not decay would only prolong the runs in the log's good stretches.
    decay = plan.abscissa if (plan.abscissa or 0) < 0 else None
    later = replace(plan, abscissa=decay, links=replace(plan.links, log_starts=starts))
    endings = _trials(later, range(1, starts), executor, progress).runs["ending"].tolist()
    if DIVERGES not in endings:
        return None
    first = endings.index(DIVERGES) + 1
    alone = _trials(later, range(first, first + 1), None, silent)
    return replace(alone, is_random=False, log_start=length * first / starts)


def _trials(plan: Plan, numbers: range, executor: Executor | None, progress: Progress) -> Trials:
    """Run the trials with these numbers, apart from the batches that are already done."""
    key, size = ("tally", *_key(plan), numbers), plan.batch_size
    tally = CACHE.fetch(key, _Tally)
    batches = [numbers[first : first + size] for first in range(0, len(numbers), size)]
    due = [batch for batch in batches if batch.start not in tally.runs]

    def finished(place: int, batch: Batch) -> None:
        tally.add(due[place].start, batch)
        CACHE.put(key, tally)

    run_jobs(
        partial(run_batch, plan), due, len(due), finished, executor, stage(progress, 1 - len(due) / len(batches), 1)
    )
    runs, origin = np.concatenate([tally.runs[batch.start] for batch in batches], dtype=RUN), plan.deviation.origin
    runs["final"] += origin
    average = origin + sum(float(change.shifts.mean()) for _, change in plan.links.changes)
    times, low, high = map(
        frozen, (plan.links.period * np.arange(len(tally.low), dtype=float), tally.low + origin, tally.high + origin)
    )
    return Trials(frozen(runs), average, times, low, high, plan.links.model.is_random, plan.scale)


def _key(plan: Plan) -> tuple[object, ...]:
    links, deviation = plan.links, plan.deviation
    start = deviation.start.tobytes(), deviation.origin, plan.scale
    return links.network.full_key, links.settings, links.log_starts, start, plan.most_ticks


def _effort(plan: Plan, count: int) -> int:
    """Return the count, or 1 if it makes no difference."""
    return count if plan.links.model.is_random or plan.links.replay_length else 1
