"""Go or no-go: whether a run meets a required delay margin and settling time."""

import math
from dataclasses import dataclass

from core.analysis import Verdict
from core.progress import Progress, silent
from core.simulation.run import Run
from core.tuning.margin import Margin, delay_margin
from core.words import number


@dataclass(frozen=True)
class Requirement:
    name: str
    """`converges`, `margin` or `settling_time`."""
    passed: bool
    words: str


@dataclass(frozen=True, repr=False)
class Check:
    verdict: Verdict
    delay_margin: float | None
    """None if it is not stable, or if the search found no limit."""
    settling_time: float | None
    requirements: tuple[Requirement, ...]
    run: Run
    notes: tuple[str, ...] = ()

    @property
    def failed(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.requirements if not each.passed)

    @property
    def passed(self) -> bool:
        return not self.failed

    @property
    def headline(self) -> str:
        if "converges" in self.failed:
            return "No-go: the agents do not converge."
        missed = " and ".join({"margin": "the delay margin"}.get(name, "the settling time") for name in self.failed)
        return f"No-go: it misses {missed}." if missed else "Go: every requirement is met."

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        rows = (f"\n  {'pass' if each.passed else 'FAIL'}  {each.words}" for each in self.requirements)
        return self.headline + "".join(rows)


def check(run: Run, margin: float | None, settling_time: float | None, progress: Progress = silent) -> Check:
    """A requirement that is None is not checked. Converging always is."""
    analysis, notes = run.analysis, list(run.analysis.network.notes)
    converges = run.verdict == "converges"
    words = {"converges": "It converges.", "diverges": "It diverges."}.get(run.verdict, f"It is {run.verdict}.")
    if converges and run.target != run.average:
        notes.append(f"The agents end at {number(run.target, 6)}, not at the average, {number(run.average, 6)}.")
    found, requirements = None, [Requirement("converges", converges, words)]
    if converges and analysis.verdict == "converges":
        found = Margin(math.inf) if analysis.abscissa is None else delay_margin(analysis, margin or 0.0, progress)
    if margin is not None:
        requirements.append(Requirement("margin", bool(found and found.share >= margin), _margin_words(found, margin)))
        if run.outcome:
            notes.append("The delay margin is that of the mean delay, without its swing.")
    settled = run.settling.time
    if settling_time is not None:
        took = f"It settles in {number(settled)} s" if settled is not None else "It was not seen to settle"
        met = settled is not None and settled <= settling_time
        requirements.append(Requirement("settling_time", met, f"{took}; {number(settling_time, 6)} s is allowed."))
    share = found.share if found and not found.is_bound and math.isfinite(found.share) else None
    return Check(run.verdict, share, settled, tuple(requirements), run, tuple(notes))


def _margin_words(found: Margin | None, required: float) -> str:
    wanted = f"{number(100 * required, 6)}% is required."
    if found is None:
        return f"There is no delay margin; {wanted}"
    if math.isinf(found.share):
        return f"There is no delay that could grow; {wanted}"
    digits = next((d for d in range(3, 9) if number(100 * found.share, d) != number(100 * required, d)), 3)
    return f"Delays can grow by {'at least ' * found.is_bound}{number(100 * found.share, digits)}%; {wanted}"
