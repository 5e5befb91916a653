"""The public function for many runs over links that lose packets."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import Unpack

from consensus_lab.api.analysis import analysis_at, run_at
from consensus_lab.api.executors import usable_executor
from core.analysis.notes import link_notes
from core.analysis.trials.result import Trials as Trials
from core.analysis.trials.running import checked_count, run_trials
from core.base.limits import DEFAULT_TRIALS
from core.base.progress import Progress, silent
from core.graph.network import Network
from core.integrators.packets.channel import check_packets
from core.model.initial_states import Starts, Values
from core.model.model_settings import ModelKeywords


def trials(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    x0: Values | None = None,
    z0: Values | None = None,
    start: Starts | None = None,
    count: int = DEFAULT_TRIALS,
    executor: Executor | None = None,
    progress: Progress = silent,
    **model: Unpack[ModelKeywords],
) -> Trials:
    """Simulate many runs over links with loss and jitter, and give the share that converge and where they end.

    Each run goes past the last event, until the agents agree to 1e-5 of their initial spread, diverge, or reach the
    limit on its length. One seed gives one result, on any number of workers. `simulate` gives the first of the runs.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilon, tau : float, optional
        The gain ε and the delay τ, as for `simulate`.
    x0, z0, start : optional
        The initial values, as for `simulate`.
    count : int, optional
        The number of runs, at most 100,000. If nothing is random, one run stands for all.
    executor : concurrent.futures.Executor, optional
        Runs the work, for example on a Dask cluster. By default it runs on the local cores.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model`. Packets need a `sample_period` and the `delay_model` "messages".

    Returns
    -------
    Trials
        `converged` is the share of the runs that converge, with its 95% `converged_interval`. `final_value` has their
        `mean`, `sd`, `low` and `high`, and `settling_time` their `median` and `high`.

    Examples
    --------
    Lost packets move the final value away from the average, which is 2.5.

    >>> import consensus_lab as lab
    >>> links = dict(delay_model="messages", sample_period="50Hz", loss="30%")
    >>> result = lab.trials(lab.example("paper"), epsilon=1, tau=0.04, x0=range(6), **links)
    >>> result.converged, result.final_value.low < 2.5 < result.final_value.high
    (1.0, True)
    """
    executor = usable_executor(executor)
    count, analysis = checked_count(count), analysis_at(network, epsilon, tau, model)
    check_packets(analysis.model, ["trials"])
    run = run_at(replace(analysis, count=count), x0, z0, start)
    found = run_trials(run.analysis.trial_plan, count, executor, progress)
    lone = ("Nothing here is random, so one run stands for all.",) * (not analysis.model.is_random)
    return replace(found, notes=(*analysis.network.notes, *run.notes, *link_notes(analysis), *lone))
