"""The public functions that analyze one network: its structure, its stability, its trajectories and its map."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from consensus_lab.api.executors import usable_executor
from consensus_lab.api.files import load_network as load_network
from consensus_lab.api.files import load_scenario as load_scenario
from consensus_lab.api.files import save_network as save_network
from core.analysis import bounds as _bounds
from core.analysis.agreement import has_consensus_modes
from core.analysis.bounds import Bounds as Bounds
from core.analysis.default_ranges import rough_ranges
from core.analysis.default_settings import Fallback, resolve_settings
from core.analysis.maps import grid as _map
from core.analysis.maps.progressive import overview_ranges
from core.analysis.maps.result import StabilityMap as StabilityMap
from core.analysis.point import Analysis as Analysis
from core.base.errors import InputError as InputError
from core.base.progress import Progress, silent, stage
from core.base.table import Table as Table
from core.formats.options import AmbiguousFileError as AmbiguousFileError
from core.graph import info as _info
from core.graph.examples import example as example
from core.graph.info import Info as Info
from core.graph.network import Network as Network
from core.graph.repair import connect as connect
from core.graph.repair import largest_component as largest_component
from core.integrators.packets.channel import check_links
from core.model.events import Event as Event
from core.model.initial_states import Starts, Values, checked_start
from core.model.model_settings import Model as Model
from core.model.model_settings import ModelKeywords, SteadyKeywords
from core.model.protocols.protocol import Protocol as Protocol
from core.model.settings import Settings
from core.results import tables  # noqa: F401  (It registers the results' tables.)
from core.scenario.inputs import Contents as Contents
from core.simulation.run import Run
from core.simulation.trajectory import Trajectory as Trajectory
from core.solvers.select import solver_for

_MAP_POINTS = 50
_SOLVED_MAP_POINTS = 25


def info(network: Network) -> Info:
    """Describe a network's size and connectivity. This solves no eigenvalue problem, so it is quick at any size.

    Parameters
    ----------
    network : Network
        The agents and their links.

    Returns
    -------
    Info
        The numbers of `agents` and `links`, the `total_weight`, whether the network is `balanced`, its strongly
        connected `components`, and the number of `links_to_connect` them.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> found = lab.info(lab.example("ring", 5))
    >>> found.agents, found.links, found.balanced
    (5, 5, True)
    """
    return _info.info(_checked(network))


def analyze(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    z0: Values | None = None,
    **model: Unpack[ModelKeywords],
) -> Analysis:
    """Decide whether the agents converge at one gain and delay, how fast, and how much delay they tolerate.

    The answer comes from the roots of the characteristic equation. If the delay swings or packets are lost, the
    verdict comes from a theorem or a simulation instead, and `simulated_time` gives the length of the simulation.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilon : float, optional
        The gain ε, above 0. A protocol that uses it needs it, unless its text gives a default.
    tau : float, optional
        The delay τ in seconds, or text such as "40ms". If links have unequal delays, each is τ times its factor.
        The default is the network's measured delay, or else 0, with a note.
    z0 : array_like, optional
        The initial surpluses. They matter only for a single agent, which never moves without a surplus.
    **model
        The fields of `Model`, such as `protocol`, `gains`, `delay_model`, `coupling`, `lag` and `sample_period`. The
        defaults are the paper's.

    Returns
    -------
    Analysis
        The `verdict` is "converges", "diverges", "disagrees", "disconnected" or "undecided", and `agreement` says on
        what the agents agree. The `rightmost_root` leaves out the consensus roots at 0,
        and its real part is the `abscissa`, so errors decay like exp(abscissa · t). The
        `critical_delay` is the smallest τ at which stability is lost, and the `delay_margin` is the share by which
        all delays can grow. Below `safe_varying_delay`, τ may vary in any way.
        `error` estimates the numerical errors. A value that does not exist is None.

    Raises
    ------
    InputError
        If a setting is missing or out of range, or the network is past a solver's limit.

    Examples
    --------
    The paper's example converges at τ = 0.18 s, just below its critical delay.

    >>> import consensus_lab as lab
    >>> result = lab.analyze(lab.example("paper"), epsilon=1.3, tau=0.18)
    >>> result.verdict, round(result.critical_delay, 3)
    ('converges', 0.198)

    Two agents under plain consensus have the Laplacian eigenvalue 2, and so the critical delay π/4.

    >>> pair = lab.Network.from_links([("a", "b"), ("b", "a")])
    >>> round(lab.analyze(pair, protocol="plain", tau="100ms").critical_delay, 4)
    0.7854
    """
    analysis = analysis_at(network, epsilon, tau, model, "no delay")
    return analysis if z0 is None else Run(analysis, z0=z0).analysis


def analysis_at(
    network: Network, epsilon: float | None, tau: float | None, model: ModelKeywords, fallback: Fallback = "refuse"
) -> Analysis:
    """Return the analysis for the public functions' keywords. By default, a missing gain or delay is refused."""
    analysis = unsolved_at(network, epsilon, tau, model, fallback)
    analysis.root_solver.check(analysis.tau)
    return analysis


def unsolved_at(
    network: Network, epsilon: float | None, tau: float | None, model: ModelKeywords, fallback: Fallback
) -> Analysis:
    """As `analysis_at`, but the network may be past the limits of the solvers."""
    chosen = Model(**model)
    check_links(_checked(network), chosen)
    settings, _, notes = resolve_settings(network, chosen, epsilon, tau, fallback=fallback)
    return Analysis(replace(network, notes=(*network.notes, *notes)) if notes else network, settings)


