"""Follows a batch of runs to their ends, and measures each. A run's result depends on its number and the seed alone."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.base.limits import MAX_TRIAL_TICKS
from core.base.wording import number
from core.integrators.deviation import Deviation
from core.integrators.packets.behaviours import Links
from core.integrators.packets.channel import Channel
from core.integrators.packets.fleet import Fleet, block_ticks

AGREED = 1e-5
"""The agents agree once their states stay within this share of the initial spread."""
BAND = 0.02
"""An agent has settled when its error stays within this share of the largest initial error."""

ENDINGS = "undecided", "converges", "diverges", "disagrees"
UNDECIDED, CONVERGES, DIVERGES, DISAGREES = range(len(ENDINGS))
RUN = np.dtype([("ending", "i1"), ("time", "f8"), ("final", "f8"), ("settling", "f8"), ("peak", "f8")])
"""What is kept of a run. `final` is measured from the origin. A figure that does not exist is NaN."""

_FEWEST_TICKS = 2000
_MOST_PACKETS = 20_000_000
"""In one run, after its last event."""
_TIME_CONSTANTS = 100
"""How long a run may last. Without loss, agreement takes about 12."""


@dataclass(frozen=True, eq=False)
class Plan:
    """All that a batch needs."""

    links: Links
    deviation: Deviation
    scale: float
    """The size of the disagreement at the start, plus that of the shifts."""
    abscissa: float | None
    """That of the loss-free system. It only sets how long a run lasts."""
    can_move: bool
    """Whether agents that agree may keep moving."""
    most_ticks: int = MAX_TRIAL_TICKS

    @property
    def last_event(self) -> int:
        """The tick of the last event, or 0."""
        tick = self.links.changes[-1][0] if self.links.changes else 0
        if tick > MAX_TRIAL_TICKS:
            raise InputError(
                f"The last event, at {number(tick * self.links.period)} s, is {tick:,.0f} ticks from the start. "
                f"The limit for a trial is {MAX_TRIAL_TICKS:,}."
            )
        return int(tick)

    @property
    def span(self) -> tuple[float, float]:
        """The first tick at which a run can count as agreed, and the tick at which it is given up.

        A slow mode can hide behind states that already agree, so a run lasts a few of the slowest time constants.
        """
        model, slowest = self.links.model, Channel(self.links, []).slowest
        constant = 1 / max(abs(self.abscissa) * self.links.period, 1e-300) if self.abscissa else 0.0
        most = min(self.most_ticks, _MOST_PACKETS / max(self.links.network.links, 1))
        wanted = (_TIME_CONSTANTS * constant + 50 * slowest + 20 * model.burst) / (1 - model.loss)
        limit = min(max(wanted, _FEWEST_TICKS) + self.links.replay_length / self.links.period, most)
        least = (3 if (self.abscissa or 0) < 0 else 12) * constant + 2 * slowest
        return self.last_event + min(least, MAX_TRIAL_TICKS), self.last_event + limit

    @property
    def batch_size(self) -> int:
        """Enough runs to hide the overhead of a tick, and few enough to stay in the processor's cache."""
        slowest, network = Channel(self.links, []).slowest, self.links.network
        width = max(network.links, network.agents)
        fitting = min(5000 // width, 4_000_000 // (width * (slowest + block_ticks(slowest))), 4_000_000 // self.span[1])
        return int(min(max(fitting, 1), 100))


class Batch(NamedTuple):
    """The runs of a batch, and at each tick the lowest and the highest state in any of them, from the origin."""

    runs: np.ndarray
    low: FloatArray
    high: FloatArray


def run_batch(plan: Plan, numbers: range) -> Batch:
    """Follow the runs with these numbers. All advance together, and each is measured up to its own end."""
    fleet, (least, limit) = Fleet(plan.links, plan.deviation, numbers), plan.span
    endings, ends = np.zeros(len(numbers), np.int8), np.zeros(len(numbers), np.intp)
    blocks = [_extremes(plan, fleet.state[None])]
    with np.errstate(over="ignore", invalid="ignore"):
        while not ends.all():
            blocks.append(block := _extremes(plan, fleet.advance()))
            has_grown = ~_is_bounded(plan, block, fleet.state)
            is_due = fleet.tick >= max(least, plan.last_event + fleet.block)
            has_agreed = (_unrest(plan, block) <= AGREED * plan.scale) & is_due
            ending = (ends == 0) & (has_grown | has_agreed | (fleet.tick >= limit))
            ends[ending] = fleet.tick
            endings[ending] = np.select([has_grown, has_agreed], [DIVERGES, CONVERGES], UNDECIDED)[ending]
        extremes = np.concatenate(blocks, axis=1)
        runs = [_measured(plan, endings[run], extremes[:, : end + 1, run]) for run, end in enumerate(ends)]
    # After its end, a run stays where it was.
    held = np.take_along_axis(extremes, np.minimum(np.arange(ends.max() + 1)[:, None], ends)[None], axis=1)
    return Batch(np.array(runs, RUN), np.fmin.reduce(held[0], axis=1), np.fmax.reduce(held[1], axis=1))


def _extremes(plan: Plan, states: FloatArray) -> FloatArray:
    """Return the lowest, the highest and the mean state of the agents, each by tick and run."""
    offsets = plan.deviation.offsets(states[..., 0], states[..., states.shape[-1] // 2])
    return np.array([offsets.min(axis=1), offsets.max(axis=1), offsets.mean(axis=1)])


def _unrest(plan: Plan, block: FloatArray) -> FloatArray:
    """How far the states were apart during a block. Unless they may move, that includes their drift."""
    low, high, _ = block
    unrest: FloatArray = (high - low).max(axis=0) if plan.can_move else high.max(axis=0) - low.min(axis=0)
    return unrest


def _is_bounded(plan: Plan, block: FloatArray, state: FloatArray) -> np.ndarray:
    """Whether each run is still short of a growth that means divergence.

    A stable chain of agents can amplify a disturbance a long way. A quotient can hide the growth of both its parts,
    and a common motion that of its speed, so there the variables themselves count.
    """
    deviation = plan.deviation
    growth = 1e8 if (plan.abscissa or 0) < 0 and not deviation.divides else 1e4
    size = max(float(np.abs(deviation.start).max()), float(deviation.jump(np.array(plan.scale)).amounts))
    variables = np.abs(state[..., int(plan.can_move and not deviation.divides) :]).max(axis=(0, 2), initial=0)
    is_together = deviation.divides | (block[1, -1] - block[0, -1] <= growth * plan.scale)
    return np.asarray((variables <= growth * size) & is_together)


def _measured(plan: Plan, ending: int, course: FloatArray) -> tuple[float, ...]:
    """Return a row of `RUN`, from the extremes of one run at each of its ticks."""
    (low, high, mean), period = course, plan.links.period
    time = (len(mean) - 1) * period
    if ending != CONVERGES:
        is_at_rest = np.ptp(course[:, -(len(mean) - plan.last_event) // 4 :], axis=1).max() <= 1e-8 * plan.scale
        is_apart = ending == UNDECIDED and is_at_rest and high[-1] - low[-1] > AGREED * plan.scale
        return DISAGREES if is_apart else ending, time, math.nan, math.nan, math.nan
    centre = mean if plan.can_move else np.full(len(mean), mean[-1])
    errors = np.maximum(high - centre, centre - low)
    final = math.nan if plan.can_move else float(mean[-1])
    if (initial := errors[0]) <= 10 * AGREED * plan.scale:
        return ending, time, final, math.nan, math.nan
    last = int(np.flatnonzero(errors > BAND * initial).max(initial=0))
    before, after = errors[last], errors[min(last + 1, len(errors) - 1)]
    share = (before - BAND * initial) / (before - after) if before > after else 0.0
    return ending, time, final, (last + max(share, 0)) * period, max(float(errors.max() / initial), 1.0)
