"""What decides the verdict if the links vary with time, so that roots cannot: a theorem, a simulation or trials."""

from dataclasses import dataclass

from core.analysis.trials.result import Trials
from core.base.verdict import Verdict

BLOWN_UP = 1e8
"""Past this growth, round-off has ruined the conserved sum."""
OUT_OF_VIEW = 30
"""Errors that have grown this much have left any plot."""


@dataclass(frozen=True)
class Outcome:
    """Errors are distances from agreement, relative to the distance at the start."""

    verdict: Verdict = "undecided"
    time: float = 0.0
    """How long it was simulated for, in seconds."""
    rate: float = 0.0
    """The rate at which errors grow or, if negative, shrink. It is 0 if there is no trend."""
    peak: float = 1.0
    """The largest error."""
    escape: float | None = None
    """When the errors had first grown out of any plot's view."""
    windows: int = 0
    """How many windows of time were followed to their end."""
    is_final: bool = False
    """Whether it ended by itself and not for lack of effort, so that more effort would give the same result."""
    period: float | None = None
    """The period of the swing, if errors can return with it. None if it is slow, and stable at every delay."""
    trials: Trials | None = None
    """The runs that it sums up, if the agents exchange packets."""
