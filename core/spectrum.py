"""Eigenvalues of M(ε), without the structural zero.

That zero is removed by its known eigenvector, never by a threshold: real networks have true eigenvalues below any.
"""

from collections.abc import Iterable, Iterator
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

NOISE = 1e-14
"""Times ‖M‖₁: the sign of a smaller eigenvalue is round-off."""
PERTURBATION = 1e-12
"""Times ‖M‖₁: the size of the random entries that probe how far the eigenvalues can be trusted."""

_ROWS_PER_STACK = 520  # NumPy releases the GIL once a stack of matrices has more than about 500 rows in all.
_BYTES_AT_ONCE = 400e6


@dataclass(frozen=True)
class Spectrum:
    values: ComplexArray
    """Rightmost first. Every zero that the network's structure forces is left out."""
    norm: float
    """‖M‖₁."""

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


def spectra(network: Network, epsilons: Iterable[float], progress: Progress = silent) -> list[Spectrum]:
    """The spectrum at each gain, from the cache or solved on all cores."""
    gains = [float(epsilon) for epsilon in epsilons]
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
    key = ("perturbed", network.key, epsilon)
    found: tuple[ComplexArray, ...] | None = CACHE.get(key)
    if found is None:
        (block,) = _blocks(network, epsilon)
        size, random = PERTURBATION * system_matrix(network, epsilon).norm(), np.random.default_rng(0)
        solves = (np.linalg.eigvals(block + random.normal(0, size, block.shape)) for _ in range(3))
        found = CACHE.put(key, tuple(map(_ordered, solves)))
    return found


def laplacian_eigenvalues(network: Network) -> ComplexArray:
    """Non-null eigenvalues of L_in and L_out together, for a strongly connected network."""
    scales = log_scales(network)
    balanced = np.zeros((network.agents, network.agents))
    ratios = np.exp(scales[network.sources] - scales[network.targets])
    balanced[network.targets, network.sources] = network.weights * ratios
    inward = _deflate(np.diag(network.in_degrees) - balanced, _from_logs(-scales))
    outward = _deflate(np.diag(network.out_degrees) - balanced.T, _from_logs(scales))
    return _ordered(np.linalg.eigvals(np.stack([inward, outward])).ravel())


def _solve(network: Network, gains: list[float]) -> dict[float, Spectrum]:
    by_component = zip(*(_blocks(network, gain) for gain in gains), strict=True)
    values = np.hstack([np.linalg.eigvals(np.stack(blocks)) for blocks in by_component])
    return {
        gain: CACHE.put(("spectrum", network.key, gain), Spectrum(_ordered(row), system_matrix(network, gain).norm()))
        for gain, row in zip(gains, values, strict=True)
    }


def _blocks(network: Network, epsilon: float) -> Iterator[FloatArray]:
    """M is block triangular by component, so its spectrum is that of the diagonal blocks, each balanced.

    A source component has the right null vector (1, 0), and a sink the left null vector (1, 1).
    """
    parts, scales = connectivity(network), log_scales(network)
    matrix = system_matrix(network, epsilon).within(np.tile(parts.labels, 2)).similar(np.tile(scales, 2)).dense()
    sources, sinks = set(parts.sources), set(parts.sinks)
    for component in range(parts.count):
        agents = parts.members(component)
        both = np.concatenate([agents, agents + network.agents])
        block = matrix if parts.connected else matrix[np.ix_(both, both)]
        if component in sources:
            yield _deflate(block, np.concatenate([_from_logs(-scales[agents]), np.zeros(len(agents))]))
        elif component in sinks:
            yield _deflate(block.T, np.tile(_from_logs(scales[agents]), 2))
        else:
            yield block


def _deflate(matrix: FloatArray, null_vector: FloatArray) -> FloatArray:
    """One size smaller, without the zero: a Householder reflection turns the null vector into the first axis."""
    mirror = null_vector / np.linalg.norm(null_vector)
    mirror[0] += 1
    mirror /= np.sqrt(mirror[0])
    half = matrix[:, 1:] - np.outer(matrix @ mirror, mirror[1:])
    return half[1:] - np.outer(mirror[1:], mirror @ half)


def _from_logs(logs: FloatArray) -> FloatArray:
    scaled: FloatArray = np.exp(np.maximum(logs - logs.max(), -200))
    return scaled


def _ordered(values: ArrayLike) -> ComplexArray:
    return frozen(np.sort(np.asarray(values, dtype=complex))[::-1].copy())
