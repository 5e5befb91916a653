"""Eigenvalues of M(ε), without the structural zero.

That zero is removed by its known eigenvector, never by a threshold: real networks have true eigenvalues below any.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import ArrayLike

from core.arrays import ComplexArray, FloatArray, frozen
from core.balancing import log_scales
from core.cache import CACHE
from core.connectivity import connectivity
from core.network import Network
from core.progress import Progress, silent
from core.system import system_matrix
from core.threads import on_all_cores
from core.worker import heavy, is_impatient

NOISE = 1e-14
"""Times ‖M‖₁: the sign of a smaller eigenvalue is round-off."""
PERTURBATION = 1e-12
"""Times ‖M‖₁: the size of the random entries that probe how far the eigenvalues can be trusted."""

_ROWS_PER_STACK = 520  # NumPy releases the GIL once a stack of matrices has more than about 500 rows in all.
_BYTES_AT_ONCE = 400e6
_MOST_AGENTS_IN_A_REQUEST = 400  # About half a second.


@dataclass(frozen=True)
class Spectrum:
    values: ComplexArray
    """Rightmost first. Every zero that the network's structure forces is left out."""
    norm: float
    """‖M‖₁."""
    rest: ComplexArray | None = None
    """If `values` are only the extreme ones, points that outline the others."""

    @property
    def resolved(self) -> ComplexArray:
        """The eigenvalues that are large enough for their sign to mean something."""
        return self.values[np.abs(self.values) >= NOISE * self.norm]

    @property
    def doubt(self) -> float:
        """A stand-in for the error estimate where there is no time for one: what it gives for a normal matrix."""
        return 4 * PERTURBATION * self.norm


def spectrum(network: Network, epsilon: float) -> Spectrum:
    return spectra(network, [epsilon])[0]


def known_spectrum(network: Network, epsilon: float) -> Spectrum | None:
    found: Spectrum | None = CACHE.get(("spectrum", network.key, epsilon))
    return found


def is_heavy(network: Network) -> bool:
    """Whether a dense solve is too long to run inside a request."""
    return len(connectivity(network).largest) > _MOST_AGENTS_IN_A_REQUEST


