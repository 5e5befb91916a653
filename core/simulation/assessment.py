"""The assessment of a scenario: its verdict, delay margin, final value, transient and caveats.

The page, lessons, reports, the command line and the API all word this one object, so they cannot disagree.
`docs/assessment.md` defines each part.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.analysis.delay_margin import Margin
from core.analysis.packet_verdict import quick_trials
from core.analysis.point import Analysis
from core.analysis.trials.result import Trials
from core.base.cached_property import cached_property
from core.base.verdict import Verdict
from core.integrators.packets.fleet import summed_terms
from core.simulation.run import Run
from core.simulation.settling import Settling

Caveat = Literal["needs_bad_links", "off_average", "unbounded", "overshoot", "slow", "window"]
"""A warning about a design that converges, given even if no requirement asks about it.

- `needs_bad_links`: the trials converge, but loss-free links would diverge, at this delay or a shorter one.
- `off_average`: the agents agree on a value other than the average, under a protocol that brings them to rest.
- `unbounded`: a state that is a quotient passes through a pole.
- `overshoot`: errors first grow tenfold or more.
- `slow`: settling takes too long to be of use.
- `window`: the setting lies in a stable window, so some shorter delays diverge.
"""

_LARGE_PEAK = 10
_RUNS_WITH_SUMS = 5
_TICKS_WITH_SUMS = 20_000
# A stable system is of little use if settling takes an hour, or 1,000 times as long as an agent takes to react.
_SLOW_SECONDS = 3600
_SLOW_REACTIONS = 1000


@dataclass(frozen=True)
class Assessment:
    """What is known about one scenario. Each part is computed when first read.

    Without a `run` there are no initial states, and so there is no final value, settling time or peak. Over random
    links the final value is the mean over the trials, and the accuracy, the settling time and the peak are the worst.
    """

    analysis: Analysis
    run: Run | None = None
    measures: bool = True
    """Whether to measure the settling time and the peak, which means simulating until the agents have settled."""
    brief: bool = False
    """Whether to skip the roots of a disconnected network's components, which can take long to find."""

    @classmethod
    def of(cls, run: Run) -> Assessment:
        """Return the full assessment of a run."""
        return cls(run.analysis, run)

    @property
    def verdict(self) -> Verdict:
        return self.analysis.verdict

    @property
    def converges(self) -> bool:
        return self.verdict == "converges"

    @property
    def simulated_time(self) -> float | None:
        """The length in seconds of the simulation that decided the verdict. None if the verdict rests on roots."""
        return self.analysis.simulated_time

    @property
    def margin(self) -> Margin | None:
        """The delay margin. None unless the agents converge and it has been searched for."""
        return self.analysis.margin

    @property
    def random_trials(self) -> Trials | None:
        """The trials, if there is a run and it is only one of many that could happen."""
        return self.analysis.trials if self.run and self.analysis.model.is_random else None

    @property
    def final_value(self) -> float | None:
        if (trials := self.random_trials) and self.converges and trials.final_value:
            return trials.mean_final_value
        return self.run.final_value if self.run else None

    @property
    def accuracy(self) -> float | None:
        """The distance of the final value from the average, as a share of the initial spread."""
        if self.run is None or self.final_value is None:
            return None
        miss, spread = abs(self.final_value - self.run.average), float(np.ptp(self.run.x0))
        if self.random_trials:
            miss = self.random_trials.largest_error or 0.0
        return miss / spread if spread else math.inf if miss else 0.0

    @property
    def settling(self) -> Settling:
        if (trials := self.random_trials) and self.converges:
            longest = trials.settling_time.longest if trials.settling_time else None
            return Settling(longest, trials.peak, longest or 0.0, trials.peak or 1.0)
        return self.run.settling if self.run and self.measures else Settling()

    @property
    def starts_settled(self) -> bool:
        """Whether the states start at their final value, which leaves no initial error to compare later ones with."""
        return self.run is not None and bool((self.run.x0 == self.run.target).all()) and self.converges

    @property
    def component_diverges(self) -> bool:
        """Whether the network is disconnected and some part of it also diverges. Only roots can tell that."""
        analysis = self.analysis
        return self.verdict == "disconnected" and not self.brief and not analysis.roots_are_of and analysis.modes.grow

    @cached_property
    def sums_would_help(self) -> bool:
        """Whether the agents miss the average, and with running sums reach it in a few trials."""
        analysis, model = self.analysis, self.analysis.model
        if not model.packet_features or model.running_sums or "off_average" not in self.caveats:
            return False
        if not summed_terms(model.equations, analysis.settings.epsilon).any():
            return False
        summing = replace(analysis, settings=analysis.settings.with_value("running_sums", True))
        trials = quick_trials(summing.trial_plan, _RUNS_WITH_SUMS, _TICKS_WITH_SUMS)
        return trials.verdict == "converges" and trials.largest_error == 0

    @cached_property
    def caveats(self) -> tuple[Caveat, ...]:
        """The caveats that apply, the most serious first. There are none unless the agents converge."""
        if not self.converges:
            return ()
        peak = self.settling.peak_lower_bound
        found: dict[Caveat, bool] = {
            "needs_bad_links": self.analysis.needs_bad_links,
            "off_average": self._ends_off_the_average,
            "unbounded": math.isinf(peak),
            "overshoot": _LARGE_PEAK <= peak < math.inf,
            "slow": self._is_slow,
            "window": self.analysis.in_window,
        }
        return tuple(caveat for caveat, holds in found.items() if holds)

    @property
    def _ends_off_the_average(self) -> bool:
        if self.run and self.final_value is not None and self.analysis.agreement != "moving":
            return self.accuracy != 0 if self.random_trials else self.final_value != self.run.average
        return self.analysis.agreement == "value"

    @property
    def _is_slow(self) -> bool:
        if not (rate := self.analysis.rate):
            return False
        solver = self.analysis.root_solver
        # Where agents have physics of their own, a link's weight is no rate.
        reaction_rate = float(solver.network.in_degrees.mean()) * (solver.system.physics is None)
        return math.log(50) / -rate > min(_SLOW_SECONDS, _SLOW_REACTIONS / reaction_rate if reaction_rate else math.inf)
