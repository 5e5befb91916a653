"""The Python API: keywords in, frozen results out."""

import numpy as np
from numpy.typing import ArrayLike

from consensus_lab.files import load_network as load_network
from consensus_lab.files import load_scenario as load_scenario
from consensus_lab.files import save_network as save_network
from core import bounds as _bounds
from core import info as _info
from core import stability_map as _map
from core.analysis import Analysis as Analysis
from core.analysis import has_consensus_modes
from core.bounds import Bounds as Bounds
from core.contents import Contents as Contents
from core.errors import InputError as InputError
from core.examples import example as example
from core.formats.options import AmbiguousFileError as AmbiguousFileError
from core.info import Info as Info
from core.network import Network as Network
from core.progress import Progress, silent, stage
from core.ranges import rough_ranges
from core.repair import connect as connect
from core.repair import largest_component as largest_component
from core.settings import Settings
from core.simulation.run import Run
from core.simulation.run import Trajectory as Trajectory
from core.stability_map import StabilityMap as StabilityMap
from core.survey import survey

_MAP_POINTS = 50


def info(network: Network) -> Info:
    """Size, weight and connectivity, without an eigen-solve."""
    return _info.info(_checked(network))


def analyze(network: Network, *, epsilon: float, tau: float) -> Analysis:
    """Verdict, rightmost root, critical delay and eigenvalues at one gain and delay."""
    return Analysis(_checked(network), Settings(epsilon, tau))


def bounds(network: Network, *, progress: Progress = silent) -> Bounds:
    """The gain limit ε̄ and the guaranteed delay τ̃. `progress` is called with the share done."""
    return _bounds.bounds(_checked(network), progress)


def simulate(
    network: Network,
    *,
    epsilon: float,
    tau: float,
    x0: ArrayLike | None = None,
    z0: ArrayLike | None = None,
    times: ArrayLike | None = None,
) -> Trajectory:
    """States and surpluses at `times`. By default x0 is seeded, z0 is zero, and the times show how the run ends."""
    return Run(analyze(network, epsilon=epsilon, tau=tau), x0, z0).trajectory(times)


def stability_map(
    network: Network,
    *,
    epsilons: ArrayLike | None = None,
    taus: ArrayLike | None = None,
    progress: Progress = silent,
) -> StabilityMap:
    """The abscissa at every pair of gain and delay. An axis left out gets 50 values over the page's range."""
    _checked(network)
    if epsilons is None or taus is None:
        if has_consensus_modes(network):
            ranges = survey(network, stage(progress, 0, 0.8)).ranges
        else:
            ranges = rough_ranges(Settings(1.0))
        epsilons = np.geomspace(*ranges.epsilon, _MAP_POINTS) if epsilons is None else epsilons
        taus = np.linspace(*ranges.tau, _MAP_POINTS) if taus is None else taus
        progress = stage(progress, 0.8, 1)
    return _map.stability_map(network, epsilons, taus, progress)


def _checked(network: object) -> Network:
    if not isinstance(network, Network):
        raise InputError(
            f"Expected a Network, not a {type(network).__name__}. "
            "Make one with load_network, Network.from_networkx, Network.from_matrix or Network.from_links."
        )
    return network
