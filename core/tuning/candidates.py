"""Evaluates candidate settings for the optimiser: their abscissa, and whether they meet the constraints.

A design must be stable over a whole range of delays: up to the required margin, and down to τ = 0. Checking that for
every candidate would be too slow, so the optimiser uses constraint generation. Candidates are tested at a few delays
only, with a penalty for instability there. The best one is then checked in full, and a delay at which it fails becomes
one more constraint for the next search.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from core.analysis.delay_margin import just_late, keeps_margin
from core.analysis.point import Analysis
from core.base.errors import InputError
from core.base.progress import Progress
from core.base.rounding import significant
from core.graph.network import Network
from core.model.settings import Settings, grown, symbol_for
from core.runtime.resumable import ResumableJob
from core.solvers.critical_delay.tick_scan import next_plateau, plateau_end
from core.solvers.one_delay import OneDelaySolver
from core.solvers.root_count import MOST_ROWS_COUNTED
from core.solvers.select import solver_for
from core.solvers.several_delays import SeveralDelaysSolver
from core.tuning.minimize import zoomed_minimum

_PENALTY = 30  # It is steep enough that violating a constraint never lowers the score.
_SAFETY = 1e-4  # Extra margin, so that the required one still holds after rounding.
_CLEARANCE = 0.01  # The edge of an unstable window moves with the gains, so a constraint there needs some clearance.


@dataclass(frozen=True)
class Candidate:
    """One setting that the optimiser has evaluated."""

    settings: Settings
    abscissa: float
    violation: float
    """Negative if the setting is stable at its own delay and at every constraint. Otherwise the worst abscissa."""

    @property
    def score(self) -> float:
        """The abscissa plus the penalty for a violation. This is what the search minimises."""
        score = self.abscissa + _PENALTY * max(self.violation, 0)
        return math.inf if math.isnan(score) else score


@dataclass(frozen=True)
class DelayConstraint:
    """A change of the delays under which a candidate must still be stable."""

    share: float
    """If positive, every delay and the lag grow by this share. If negative, τ shrinks by it and the lag stays."""
    clearance: float = 0.0
    """How far below zero the abscissa must be there, as a share of the candidate's own."""

    def applied_to(self, settings: Settings) -> Settings:
        if self.share <= 0:
            return replace(settings, tau=settings.tau * (1 + self.share))
        return grown(settings, self.share) if settings.tau or settings.model.lag else just_late(settings)


