"""The fastest settings: those with the lowest abscissa, perhaps among those that keep a delay margin."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from core.analysis import Analysis, has_consensus_modes
from core.arrays import FloatArray
from core.errors import InputError
from core.network import Network
from core.progress import Progress, silent
from core.ranges import gain_range
from core.responses import response_of
from core.responses.one_delay import OneDelay
from core.roots.edges import plateau_end
from core.rounding import significant
from core.settings import SYMBOLS, Settings, grown
from core.sweeps import excess_at
from core.tuning.margin import tick_shares
from core.tuning.search import Thoroughness, explore, zoomed_minimum
from core.tuning.steps import Steps
from core.words import described, number

_PENALTY = 30  # Steep enough that breaking the margin never pays.
_SAFETY = 1e-4  # So that the margin holds after rounding, too.
_WIDENINGS = 3


@dataclass(frozen=True, repr=False)
class Optimum:
    """If there is none, the values are None and `reason` says why."""

    epsilon: float | None
    tau: float | None
    coupling: float | None
    abscissa: float | None
    reason: str | None = None
    notes: tuple[str, ...] = ()
    analysis: Analysis | None = field(default=None, compare=False)
    """At the optimum."""

    def __repr__(self) -> str:
        names = ["reason"] if self.reason else ["epsilon", "tau", "coupling", "abscissa"]
        return described("Optimum", {name: getattr(self, name) for name in names})


@dataclass(frozen=True)
class _Trial:
    settings: Settings
    abscissa: float
    shortfall: float
    """Above 0 if it is not stable, now or with the delays grown by the margin."""

    @property
    def score(self) -> float:
        score = self.abscissa + _PENALTY * max(self.shortfall, 0)
        return math.inf if math.isnan(score) else score


def optimize(
    network: Network, settings: Settings, free: Collection[str], margin: float = 0.0, progress: Progress = silent
) -> Optimum:
    """`free` names some of `epsilon`, `tau` and `coupling`. The rest stay as in `settings`."""
    model, notes = settings.model.steady(), network.notes
    names = [name for name in SYMBOLS if name in free and (name != "epsilon" or model.has_gain)]
    if not names:
        raise InputError("There is nothing to optimise: leave ε or τ open, or free the coupling.")
    if settings.model.swing:
        notes += ("This is the optimum at the mean delay. Simulate it to judge the swing.",)
    if not has_consensus_modes(network, model):
        return Optimum(None, None, None, None, "It takes two agents or more, whose links let them agree.", notes)
    held = replace(settings, model=model)
    for name in names:
        held = held.with_value(name, 0 if name == "tau" else 1)
    search = _Search(network, held, names, margin, progress)
    if search.scales_freely:
        reason = "There is no finite optimum: with no delay, lag or tick to limit it, more coupling is always faster."
        return Optimum(None, None, None, None, reason, notes)
    best, open_end = search.run()
    if best is None:
        wanted = f" with a delay margin of {number(100 * margin)}%" if margin else ""
        varied = " and ".join(SYMBOLS[name] for name in names)
        return Optimum(None, None, None, None, f"No value of {varied} was found that is stable{wanted}.", notes)
    if open_end:
        reason = f"The search found no finite optimum: at {number(best.abscissa)}, it still gets faster as {open_end}."
        return Optimum(None, None, None, None, reason, notes)
    if search.lies_in_a_window(best):
        notes += ("It lies in a stable window: some shorter delays diverge.",)
    found = Analysis(
        network, replace(best.settings, model=replace(settings.model, coupling=best.settings.model.coupling))
    )
    return Optimum(found.epsilon, found.tau, found.model.coupling, found.abscissa, None, notes, found)


class _Search:
    """Its axes are log K, log(ε/K), and τ in units of 1/‖M‖₁, which suit one another at any scale."""

    def __init__(self, network: Network, held: Settings, names: list[str], margin: float, progress: Progress) -> None:
        self._network, self._held, self._names = network, held, names
        self._growth = margin and (1 + margin) * (1 + _SAFETY) - 1
        self._steps = Steps(("optimum", network.key, held, *names, margin), progress)
        response = response_of(network, held.epsilon, held.model)
        response.check(held.tau)
        self._system, self._closed = response.system, isinstance(response, OneDelay)
        self._reaction = float(self._system.delays(held.tau)[-1]) + self._system.period / 2
        self.scales_freely = (
            "coupling" in names and not self._reaction and ("epsilon" in names or not held.model.has_gain)
        )
        self._trials: list[tuple[tuple[float, ...], _Trial]] = []
        self._spans: dict[str, tuple[float, float]] = {}

    def run(self) -> tuple[_Trial | None, str]:
        """The best trial that keeps the margin, and the way in which it could still be bettered, if any."""
        cheap = self._closed and self._network.agents <= 60
        care = Thoroughness(4, 1e-8, 250) if cheap else Thoroughness(2, 1e-5 if self._closed else 1e-4, 70)
        self._spans, self._steps.expected = self._first_spans(), 0
        for _ in range(_WIDENINGS + 1):
            axes = self._axes(cheap)
            self._steps.expected += care.evaluations(axes)
            explore(self._objective, axes, care)
            stable = [each for each in self._trials if each[1].shortfall < 0]
            point, best = min(stable or self._trials, key=lambda each: each[1].score)
            if not (open_end := self._widen(point, axes, bool(stable))):
                break
        return (self._rounded(best), open_end or self._past_the_solver(best)) if stable else (None, "")

    def _past_the_solver(self, best: _Trial) -> str:
        """A best point right at the solver's limit is only where the search had to stop."""
        for name in self._names:
            further = best.settings.with_value(name, 1.05 * best.settings.value_of(name))
            if math.isnan(self._steps(further, partial(self._try, further)).abscissa):
                return f"{SYMBOLS[name]} grows"
        return ""

    def lies_in_a_window(self, best: _Trial) -> bool:
        shorter = [replace(best.settings, tau=share / 6 * best.settings.tau) for share in range(6)]
        steps = (self._steps(("shorter", each), partial(excess_at, self._network, each)) for each in shorter)
        return not self._closed and any(excess > 0 for excess in steps)

    def _first_spans(self) -> dict[str, tuple[float, float]]:
        held, spans = self._held, {}
        if "epsilon" in self._names:
            low, high = self._steps("gains", partial(gain_range, self._network, silent))
            spans["epsilon"] = math.log(low / 4), math.log(high)
        if "coupling" in self._names:
            rate = 1 / self._reaction if self._reaction else 30 * held.epsilon
            middle = math.log(rate / (2 * self._network.largest_degree))
            spans["coupling"] = middle - 4, middle + 2.5
        if "tau" in self._names and not self._closed:  # Under one delay each trial finds its own best τ.
            spans["tau"] = 0.0, 4.0
        return spans

    def _axes(self, cheap: bool) -> list[FloatArray]:
        """Points per unit fall as the axes grow in number."""
        density = [6 if cheap else 3, 3 if cheap else 1.7, 1][max(len(self._spans), 1) - 1]
        return [
            np.linspace(low, high, int(min(density * (high - low) * (1.5 if name == "tau" else 1), 25 * density)) + 2)
            for name, (low, high) in self._spans.items()
        ]

    def _widen(self, point: tuple[float, ...], axes: list[FloatArray], stable: bool) -> str:
        """Move on past an end that the best point lies at. With nothing stable, try lower gains."""
        open_end = ""
        for (name, (low, high)), value, axis in zip(list(self._spans.items()), point, axes, strict=True):
            if stable and value >= high - (axis[1] - axis[0]) / 2:
                self._spans[name] = (low, 3 * high) if name == "tau" else (high - 1, high + 5)
                open_end = f"{SYMBOLS[name]} grows"
            elif name != "tau" and (not stable or value <= low + (axis[1] - axis[0]) / 2):
                self._spans[name], open_end = (low - 5, low + 1), f"{SYMBOLS[name]} shrinks"
        return open_end

    def _objective(self, point: tuple[float, ...]) -> float:
        trial = self._steps(point, partial(self._try_point, dict(zip(self._spans, point, strict=True))))
        self._trials.append((point, trial))
        return trial.score

    def _try_point(self, place: dict[str, float]) -> _Trial:
        settings = self._held
        try:
            if "coupling" in place:
                settings = settings.with_value("coupling", math.exp(place["coupling"]))
            if "epsilon" in place:
                settings = replace(settings, epsilon=math.exp(place["epsilon"]) * settings.model.coupling)
            if "tau" in self._names:
                settings = replace(settings, tau=self._delay(settings, place.get("tau")))
        except InputError:
            return _Trial(settings, math.nan, math.inf)
        return self._try(settings)

    def _delay(self, settings: Settings, place: float | None) -> float:
        response = response_of(self._network, settings.epsilon, settings.model)
        system, factor = response.system, float(response.system.factors[-1])
        if place is not None:
            return place / system.norm / factor
        longest = ((response.crossing(0.0).delay or 0) * factor + system.lag) / (1 + self._growth) - system.lag
        return zoomed_minimum(response.abscissas, 0, longest / factor * (1 - 1e-9)) if longest > 0 and factor else 0.0

    def _try(self, settings: Settings) -> _Trial:
        shortfall = abscissa = excess_at(self._network, settings)
        # Under one delay, stability is lost once and for all. Under several it can return, so the way is checked too.
        shares = [self._growth] if self._closed else [self._growth, self._growth / 2]
        if self._system.period and not self._closed:
            shares = [self._growth, *tick_shares(self._system, settings.tau, self._growth, 12)]
        for share in shares if self._growth else []:
            if shortfall < 0 or share == self._growth:
                shortfall = float(np.max([shortfall, excess_at(self._network, grown(settings, share))]))
        unsure = abscissa > -2 * self._system.norm * 1e-11 * settings.model.coupling
        return _Trial(
            settings, abscissa, math.inf if math.isnan(shortfall) else max(shortfall, 0) if unsure else shortfall
        )

    def _rounded(self, best: _Trial) -> _Trial:
        """To as few digits as cost no speed. Under sampling, τ is the last of its tick if the margin allows."""
        options = [best.settings]
        if self._system.period and "tau" in self._names and self._system.factors[-1]:
            options.insert(0, replace(best.settings, tau=plateau_end(self._system, best.settings.tau)))
        if "tau" in self._names and best.settings.tau * self._system.norm < 1e-3:
            options.insert(0, replace(best.settings, tau=0.0))
        for option in options:
            for digits in range(4, 10):
                short = option
                for name in self._names:
                    short = short.with_value(name, significant(option.value_of(name), digits))
                trial = self._steps(short, partial(self._try, short))
                if trial.shortfall < 0 and trial.abscissa <= best.abscissa * (1 - 1e-5):
                    return trial
        return best