def bounds(network: Network, *, progress: Progress = silent, **model: Unpack[SteadyKeywords]) -> Bounds:
    """Find the gain at which a network becomes unstable without delay, and a delay that is safe at small gains.

    Parameters
    ----------
    network : Network
        The agents and their links.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model` that change the roots, and so not a swing, loss or events.

    Returns
    -------
    Bounds
        `epsilon_limit` is the gain ε̄ at which stability is first lost at τ = 0. `guaranteed_delay` is the paper's
        delay τ̃ in seconds, below which a small enough gain converges. Either is None if it was not found.

    Examples
    --------
    Two agents have the degree 1 and the Laplacian eigenvalue 2, for which the paper gives τ̃ = arctan(2)/2.

    >>> import consensus_lab as lab
    >>> round(lab.bounds(lab.example("ring", 2)).guaranteed_delay, 4)
    0.5536
    """
    return _bounds.bounds(_checked(network), progress, Model(**model))


def simulate(
    network: Network,
    *,
    epsilon: float | None = None,
    tau: float | None = None,
    x0: Values | None = None,
    z0: Values | None = None,
    start: Starts | None = None,
    times: ArrayLike | None = None,
    **model: Unpack[ModelKeywords],
) -> Trajectory:
    """Compute the agents' trajectories. Before t = 0, every agent holds its initial values.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilon : float, optional
        The gain ε, as for `analyze`.
    tau : float, optional
        The delay τ in seconds. It is needed unless the network has measured delays.
    x0, z0 : array_like or mapping, optional
        The initial states and surpluses: one for each agent, in order or by name. The defaults are seeded random
        states and no surplus.
    start : mapping, optional
        The initial values of any variable by its name, such as {"v": [1, 0, -1]}. One number holds for all agents.
    times : array_like, optional
        The times to report, in seconds. By default they run until the agents have settled or clearly diverge.
    **model
        The fields of `Model`.

    Returns
    -------
    Trajectory
        `t` has the times, and `x` the states, with a row for each time and a column for each agent. `z` has the
        surpluses, and `variables` has every variable by name. It also gives the `verdict`, the initial `average`, the
        `final_value`, the `settling_time` and the `peak` error.

    Examples
    --------
    Without delay, the gap between two agents under plain consensus decays like exp(−2t).

    >>> import consensus_lab as lab
    >>> run = lab.simulate(lab.example("ring", 2), protocol="plain", tau=0, x0=[1, -1], times=[0, 1])
    >>> run.x.round(4).tolist()
    [[1.0, -1.0], [0.1353, -0.1353]]
    """
    return run_at(analysis_at(network, epsilon, tau, model), x0, z0, start).trajectory(times)


def run_at(analysis: Analysis, x0: Values | None, z0: Values | None, start: Starts | None) -> Run:
    """Return the run for the public functions' initial values."""
    x0, start = checked_start(analysis.model.equations, x0, start)
    return Run(analysis, x0, z0, start=start)


def stability_map(
    network: Network,
    *,
    epsilons: ArrayLike | None = None,
    taus: ArrayLike | None = None,
    executor: Executor | None = None,
    progress: Progress = silent,
    **model: Unpack[SteadyKeywords],
) -> StabilityMap:
    """Compute the spectral abscissa on a grid of gains and delays, and the critical delay at each gain.

    Parameters
    ----------
    network : Network
        The agents and their links.
    epsilons, taus : array_like, optional
        The gains, and the delays in seconds. An axis that is left out spans the range that the page would show.
    executor : concurrent.futures.Executor, optional
        Runs the work, for example on a Dask cluster. By default it runs on the local cores.
    progress : callable, optional
        Is called with the share of the work that is done, from 0 to 1.
    **model
        The fields of `Model` that change the roots, and so not a swing, loss or events.

    Returns
    -------
    StabilityMap
        `abscissa` has a row for each delay and a column for each gain, and is negative where the agents converge.
        `undecided` marks the cells whose sign is not known. `critical_delay` has a value for each gain. A value
        that does not exist is NaN.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> found = lab.stability_map(lab.example("paper"), epsilons=[1.3], taus=[0.18, 0.21])
    >>> (found.abscissa < 0).tolist()
    [[True], [False]]
    """
    executor = usable_executor(executor)
    chosen = Model(**model)
    response = solver_for(_checked(network), chosen.equations.generic_epsilons[0], chosen)
    response.check(0.0)
    if epsilons is None and not chosen.has_gain:
        epsilons = [1.0]
    if epsilons is None or taus is None:
        if has_consensus_modes(network, chosen):
            ranges = overview_ranges(network, chosen, stage(progress, 0, 0.2))
        else:
            ranges = rough_ranges(Settings(1.0))
        points = _MAP_POINTS if len(response.system.factors) == 1 else _SOLVED_MAP_POINTS
        epsilons = np.geomspace(*ranges.epsilon, points) if epsilons is None else epsilons
        taus = np.linspace(*ranges.tau, points) if taus is None else taus
        progress = stage(progress, 0.2, 1)
    return _map.stability_map(network, epsilons, taus, progress, chosen, executor)


def _checked(network: object) -> Network:
    if not isinstance(network, Network):
        raise InputError(
            f"Expected a Network, not a {type(network).__name__}. "
            "Make one with load_network, Network.from_networkx, Network.from_matrix or Network.from_links."
        )
    return network
