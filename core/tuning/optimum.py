"""Finds the fastest settings, by minimising the spectral abscissa over τ and any of the gains.

The abscissa is not smooth and has several local minima, so the search uses no derivatives: a grid, then a local search
in the best valleys (see `minimize`). The grid moves on while the best point lies at its edge. A valley narrower than
the grid can be missed. A delay margin, and stability at shorter delays, are enforced by constraint generation (see
`candidates`).
"""

import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from core.analysis.agreement import has_consensus_modes, why_no_modes
from core.analysis.default_ranges import gain_range
from core.analysis.delay_margin import keeps_margin
from core.analysis.point import Analysis
from core.base.arrays import FloatArray
from core.base.errors import InputError
from core.base.progress import Progress, silent, stage
from core.base.table import Tabular
from core.base.verdict import Verdict
from core.base.wording import number, short_repr
from core.graph.network import Network
from core.model.settings import GAIN_PREFIX, SYMBOLS, Settings, symbol_for
from core.results.varying_text import basis_text
from core.solvers.lower_bounds import lower_bounds
from core.tuning.candidates import Candidate, CandidateEvaluator
from core.tuning.minimize import Point, SearchOptions, grid_then_refine

_MOST_FREE = 4
_WIDENINGS = 3
_MOST_CONSTRAINTS_ADDED = 5
_BOUNDS_AT_ONCE = 45


@dataclass(frozen=True, repr=False)
class Optimum(Tabular):
    """The fastest settings, as `lab.optimize` returns them.

    If there is no optimum, the values are None and `reason` says why.

    Attributes
    ----------
    epsilon : float or None
        The gain ε. It is also None under a protocol that has no such gain.
    tau : float or None
        The delay τ in seconds.
    coupling : float or None
        The coupling K, which multiplies every link weight.
    abscissa : float or None
        The real part of the rightmost root at these settings, in 1/s. Lower is faster.
    reason : str or None
        Why there is no optimum.
    notes : tuple of str
        Remarks on the network and on the limits of this result.
    analysis : Analysis or None
        The full analysis at these settings.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> best = lab.optimize(lab.example("paper"), epsilon=1.1)
    >>> round(best.tau, 4), round(best.abscissa, 2)
    (0.1576, -1.2)
    """

    epsilon: float | None
    tau: float | None
    coupling: float | None
    abscissa: float | None
    reason: str | None = None
    notes: tuple[str, ...] = ()
    analysis: Analysis | None = field(default=None, compare=False)

    @property
    def verdict(self) -> Verdict | None:
        """The verdict at the optimum, if there is one. It is "converges" wherever the roots decide."""
        return self.analysis.verdict if self.analysis else None

    @property
    def gains(self) -> dict[str, float]:
        """The protocol's own gains at the optimum, whether they were searched or held."""
        return dict(self.analysis.model.equations.gains) if self.analysis else {}

    def __repr__(self) -> str:
        names = ["reason"] if self.reason else ["epsilon", "tau", "coupling", *["gains"] * bool(self.gains), "abscissa"]
        return short_repr("Optimum", {name: getattr(self, name) for name in names})