def spectra(network: Network, epsilons: Iterable[float], progress: Progress = silent) -> list[Spectrum]:
    """The spectrum at each gain, from the cache or solved on all cores."""
    gains = [float(epsilon) for epsilon in epsilons]
    if is_impatient() and is_heavy(network):
        return [heavy(("spectrum", network.key, gain), spectrum, network, gain) for gain in gains]
    found: dict[float, Spectrum] = {gain: CACHE.get(("spectrum", network.key, gain)) for gain in gains}
    missing = [gain for gain, known in found.items() if known is None]
    size = 2 * network.agents
    per_stack = -(-_ROWS_PER_STACK // size)
    stacks = [missing[start : start + per_stack] for start in range(0, len(missing), per_stack)]
    if missing:
        log_scales(network)  # Once, before the threads all ask for it.
    most = max(1, int(_BYTES_AT_ONCE / (32 * size**2)))
    with closing(on_all_cores(lambda stack: _solve(network, stack), stacks, most)) as results:
        for done, solved in zip(count(len(found) - len(missing), per_stack), results):
            found.update(solved)
            progress((done + len(solved)) / len(found))
    return [found[gain] for gain in gains]


def perturbed_spectra(network: Network, epsilon: float) -> tuple[ComplexArray, ...]:
    """The spectrum three more times, with small seeded Gaussian entries added to a strongly connected network's M.

    Condition numbers cannot serve as error estimates, being infinite for the defective matrices that do occur.
    """
    return tuple(_cached(network, _perturbed, epsilon, probe) for probe in range(3))


def laplacian_eigenvalues(network: Network, probe: int = 0) -> ComplexArray:
    """Non-null eigenvalues of L_in and L_out together, for a strongly connected network. A probe perturbs them."""
    return _cached(network, _laplacian_eigenvalues, probe)


def right_null_vector(scales: FloatArray) -> FloatArray:
    """(1, 0) in the balanced coordinates, of length 1."""
    vector = np.concatenate([_from_logs(-scales), np.zeros(len(scales))])
    return vector / float(np.linalg.norm(vector))


def _cached(network: Network, solve: Callable[..., ComplexArray], *more: float) -> ComplexArray:
    key = (solve.__name__, network.key, *more)
    if is_heavy(network):
        return heavy(key, solve, network, *more)
    return CACHE.fetch(key, lambda: solve(network, *more))


def _perturbed(network: Network, epsilon: float, probe: int) -> ComplexArray:
    (block,) = _blocks(network, epsilon)
    size = PERTURBATION * system_matrix(network, epsilon).norm()
    block += np.random.default_rng(probe).normal(0, size, block.shape)
    return ordered(np.linalg.eigvals(block))


def _laplacian_eigenvalues(network: Network, probe: int) -> ComplexArray:
    scales = log_scales(network)
    balanced = np.zeros((network.agents, network.agents))
    ratios = np.exp(scales[network.sources] - scales[network.targets])
    balanced[network.targets, network.sources] = network.weights * ratios
    inward = _deflate(np.diag(network.in_degrees) - balanced, _from_logs(-scales))
    outward = _deflate(np.diag(network.out_degrees) - balanced.T, _from_logs(scales))
    both = np.stack([inward, outward])
    if probe:
        both += np.random.default_rng(probe).normal(0, 2 * PERTURBATION * network.largest_degree, both.shape)
    return ordered(np.linalg.eigvals(both).ravel())


def _solve(network: Network, gains: list[float]) -> dict[float, Spectrum]:
    by_component = zip(*(_blocks(network, gain) for gain in gains), strict=True)
    stacks = (np.stack(blocks) if len(blocks) > 1 else blocks[0][None] for blocks in by_component)
    values = np.hstack([np.linalg.eigvals(stack) for stack in stacks])
    return {
        gain: CACHE.put(("spectrum", network.key, gain), Spectrum(ordered(row), system_matrix(network, gain).norm()))
        for gain, row in zip(gains, values, strict=True)
    }


def _blocks(network: Network, epsilon: float) -> Iterator[FloatArray]:
    """M is block triangular by component, so its spectrum is that of the diagonal blocks, each balanced.

    A source component has the right null vector (1, 0), and a sink the left null vector (1, 1).
    """
    parts, scales = connectivity(network), log_scales(network)
    sources, sinks = set(parts.sources), set(parts.sinks)
    for component, block in enumerate(system_matrix(network, epsilon).diagonal_blocks(np.tile(parts.labels, 2))):
        own = scales[parts.labels == component]
        balanced = block.similar(np.tile(own, 2))
        if component in sources:
            yield _deflate(balanced.dense(), right_null_vector(own))
        elif component in sinks:
            yield _deflate(balanced.dense().T, np.tile(_from_logs(own), 2))
        else:
            yield balanced.dense()


def _deflate(matrix: FloatArray, null_vector: FloatArray) -> FloatArray:
    """One size smaller, without the zero: a Householder reflection turns the null vector into the first axis.

    It works in place, since the matrix may take 128 MB.
    """
    mirror = null_vector / np.linalg.norm(null_vector)
    mirror[0] += 1
    mirror /= np.sqrt(mirror[0])
    matrix -= np.outer(matrix @ mirror, mirror)
    matrix -= np.outer(mirror, mirror @ matrix)
    return matrix[1:, 1:]


def _from_logs(logs: FloatArray) -> FloatArray:
    scaled: FloatArray = np.exp(np.maximum(logs - logs.max(), -200))
    return scaled


def ordered(values: ArrayLike) -> ComplexArray:
    return frozen(np.sort(np.asarray(values, dtype=complex))[::-1].copy())
