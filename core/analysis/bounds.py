"""The paper's two bounds, which depend on the network alone: the gain limit ε̄ and the guaranteed delay τ̃.

They are Proposition 1 and Theorem 2 of Zareh, Seatzu and Franceschelli (arXiv:1502.04364).
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from core.analysis.agreement import has_consensus_modes
from core.base.arrays import FloatArray
from core.base.progress import Progress, silent, stage
from core.base.table import Tabular
from core.base.wording import number
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.system import effective_network, is_papers
from core.solvers.eigen.dense import Spectrum, laplacian_eigenvalues
from core.solvers.eigen.select import deciding_spectra, deciding_spectrum

_GAINS_AT_ONCE = 48


@dataclass(frozen=True)
class Bounds(Tabular):
    """The gain limit and the guaranteed delay of a network. `bounds` returns it.

    Attributes
    ----------
    epsilon_limit
        ε̄, the first gain at which the system without delay loses stability, or None if there is none.
        Stability can return above it.
    guaranteed_delay
        τ̃, a delay in seconds that is safe for a small enough ε, though not for every ε.
    notes
        Sentences that say why a bound is None, and what was assumed.
    """

    epsilon_limit: float | None
    guaranteed_delay: float | None
    notes: tuple[str, ...] = ()


def bounds(network: Network, progress: Progress = silent, model: Model | None = None) -> Bounds:
    """Compute both bounds. One that does not hold under this model is None, with a note."""
    model = model or Model()
    if not model.equations.is_papers or model.lag or model.sample_period:
        reason = "The bounds hold only for the surplus protocol, with a continuous controller that has no lag."
        return Bounds(None, None, (*network.notes, reason))
    if not has_consensus_modes(network):
        reason = "The bounds need two agents or more, strongly connected."
        return Bounds(None, None, (*network.notes, reason))
    network = effective_network(network, model)
    limit, notes = epsilon_limit(network, scanned_gains(network), progress), network.notes
    if limit is None:
        low, high = scanned_gains(network)[[0, -1]]
        notes += (f"No gain from {number(low)} to {number(high)} is unstable without delay.",)
    if not is_papers(network, model):
        reason = "The guaranteed delay τ̃ holds only for one delay on everything, under the paper's own model."
        return Bounds(limit, None, (*notes, reason))
    return Bounds(limit, guaranteed_delay(network), notes)


def scanned_gains(network: Network) -> FloatArray:
    """The gains of the search for ε̄: ten a decade, from 1e-10 to 1e4 times the largest degree."""
    return network.largest_degree * np.logspace(-10, 4, 141)


def epsilon_limit(network: Network, gains: FloatArray, progress: Progress = silent) -> float | None:
    """The gain limit ε̄: the first loss of stability among these ascending gains, refined by Brent's method."""
    for start in range(0, len(gains), _GAINS_AT_ONCE):
        batch = gains[start : start + _GAINS_AT_ONCE]
        found = deciding_spectra(network, batch, stage(progress, start / len(gains), (start + len(batch)) / len(gains)))
        for index, values in enumerate(found, start):
            if _above_tolerance(values) > 0:
                return _crossing(network, gains[max(index - 1, 0)], gains[index])
    return None


def guaranteed_delay(network: Network, probe: int = 0) -> float:
    """τ̃ = arctan(|Re λ₃(0)| / δ̄) / (2δ̄) (Theorem 2, with the absolute value that the paper omits)."""
    degree = network.largest_degree
    slowest = abs(laplacian_eigenvalues(network, probe).real.min())
    return float(np.arctan(slowest / degree) / (2 * degree))


def guaranteed_delay_error(network: Network) -> float:
    """The error estimate of τ̃. A Laplacian can be defective too, and τ̃ then has few good digits."""
    return 2 * max(abs(guaranteed_delay(network, probe) - guaranteed_delay(network)) for probe in (1, 2, 3))


def _above_tolerance(values: Spectrum) -> float:
    return float(values.values[0].real - values.sign_tolerance)


def _crossing(network: Network, stable: float, unstable: float) -> float:
    if stable == unstable:
        return float(unstable)
    # The tolerance tells a crossing from round-off. It is not needed if the stable side is clear of round-off too.
    below = deciding_spectrum(network, float(stable), 0.0)
    clear = below.values[0].real < -below.sign_tolerance

    def height(gain: float) -> float:
        values = deciding_spectrum(network, gain, 0.0)
        return float(values.values[0].real) if clear else _above_tolerance(values)

    return float(brentq(height, stable, unstable, xtol=1e-300, rtol=1e-10))
