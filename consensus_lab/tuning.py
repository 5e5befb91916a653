"""The API for design: best settings, best links, weak points, and go or no-go."""

from typing import Unpack

from numpy.typing import ArrayLike

from consensus_lab.api import analyze
from core.network import Network
from core.progress import Progress, silent
from core.settings import ModelKeywords, checked_positive
from core.simulation.run import Run
from core.tuning import advice, optimum, requirements
from core.tuning import failures as losses
from core.tuning.advice import Advice as Advice
from core.tuning.advice import Goal
from core.tuning.failures import Failures as Failures
from core.tuning.margin import checked_margin
from core.tuning.optimum import Optimum as Optimum
from core.tuning.requirements import Check as Check


def optimize(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    free_coupling: bool = False,
    margin: float = 0.0,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Optimum:
    """The fastest values of ε and τ, whichever are not given. Measured delays count as given.

    With a `margin` of 0.2, the result is still stable if every delay grows by 20%.
    """
    tau = _delay(network, tau)
    start = analyze(network, epsilon=1.0 if epsilon is None else epsilon, tau=0.0 if tau is None else tau, **model)
    open_ones = {"epsilon": epsilon is None, "tau": tau is None, "coupling": free_coupling}
    free = [name for name, is_open in open_ones.items() if is_open]
    return optimum.optimize(network, start.settings, free, checked_margin(margin), progress)


def advise(
    network: Network,
    *,
    goal: Goal = "margin",
    epsilon: float | None = None,
    tau: float | None = None,
    exhaustive: bool = False,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Advice:
    """Single links to add or remove, best first for the critical delay (`margin`) or for the abscissa (`speed`).

    τ is 0 unless it is given or measured. Past 30 agents only a shortlist is solved, unless `exhaustive` is set.
    """
    delay = _delay(network, tau)
    start = analyze(network, epsilon=epsilon, tau=0.0 if delay is None else delay, **model)
    return advice.advise(network, start.settings, goal, progress, exhaustive)


def failures(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Failures:
    """The effect of losing each link and each agent, worst first."""
    return losses.failures(network, analyze(network, epsilon=epsilon, tau=tau, **model).settings, progress)


def check(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    margin: float | None = None,
    settling_time: float | None = None,
    x0: ArrayLike | None = None,
    z0: ArrayLike | None = None,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Check:
    """Whether it converges, keeps the delay `margin`, and settles from x0 within `settling_time`. True if all hold."""
    share = None if margin is None else checked_margin(margin)
    time = None if settling_time is None else checked_positive(settling_time, "The required settling time")
    return requirements.check(Run(analyze(network, epsilon=epsilon, tau=tau, **model), x0, z0), share, time, progress)


def _delay(network: Network, tau: float | None) -> float | None:
    return getattr(network, "measured_tau", None) if tau is None else tau