def optimize(
    network: Network,
    settings: Settings,
    free: Collection[str],
    margin: float = 0.0,
    progress: Progress = silent,
    allow_windows: bool = False,
) -> Optimum:
    """Minimise the abscissa over the settings named in `free`: "epsilon", "tau", "coupling" or "gain:NAME".

    A gain is searched among positive values, and the other settings keep their values.
    The result must stay stable while every delay grows by the share `margin`.
    Real latencies also fall, so it must be stable at every shorter τ too, unless `allow_windows` is set.
    """
    model, notes = settings.model.steady(), network.notes
    names = [name for name in SYMBOLS if name in free and (name != "epsilon" or model.has_gain)]
    names += [GAIN_PREFIX + name for name in model.equations.gains if GAIN_PREFIX + name in free]
    if not names:
        fixed = "ε and τ are both fixed. Leave one out" if model.has_gain else "τ is fixed. Leave it out"
        raise InputError(f"There is nothing to optimise: {fixed}, or free the coupling.")
    if len(names) > _MOST_FREE:
        raise InputError(f"At most {_MOST_FREE} settings can be searched at once, not {len(names)}.")
    if not has_consensus_modes(network, model):
        return Optimum(None, None, None, None, f"There is nothing to optimise: {why_no_modes(network, model)}.", notes)
    held = replace(settings, model=model)
    for name in names:
        usual = model.equations.defaults.get(name.removeprefix(GAIN_PREFIX), 1) if name != "coupling" else 1
        if usual <= 0:
            raise InputError(f"Only positive gains are searched, and the default of {symbol_for(name)} is {usual:g}.")
        held = held.with_value(name, 0 if name == "tau" else usual)
    search = _Search(network, held, names, CandidateEvaluator(network, held, names, margin, allow_windows, progress))
    if search.scales_freely:
        reason = "There is no finite optimum: with no delay, lag or tick to limit it, more coupling is always faster."
        return Optimum(None, None, None, None, reason, notes)
    best, open_end = search.run()
    if best is None:
        wanted = f" with a delay margin of {number(100 * margin)}%" if margin else ""
        varied = " and ".join(symbol_for(name) for name in names)
        shorter = ", and at shorter delays too" * search.saw_a_window
        reason = f"No value of {varied} was found that is stable{wanted}{shorter}."
        if search.is_lost_in_round_off:
            reason = f"No value of {varied} was found that helps: a root is too close to zero to tell its sign."
        return Optimum(None, None, None, None, reason, notes)
    if Analysis(network, best.settings, quick=True).verdict == "disagrees":
        return Optimum(None, None, None, None, "There is no optimum: where it is stable, the agents end apart.", notes)
    if open_end:
        reason = f"The search found no finite optimum: the abscissa is {number(best.abscissa)} and falls as {open_end}."
        return Optimum(None, None, None, None, reason, notes)
    swung = replace(settings.model, coupling=best.settings.model.coupling, gains=best.settings.model.gains)
    found = Analysis(network, replace(best.settings, model=swung))
    if allow_windows and not found.has_one_delay:
        found.root_solver.crossing(found.tau, stage(progress, 0.98, 1))
        notes += ("The optimum lies in a stable window: some shorter delays diverge.",) * found.in_window
    found.run_trials(stage(progress, 0.98, 1))
    if found.outcome:
        state = "is undecided" if found.verdict == "undecided" else found.verdict
        basis = f"it {state} {'by' if found.proved else 'in'} {basis_text(found)}"
        if margin and found.verdict == "converges":
            kept = keeps_margin(network, found.settings, margin, stage(progress, 0.98, 1))
            basis += {
                True: ", and keeps the margin",
                False: ", but misses the margin",
                None: "; its margin is undecided",
            }[kept]
        where = "Over the lossy links" if found.is_lossy else "Under the swing"
        notes += (f"The optimum is that of {found.roots_are_of}. {where}, {basis}.",)
    return Optimum(found.epsilon, found.tau, found.model.coupling, found.abscissa, None, notes, found)


