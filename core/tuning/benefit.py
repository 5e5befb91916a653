"""Compares an optimum with the present settings, and decides whether it is worth applying."""

from dataclasses import dataclass
from typing import Literal

from core.analysis.delay_margin import keeps_margin
from core.analysis.point import Analysis
from core.base.progress import Progress, silent
from core.simulation.assessment import Assessment
from core.simulation.run import Run

_NOTICEABLE = 1.02
_OUTWEIGHS_SETTLING = 1.25


@dataclass(frozen=True)
class Benefit:
    """What applying an optimum would change."""

    kind: Literal["unsafe", "stabilises", "safer", "faster", "mixed", "slower", "none"]
    """The outcome of the comparison.

    - `unsafe`: under the swing or over the lossy links, the optimum does not converge or misses the margin.
    - `stabilises`: the present settings do not converge.
    - `safer`: the present settings miss the margin, or lie in a stable window.
    - `faster`: the optimum is at least 2% faster, and settles no later.
    - `mixed`: its slowest mode is at least 25% faster, but it settles later.
    - `slower`: it settles later, and its slowest mode is less than 25% faster.
    - `none`: it is less than 2% faster.
    """
    speed: float | None = None
    """The optimum's abscissa over the present one. None unless the roots decide the verdict."""
    settling: tuple[float | None, float | None] = None, None
    """The settling times now and at the optimum, from the same initial states."""

    @property
    def is_worthwhile(self) -> bool:
        return self.kind in ("stabilises", "safer", "faster", "mixed")


def benefit(now: Run, best: Run, margin: float, allow_windows: bool, progress: Progress = silent) -> Benefit:
    """Compare a run at the present settings with one at the optimum.

    The abscissa describes only the slowest mode, so the settling times are compared too.
    """
    present = now.analysis

    def is_safe(analysis: Analysis) -> bool:
        if margin or not analysis.roots_are_of:
            analysis.search(progress)
        has_margin = not margin or keeps_margin(analysis.network, analysis.settings, margin, progress) is not False
        return has_margin and (allow_windows or not analysis.in_window)

    for run in now, best:
        run.analysis.run_trials(progress)
    if best.verdict != "converges" or not is_safe(best.analysis):
        return Benefit("unsafe")
    if now.verdict != "converges":
        return Benefit("stabilises", settling=(None, Assessment.of(best).settling.time))
    speed, was_safe = None, is_safe(present)
    if not present.roots_are_of and present.abscissa and best.analysis.abscissa:
        speed = best.analysis.abscissa / present.abscissa
    settling = before, after = Assessment.of(now).settling.time, Assessment.of(best).settling.time
    quicker = before / after if before and after else None
    if not was_safe:
        return Benefit("safer", speed, settling)
    if (speed or quicker or 0) < _NOTICEABLE:
        return Benefit("none", speed, settling)
    if quicker and quicker < 1:
        return Benefit("mixed" if (speed or 0) >= _OUTWEIGHS_SETTLING else "slower", speed, settling)
    return Benefit("faster", speed, settling)
