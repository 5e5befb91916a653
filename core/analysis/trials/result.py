"""The statistics over many runs, as `lab.trials` returns them."""

import math
from dataclasses import dataclass

import numpy as np

from core.analysis.trials.batch import AGREED, CONVERGES, DISAGREES, DIVERGES
from core.base.arrays import FloatArray
from core.base.table import Tabular
from core.base.verdict import Verdict
from core.base.wording import short_repr

_Z_95 = 1.959963984540054


@dataclass(frozen=True)
class FinalValue:
    """The final values of the runs that converge: their mean, standard deviation, and 5th and 95th percentiles."""

    mean: float
    sd: float
    low: float
    high: float


@dataclass(frozen=True)
class SettlingTime:
    """The 2% settling times of the runs that converge, in seconds: their median, 95th percentile and longest."""

    median: float
    high: float
    longest: float


@dataclass(frozen=True, eq=False, repr=False)
class Trials(Tabular):
    """Runs from the same initial states over links that draw their losses and latencies anew. They prove nothing.

    The main results are `count`, `converged`, `converged_interval`, `final_value`, `settling_time` and `verdict`.

    Attributes
    ----------
    runs : ndarray
        A record for each run, with the `time` that it lasted, its `final` value, its `settling` time and its `peak`.
        The last three are NaN unless it converged.
    average : float
        The value to reach: the mean of the initial states, moved by any shifts.
    t, low, high : ndarray
        The time of each tick, and the lowest and the highest state that any agent had then, in any run.
    is_random : bool
        If not, all runs would be the same, and only one is made.
    notes : tuple of str
        Remarks on the network and on the limits of this result.
    log_start : float
        The time in the log at which a replay starts. It is 0 unless only a later start makes the run diverge.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> links = dict(delay_model="messages", sample_period="50Hz", loss=0.3, running_sums=True)
    >>> result = lab.trials(lab.example("paper"), epsilon=1, tau=0.04, x0=range(6), count=20, **links)
    >>> result.converged, round(result.final_value.mean, 3)
    (1.0, 2.5)
    """

    runs: np.ndarray
    average: float
    t: FloatArray
    low: FloatArray
    high: FloatArray
    is_random: bool
    scale: float = 1.0
    """The size of the disagreement that the runs had to remove. If it is 0, they show nothing."""
    notes: tuple[str, ...] = ()
    log_start: float = 0.0

    def __repr__(self) -> str:
        shown: dict[str, object] = {"count": self.count, "converged": self.converged}
        if self.final_value:
            shown |= {"mean": self.final_value.mean, "sd": self.final_value.sd}
        return short_repr("Trials", shown | {"average": self.average})

    @property
    def count(self) -> int:
        """The number of runs."""
        return len(self.runs)

    @property
    def agreed(self) -> int:
        """The number of runs in which the agents came to agree."""
        return int((self.runs["ending"] == CONVERGES).sum())

    @property
    def diverged(self) -> int:
        """The number of runs that grew without bound. Those that did neither reached the limit on their length."""
        return int((self.runs["ending"] == DIVERGES).sum())

    @property
    def converged(self) -> float:
        """The share of the runs in which the agents came to agree."""
        return self.agreed / self.count

    @property
    def converged_interval(self) -> tuple[float, float]:
        """The 95% Wilson interval of that share. If nothing is random, both ends are the share itself."""
        share, spread = self.converged, _Z_95**2 / self.count * self.is_random
        radius = math.sqrt(spread * (share * (1 - share) + spread / 4))
        low, high = ((share + spread / 2 + sign * radius) / (1 + spread) for sign in (-1, 1))
        return low if share else 0.0, high if share < 1 else 1.0

    @property
    def verdict(self) -> Verdict:
        """It is "converges" if every run does, "diverges" or else "disagrees" if any does, or else "undecided"."""
        if self.diverged:
            return "diverges"
        if (self.runs["ending"] == DISAGREES).any():
            return "disagrees"
        return "converges" if self.agreed == self.count and self.scale else "undecided"

    @property
    def final_value(self) -> FinalValue | None:
        """The spread of the final values. None if no run converges, or if the agents keep moving."""
        if not (values := self._known("final")).size:
            return None
        deviation = float(values.std(ddof=1)) if len(values) > 1 else 0.0
        return FinalValue(float(values.mean()), deviation, *np.quantile(values, [0.05, 0.95]).tolist())

    @property
    def settling_time(self) -> SettlingTime | None:
        """The spread of the settling times. None if no run converges, or if the agents start at their final value."""
        times = self._known("settling")
        return SettlingTime(*np.quantile(times, [0.5, 0.95, 1]).tolist()) if times.size else None

    @property
    def peak(self) -> float | None:
        """The largest error in any run that converges, over the largest initial one."""
        return float(peaks.max()) if (peaks := self._known("peak")).size else None

    @property
    def largest_error(self) -> float | None:
        """The largest distance of a final value from the average. It is 0 if that is too small for a run to resolve."""
        if not (values := self._known("final")).size:
            return None
        error = float(np.abs(values - self.average).max())
        return error if error > 10 * AGREED * self.scale else 0.0

    @property
    def mean_final_value(self) -> float | None:
        """The mean of the final values, which is exactly the `average` if no run ends measurably away from it."""
        if (final := self.final_value) is None:
            return None
        return final.mean if self.largest_error else self.average

    @property
    def time(self) -> float:
        """The length of the longest run, in seconds."""
        return float(self.t[-1])

    def _known(self, figure: str) -> FloatArray:
        values: FloatArray = self.runs[figure]
        known: FloatArray = values[~np.isnan(values)]
        return known