class _Search:
    """One search for the optimum. Its axes are log K, log(ε/K) and τ·‖M‖₁, which are well scaled for any network."""

    def __init__(self, network: Network, held: Settings, names: list[str], evaluator: CandidateEvaluator) -> None:
        self._network, self._held, self._names, self.evaluator = network, held, names, evaluator
        self._dead_time = float(self.evaluator.system.delays(held.tau)[-1]) + self.evaluator.system.period / 2
        protocol = held.model.equations
        is_proportional = protocol.is_all_network or (protocol.is_papers and "epsilon" in names)
        self.scales_freely = "coupling" in names and not self._dead_time and is_proportional
        self._tried: list[tuple[Point, Candidate]] = []
        self._spans: dict[str, tuple[float, float]] = {}

    def run(self) -> tuple[Candidate | None, str]:
        """Return the best candidate that meets all constraints, if there is one, and a direction such as "ε grows".

        The direction is empty unless the search ended while the abscissa was still falling that way.
        """
        cheap = self.evaluator.has_one_delay and self._network.agents <= 60
        options = (
            SearchOptions(4, 1e-8, 250)
            if cheap
            else SearchOptions(2, 1e-5 if self.evaluator.has_one_delay else 1e-4, 70)
        )
        job = self.evaluator.job
        job.expected, job.open_ended = 100, True
        self._spans = self._first_spans()
        job.expected = options.evaluations(self._axes(cheap)) * (2 + len(self.evaluator.constraints))
        for added in range(_MOST_CONSTRAINTS_ADDED + 1):
            # After a constraint has been added the whole grid is solved, since the fallback below needs slow points.
            is_screened = not added and self.evaluator.has_cheap_bounds
            best, open_end = self._best_under_constraints(cheap, options, is_screened)
            if best is None or open_end or not (constraint := self.evaluator.violated_constraint(best.settings)):
                return best, open_end
            self.evaluator.constraints.append(constraint)
        # Constraint generation has not converged, so settle for a slower candidate that passes the full check.
        stable = sorted(
            (candidate for _, candidate in self._tried if candidate.violation < 0),
            key=lambda candidate: candidate.score,
        )
        fallbacks = (stable[2**power] for power in range(len(stable).bit_length() - 1))
        return next(
            (candidate for candidate in fallbacks if not self.evaluator.violated_constraint(candidate.settings)), None
        ), ""

    @property
    def saw_a_window(self) -> bool:
        """Whether some candidate was stable, while stability at shorter delays was required too."""
        return any(constraint.share < 0 for constraint in self.evaluator.constraints) and self._lowest_abscissa < 0

    @property
    def is_lost_in_round_off(self) -> bool:
        """Whether even the best abscissa is too close to zero for its sign to be known."""
        return abs(self._lowest_abscissa) < 1e-10 * self.evaluator.system.norm

    @property
    def _lowest_abscissa(self) -> float:
        return min(
            (candidate.abscissa for _, candidate in self._tried if not math.isnan(candidate.abscissa)), default=math.inf
        )

    def _best_under_constraints(
        self, cheap: bool, options: SearchOptions, is_screened: bool
    ) -> tuple[Candidate | None, str]:
        """Search once, under the constraints known so far. The result is as for `run`."""
        self._tried = []
        for _ in range(_WIDENINGS + 1):
            axes = self._axes(cheap)
            grid_then_refine(self._objective, axes, options, self._bounds if is_screened else None)
            stable = [each for each in self._tried if each[1].violation < 0]
            point, best = min(stable or self._tried, key=lambda each: each[1].score)
            if not (open_end := self._widen(point, axes, bool(stable))):
                break
        return (
            (self.evaluator.rounded(best), open_end or self.evaluator.at_solver_limit(best)) if stable else (None, "")
        )

    def _first_spans(self) -> dict[str, tuple[float, float]]:
        held, spans = self._held, {}
        if "epsilon" in self._names:
            low, high = self.evaluator.job.step(
                "gains", partial(gain_range, self._network, silent, held.model.equations)
            )
            spans["epsilon"] = math.log(low / 4), math.log(high)
        for name in (name for name in self._names if name.startswith(GAIN_PREFIX)):
            spans[name] = math.log(held.value_of(name)) - 3, math.log(held.value_of(name)) + 3
        if "coupling" in self._names:
            rate = 1 / self._dead_time if self._dead_time else 30 * held.epsilon
            middle = math.log(rate / (2 * self._network.largest_degree))
            spans["coupling"] = middle - 4, middle + 2.5
        if (
            "tau" in self._names and not self.evaluator.has_one_delay
        ):  # Under one delay each candidate finds its own best τ.
            spans["tau"] = 0.0, 4.0
        return spans

    def _axes(self, cheap: bool) -> list[FloatArray]:
        """Return the grid. The more axes there are, the fewer points each gets."""
        density = [6 if cheap else 3, 3 if cheap else 1.7, 1][min(max(len(self._spans), 1), 3) - 1]
        return [
            np.linspace(low, high, int(min(density * (high - low) * (1.5 if name == "tau" else 1), 25 * density)) + 2)
            for name, (low, high) in self._spans.items()
        ]

    def _widen(self, point: Point, axes: list[FloatArray], stable: bool) -> str:
        """Move each range past the end at which the best point lies, and return that direction.

        If nothing is stable, move to lower gains.
        """
        open_end = ""
        for (name, (low, high)), value, axis in zip(list(self._spans.items()), point, axes, strict=True):
            if stable and value >= high - (axis[1] - axis[0]) / 2:
                self._spans[name] = (low, 3 * high) if name == "tau" else (high - 1, high + 5)
                open_end = f"{symbol_for(name)} grows"
            elif name != "tau" and (not stable or value <= low + (axis[1] - axis[0]) / 2):
                self._spans[name], open_end = (low - 5, low + 1), f"{symbol_for(name)} shrinks"
        return open_end

    def _objective(self, point: Point) -> float:
        candidate = self.evaluator.job.step((point, len(self.evaluator.constraints)), partial(self._try_point, point))
        self._tried.append((point, candidate))
        return candidate.score

    def _bounds(self, points: list[Point]) -> list[float]:
        """A score is the abscissa plus a penalty, so the real part of any root is a lower bound on it."""

        def bounds(batch: list[Point]) -> list[float]:
            with suppress(InputError):
                return list(lower_bounds(self._network, [self._settings_at(point) for point in batch]).tolist())
            return [-math.inf] * len(batch)

        batches = (points[start : start + _BOUNDS_AT_ONCE] for start in range(0, len(points), _BOUNDS_AT_ONCE))
        return [each for batch in batches for each in self.evaluator.job.step(tuple(batch), partial(bounds, batch))]

    @staticmethod
    def _gain_unit(settings: Settings) -> float:
        """An ε that stands beside the network's matrices scales with K. One that multiplies them does not."""
        return settings.model.coupling if settings.model.equations.has_own_gain_term else 1.0

    def _try_point(self, point: Point) -> Candidate:
        try:
            settings = self._settings_at(point)
        except InputError:
            return Candidate(self._held, math.nan, math.inf)
        return self.evaluator.at(settings)

    def _settings_at(self, point: Point) -> Settings:
        settings, place = self._held, dict(zip(self._spans, point, strict=True))
        for name in place.keys() - {"epsilon", "tau"}:
            settings = settings.with_value(name, math.exp(place[name]))
        if "epsilon" in place:
            settings = replace(settings, epsilon=math.exp(place["epsilon"]) * self._gain_unit(settings))
        if "tau" in self._names:
            settings = replace(settings, tau=self.evaluator.delay(settings, place.get("tau")))
        return settings
