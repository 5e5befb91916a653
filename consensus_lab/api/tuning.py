"""The public functions that improve a design: the fastest settings, the best links, weak points, and go or no-go."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from consensus_lab.api.analysis import analysis_at, run_at
from core.analysis.default_settings import resolve_settings
from core.analysis.trials.running import checked_count
from core.base.limits import DEFAULT_TRIALS
from core.base.progress import Progress, silent
from core.graph.network import Network
from core.model.initial_states import Starts, Values
from core.model.model_settings import MODEL_SETTINGS, ModelKeywords
from core.model.settings import GAIN_PREFIX
from core.model.timeline import lasting_network
from core.tuning import advice, optimum, requirements, tables  # noqa: F401  (`tables` registers the results' tables.)
from core.tuning import failures as losses
from core.tuning.advice import Advice as Advice
from core.tuning.advice import Goal
from core.tuning.failures import Failures as Failures
from core.tuning.optimum import Optimum as Optimum
from core.tuning.outages import OutageSpan
from core.tuning.requirements import Check as Check
from core.tuning.requirements import Requirements, checked_margin


def optimize(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    free_coupling: bool = False,
    free_gains: Iterable[str] = (),
    margin: float = 0.0,
    allow_windows: bool = False,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Optimum:
    """Find the gain and the delay at which the agents converge fastest, by minimizing the spectral abscissa.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilon, tau : float, optional
        A value that is given is held fixed, and one that is left out is searched. Measured delays hold τ fixed.
    free_coupling : bool, optional
        Whether to search the coupling K too.
    free_gains : list of str, optional
        The names of the protocol's own gains that are searched too, among positive values.
    margin : float, optional
        The share by which all delays must be able to grow. With 0.2, the result is still stable at 20% more delay.
    allow_windows : bool, optional
        Whether to accept an optimum at which some shorter delay diverges.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model`.

    Returns
    -------
    Optimum
        The best `epsilon`, `tau`, `coupling` and `gains`, the `abscissa` there, and the whole `analysis`. If there is
        no optimum, these are None and `reason` says why.

    Examples
    --------
    A little delay speeds up two agents under plain consensus. The best is 1/(2e), where two real roots meet.

    >>> import consensus_lab as lab
    >>> round(lab.optimize(lab.example("ring", 2), protocol="plain").tau, 3)
    0.184
    """
    start = analysis_at(network, epsilon, tau, model, "neutral")
    missing = resolve_settings(network, start.model, epsilon, tau, fallback="neutral").missing
    own = MODEL_SETTINGS["gains"].checked(dict.fromkeys([free_gains] if isinstance(free_gains, str) else free_gains, 1))
    start.model.equations.with_gains(own)  # It raises if the protocol lacks one.
    free = [*missing, *["coupling"] * free_coupling, *(GAIN_PREFIX + name for name in own)]
    return optimum.optimize(
        lasting_network(network, start.model.events),
        start.settings,
        free,
        checked_margin(margin),
        progress,
        allow_windows,
    )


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
    """Rank the single links whose addition or removal helps most.

    Parameters
    ----------
    network : Network
        The agents and their links.
    goal : {"margin", "speed"}, optional
        Whether to seek the longest critical delay or the lowest spectral abscissa.
    epsilon : float, optional
        The gain ε, as for `analyze`.
    tau : float, optional
        The delay τ in seconds. The default is the network's measured delay, or else 0.
    exhaustive : bool, optional
        Whether to solve every change. Otherwise, past 30 agents, only a shortlist from first-order estimates is solved.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model`.

    Returns
    -------
    Advice
        Its `changes` are sorted best first. Each has an `action`, a `source` and a `target`, and the
        `critical_delay` and `abscissa` that it would give. `screened` tells whether a shortlist was used.

    Examples
    --------
    Any link that is removed would disconnect a directed ring, so the advice for speed is to add one.

    >>> import consensus_lab as lab
    >>> lab.advise(lab.example("ring", 4), goal="speed", protocol="plain").changes[0].action
    'add'
    """
    start = analysis_at(network, epsilon, tau, model, "no delay")
    return advice.advise(start.network, start.settings, goal, progress, exhaustive)


def failures(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    x0: Values | None = None,
    z0: Values | None = None,
    start: Starts | None = None,
    outage: float = OutageSpan.duration,
    outage_start: float = OutageSpan.start,
    count: int = DEFAULT_TRIALS,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Failures:
    """Find what the permanent loss of each single link and each single agent would do.

    If the agents exchange packets, it also finds the lasting error that a passing outage of each agent leaves.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilon : float, optional
        The gain ε, as for `analyze`.
    tau : float, optional
        The delay τ in seconds. It is needed unless the network has measured delays.
    x0, z0, start : optional
        The initial values, as for `simulate`. They matter only with packets.
    outage, outage_start : float, optional
        For how many seconds each agent is silent, and from when.
    count : int, optional
        The number of trials over random links. Each loss and each outage gets at most 20.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model`.

    Returns
    -------
    Failures
        `links` and `agents` list the losses, worst first. Each has the `verdict`, the `abscissa` and the
        `critical_delay` of the network that remains. `outages` gives each agent's `error`, largest first.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> found = lab.failures(lab.example("ring", 3), epsilon=0.5, tau=0.1)
    >>> [loss.verdict for loss in found.links]
    ['disconnected', 'disconnected', 'disconnected']
    """
    span, present = OutageSpan(outage, outage_start), analysis_at(network, epsilon, tau, model)
    run = run_at(replace(present, count=checked_count(count)), x0, z0, start)
    return losses.failures(run.analysis, progress, outage=span)


def check(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    margin: float | None = None,
    settling_time: float | None = None,
    accuracy: float | None = None,
    peak: float | None = None,
    x0: Values | None = None,
    z0: Values | None = None,
    start: Starts | None = None,
    count: int = DEFAULT_TRIALS,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Check:
    """Give a go or a no-go: whether the agents converge and every requirement that is given holds.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilon : float, optional
        The gain ε, as for `analyze`.
    tau : float, optional
        The delay τ in seconds. It is needed unless the network has measured delays.
    margin : float, optional
        The share by which every delay, the lag included, must be able to grow.
    settling_time : float, optional
        The longest time in seconds that the agents may take to settle.
    accuracy : float, optional
        How far from the average the agents may end, as a share of their initial spread.
    peak : float, optional
        How large the error may become, as a multiple of the initial error.
    x0, z0, start : optional
        The initial values, as for `simulate`.
    count : int, optional
        The number of trials over random links. A requirement is met only if it holds in all of them.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model`.

    Returns
    -------
    Check
        It is true only for a go. `decision` also tells an undecided check from a no-go, and `failed` names the
        requirements that were not shown to hold. The values found are attributes, such as `delay_margin`.

    Examples
    --------
    The paper's example has its critical delay at 0.198 s, so τ = 0.18 s leaves a margin of 10%.

    >>> import consensus_lab as lab
    >>> result = lab.check(lab.example("paper"), epsilon=1.3, tau=0.18, margin="30%")
    >>> bool(result), result.failed, round(result.delay_margin, 2)
    (False, ('margin',), 0.1)
    """
    required = Requirements(margin, settling_time, accuracy, peak)
    analysis = replace(analysis_at(network, epsilon, tau, model), count=checked_count(count))
    return requirements.check(run_at(analysis, x0, z0, start), required, progress)