class CandidateEvaluator:
    """Evaluates candidates for one search, in which the settings `names` vary and the rest stay as in `held`.

    Every solve is a step of the resumable `job`. The solves of one candidate share what they put into the cache.
    """

    def __init__(
        self, network: Network, held: Settings, names: list[str], margin: float, allow_windows: bool, progress: Progress
    ) -> None:
        self._network, self._names, self._margin = network, names, margin
        self._allow_windows = allow_windows
        self._growth = margin and (1 + margin) * (1 + _SAFETY) - 1
        self.job = ResumableJob(("optimum", network.key, held, *names, margin, allow_windows), progress, isolated=True)
        self._solver_for = lru_cache(4)(partial(solver_for, network))
        solver = self._solver_for(held.epsilon, held.model)
        solver.check(held.tau)
        self.system, self.has_one_delay = solver.system, isinstance(solver, OneDelaySolver)
        self.has_cheap_bounds = isinstance(solver, SeveralDelaysSolver) and solver.system.size <= MOST_ROWS_COUNTED
        # Under one delay, stability never returns once it is lost, so there are no stable windows to exclude.
        self.constraints = [DelayConstraint(self._growth)] * bool(margin) + [DelayConstraint(-1.0)] * (
            not self.has_one_delay and not allow_windows
        )

    def delay(self, settings: Settings, place: float | None) -> float:
        """Return τ for a `place` on the search's axis. Without a place, return the fastest τ that keeps the margin."""
        solver = self._solver_for(settings.epsilon, settings.model)
        system, factor = solver.system, float(solver.system.factors[-1])
        if place is not None:
            return place / system.norm / (factor or math.inf)
        longest = ((solver.crossing(0.0).delay or 0) * factor + system.lag) / (1 + self._growth) - system.lag
        return zoomed_minimum(solver.abscissas, 0, longest / factor * (1 - 1e-9)) if longest > 0 and factor else 0.0

    def at(self, settings: Settings) -> Candidate:
        """Evaluate one setting under the present constraints."""
        violation = abscissa = self._excess(settings)
        for place, constraint in enumerate(self.constraints):
            moved = constraint.applied_to(settings)
            if (violation < 0 or not place) and (constraint.clearance or not self._is_clearly_stable(moved)):
                excess = self._excess(moved) + constraint.clearance * abs(abscissa)
                violation = float(np.max([violation, excess]))
        unsure = abscissa > -2 * self.system.norm * 1e-11 * settings.model.coupling
        return Candidate(
            settings, abscissa, math.inf if math.isnan(violation) else max(violation, 0) if unsure else violation
        )

    def rounded(self, best: Candidate) -> Candidate:
        """Round the settings to the fewest digits that cost less than 0.001% of the speed.

        Under sampling, τ becomes the longest delay with the same ticks, if the margin allows that.
        """
        options = [best.settings]
        if self.system.period and "tau" in self._names and self.system.factors[-1]:
            options.insert(0, replace(best.settings, tau=plateau_end(self.system, best.settings.tau)))
        if "tau" in self._names and best.settings.tau * self.system.norm < 1e-3:
            options.insert(0, replace(best.settings, tau=0.0))
        for option in options:
            for digits in range(4, 10):
                short = option
                for name in self._names:
                    short = short.with_value(name, significant(option.value_of(name), digits))
                candidate = self.at(short)
                if candidate.violation < 0 and candidate.abscissa <= best.abscissa * (1 - 1e-5):
                    return candidate
        return best

    def at_solver_limit(self, best: Candidate) -> str:
        """If 5% more of a setting is past the solver's limits, return that direction, such as "τ grows".

        Such a point is only where the search had to stop, and is no optimum.
        """
        for name in self._names:
            further = best.settings.with_value(name, 1.05 * best.settings.value_of(name))
            if math.isnan(self._excess(further)):
                return f"{symbol_for(name)} grows"
        return ""

    def violated_constraint(self, settings: Settings) -> DelayConstraint | None:
        """Check a candidate in full. If it lies in a stable window or misses the margin, return where it fails."""
        return self.job.nested_step(("broken", settings), partial(self._violated_constraint, settings))

    def _violated_constraint(self, settings: Settings) -> DelayConstraint | None:
        analysis = Analysis(self._network, settings, quick=True)
        if not self._allow_windows and not self.has_one_delay:
            crossing = analysis.root_solver.crossing(settings.tau, self._keep_reporting)
            if analysis.in_window:
                edge = next_plateau(self.system, crossing.stable_to) if self.system.period else crossing.stable_to
                return self._worst_constraint(settings, edge / settings.tau - 1, 0.0)
        if self._margin and keeps_margin(self._network, settings, self._margin, self._keep_reporting) is False:
            edge = analysis.margin.share if analysis.margin else 0.0
            return self._worst_constraint(settings, edge + 1e-6 * (1 + edge), self._growth)
        return None

    def _worst_constraint(self, settings: Settings, first: float, last: float) -> DelayConstraint:
        """Return the least stable of some shares between `first`, where stability is lost, and `last`."""
        constraints = [
            DelayConstraint(first + (last - first) * step, _CLEARANCE) for step in (0, 0.02, 0.06, 0.15, 0.3, 0.5, 0.75)
        ]
        return max(
            constraints,
            key=lambda constraint: np.nan_to_num(self._excess(constraint.applied_to(settings)), nan=-np.inf),
        )

    def _excess(self, settings: Settings) -> float:
        def solved() -> float:
            with suppress(InputError):
                return self._solver_for(settings.epsilon, settings.model).abscissa_above_tolerance(settings.tau)
            return math.nan

        return self.job.nested_step(settings, solved)

    def _is_clearly_stable(self, settings: Settings) -> bool:
        """A constraint that holds adds no penalty, so its roots are not needed."""

        def counted() -> bool:
            with suppress(InputError):
                return bool(self._solver_for(settings.epsilon, settings.model).counted_stability(settings.tau))
            return False

        return not self.has_one_delay and self.job.nested_step(("stable", settings), counted)

    def _keep_reporting(self, share: float) -> None:
        self.job.report()
