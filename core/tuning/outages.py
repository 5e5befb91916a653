"""The lasting error that a passing outage leaves: each agent in turn is silent for a while, and then comes back."""

import math
from dataclasses import dataclass

from core.analysis.point import Analysis
from core.analysis.trials.running import run_trials
from core.base.number_checks import checked_not_negative, checked_time
from core.base.rounding import significant
from core.base.units import without_unit
from core.base.verdict import Verdict
from core.model.events import Event

RUNS_PER_CASE = 20
"""Over random links, each failure gets this many trials."""


@dataclass(frozen=True)
class OutageSpan:
    """How long an outage lasts and when it starts, in seconds. An early one does most harm, while states are apart."""

    duration: float = 2.0
    start: float = 0.2

    def __post_init__(self) -> None:
        subject = "The start of the outage"
        object.__setattr__(self, "duration", checked_time(self.duration, "The length of the outage"))
        object.__setattr__(self, "start", checked_not_negative(without_unit(self.start, "time", subject), subject))


@dataclass(frozen=True)
class Outage:
    """What is left after the agent named `agent` was silent for a while.

    Attributes
    ----------
    verdict : str
        Whether the agents then came to agree, in simulation.
    final_value : float or None
        The value on which they agreed. Over random links it is the mean of the trials.
    error : float or None
        That value minus the average. It is 0 if it is too small to resolve.
    """

    agent: str
    verdict: Verdict
    final_value: float | None
    error: float | None

    @property
    def harm(self) -> float:
        """The key for ranking: higher is worse."""
        return math.inf if self.verdict != "converges" else significant(abs(self.error or 0), 10)


def outage_of(agent: str, present: Analysis, span: OutageSpan) -> Outage:
    """Simulate the outage on the network after the last event. It takes the place of the model's own events."""
    events = Event(span.start, "silence", agent), Event(span.start + span.duration, "restore", agent)
    silenced = Analysis(present.network, present.settings.with_value("events", events), initial=present.initial)
    trials = run_trials(silenced.trial_plan, min(RUNS_PER_CASE, present.count))
    if trials.verdict != "converges" or (final := trials.mean_final_value) is None:
        return Outage(agent, trials.verdict, None, None)
    return Outage(agent, trials.verdict, final, final - trials.average)
