"""One setting as a candidate for the optimum: its speed, whether it keeps the margin, and its roundest form."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from core.network import Network
from core.progress import Progress
from core.responses import response_of
from core.responses.one_delay import OneDelay
from core.roots.edges import plateau_end
from core.rounding import significant
from core.settings import SYMBOLS, Settings, grown
from core.sweeps import excess_at
from core.tuning.margin import tick_shares
from core.tuning.search import zoomed_minimum
from core.tuning.steps import Steps

_PENALTY = 30  # Steep enough that breaking the margin never pays.
_SAFETY = 1e-4  # So that the margin holds after rounding, too.


@dataclass(frozen=True)
class Trial:
    settings: Settings
    abscissa: float
    shortfall: float
    """Above 0 if it is not stable, now or with the delays grown by the margin."""

    @property
    def score(self) -> float:
        score = self.abscissa + _PENALTY * max(self.shortfall, 0)
        return math.inf if math.isnan(score) else score


class Trials:
    def __init__(self, network: Network, held: Settings, names: list[str], margin: float, progress: Progress) -> None:
        self._network, self._names = network, names
        self._growth = margin and (1 + margin) * (1 + _SAFETY) - 1
        self.steps = Steps(("optimum", network.key, held, *names, margin), progress)
        response = response_of(network, held.epsilon, held.model)
        response.check(held.tau)
        self.system, self.closed = response.system, isinstance(response, OneDelay)

    def delay(self, settings: Settings, place: float | None) -> float:
        response = response_of(self._network, settings.epsilon, settings.model)
        system, factor = response.system, float(response.system.factors[-1])
        if place is not None:
            return place / system.norm / factor
        longest = ((response.crossing(0.0).delay or 0) * factor + system.lag) / (1 + self._growth) - system.lag
        return zoomed_minimum(response.abscissas, 0, longest / factor * (1 - 1e-9)) if longest > 0 and factor else 0.0

    def at(self, settings: Settings) -> Trial:
        shortfall = abscissa = excess_at(self._network, settings)
        # Under one delay, stability is lost once and for all. Under several it can return, so the way is checked too.
        shares = [self._growth] if self.closed else [self._growth, self._growth / 2]
        if self.system.period and not self.closed:
            shares = [self._growth, *tick_shares(self.system, settings.tau, self._growth, 12)]
        for share in shares if self._growth else []:
            if shortfall < 0 or share == self._growth:
                shortfall = float(np.max([shortfall, excess_at(self._network, grown(settings, share))]))
        unsure = abscissa > -2 * self.system.norm * 1e-11 * settings.model.coupling
        return Trial(
            settings, abscissa, math.inf if math.isnan(shortfall) else max(shortfall, 0) if unsure else shortfall
        )

    def rounded(self, best: Trial) -> Trial:
        """To as few digits as cost no speed. Under sampling, τ is the last of its tick if the margin allows."""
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
                trial = self.steps(short, partial(self.at, short))
                if trial.shortfall < 0 and trial.abscissa <= best.abscissa * (1 - 1e-5):
                    return trial
        return best

    def past_the_solver(self, best: Trial) -> str:
        """A best point right at the solver's limit is only where the search had to stop."""
        for name in self._names:
            further = best.settings.with_value(name, 1.05 * best.settings.value_of(name))
            if math.isnan(self.steps(further, partial(self.at, further)).abscissa):
                return f"{SYMBOLS[name]} grows"
        return ""

    def lies_in_a_window(self, best: Trial) -> bool:
        shorter = [replace(best.settings, tau=share / 6 * best.settings.tau) for share in range(6)]
        steps = (self.steps(("shorter", each), partial(excess_at, self._network, each)) for each in shorter)
        return not self.closed and any(excess > 0 for excess in steps)
