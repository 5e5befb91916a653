"""The count of unstable roots, against the eigenvalues of the sampled recurrence and against Lambert's W."""

from pathlib import Path

import numpy as np
import pytest
from scipy.special import lambertw

import consensus_lab as lab
from core.solvers.counted_abscissa import counted_abscissas
from core.solvers.root_count import unstable_roots
from tests.support import delay_oracles as oracles


def multipliers(network, epsilon, tau, period):
    """Of the surplus protocol with late messages, from its companion matrix."""
    n, ticks = network.agents, np.ceil(tau * network.factors / period - 1e-9).astype(int)
    step = np.eye(2 * n * (ticks.max() + 1), k=-2 * n)
    inward, outward, gain = np.diag(network.in_degrees), np.diag(network.out_degrees), epsilon * np.eye(n)
    step[: 2 * n, : 2 * n] = np.eye(2 * n) + period * np.block([[-inward, gain], [inward, -outward - gain]])
    for sender, receiver, weight, late in zip(network.sources, network.targets, network.weights, ticks, strict=True):
        for row, column, sign in (0, 0, 1), (n, 0, -1), (n, n, 1):
            step[row + receiver, 2 * n * late + column + sender] += sign * period * weight
    values = np.linalg.eigvals(step)
    return np.delete(values, np.abs(values - 1).argmin())


def test_the_count_is_that_of_the_sampled_recurrence():
    """Rings and complete graphs have multiple roots, which a coarse phase would step over."""
    random, counts = np.random.default_rng(0), []
    for family in ["ring", "complete", "random", "star"] * 20:
        network = lab.example(family, int(random.integers(4, 8)))
        if random.random() < 0.5:
            network = network.with_delays(random.uniform(0.1, 1, network.links))
        epsilon, tau, period = np.exp(random.uniform(-2, 2)), random.uniform(0.1, 1.2), random.choice([0.1, 0.2, 0.3])
        found = lab.analyze(network, epsilon=epsilon, tau=tau, delay_model="messages", sample_period=period)
        counts.append(unstable_roots(found.root_solver.blocks[0], tau))
        assert counts[-1] in (None, (np.abs(multipliers(network, epsilon, tau, period)) > 1).sum())
    assert counts.count(None) <= 4
    assert counts.count(0) > 15 and len(set(counts)) > 5


@pytest.mark.parametrize("tau", [0.05, 0.31, 0.318, 1, 2.5])
def test_the_count_is_that_of_lamberts_branches(tau):
    """The complete graph on five agents has the eigenvalue −5 four times, so τc is π/10."""
    found = lab.analyze(lab.example("complete", 5), tau=tau, protocol="plain")
    wanted = 4 * sum(lambertw(-5 * tau, branch).real > 0 for branch in range(-9, 9))
    assert unstable_roots(found.root_solver.blocks[0], tau) == wanted


def test_a_root_on_the_axis_gets_no_answer():
    found = lab.analyze(lab.example("complete", 5), tau=np.pi / 10, protocol="plain")
    assert unstable_roots(found.root_solver.blocks[0], np.pi / 10) is None


@pytest.mark.parametrize("period", [None, 0.05])
@pytest.mark.parametrize("delay_model", ["all", "messages"])
def test_a_counted_abscissa_is_that_of_one_dense_matrix(delay_model, period):
    random, found = np.random.default_rng(1), []
    for seed, family in enumerate(["ring", "random", "star", "random", "complete"]):
        network = oracles.with_factors(lab.example(family, int(random.integers(3, 6))), None, seed)
        model, epsilon = {"delay_model": delay_model, "sample_period": period}, np.exp(random.uniform(-2, 1.5))
        taus = random.uniform(0.11, 0.9, 4).tolist()
        counted = counted_abscissas(lab.analyze(network, epsilon=epsilon, **model).root_solver.blocks[0], taus)
        for tau, abscissa in zip(taus, counted, strict=True):
            wanted = oracles.rightmost(oracles.terms(network, epsilon, tau, **model), period, nodes=16).real
            assert np.isnan(abscissa) or abscissa == pytest.approx(wanted, abs=1e-7)
        found += counted.tolist()
    assert np.isfinite(found).mean() > 0.5


@pytest.mark.parametrize("epsilon", [0.0336, 0.05634538, 0.073])
def test_a_crossing_among_crowded_roots_is_found(epsilon):
    """Under so long a delay, a root that is followed in τ strays to its neighbour, and the crossing would be lost."""
    fleet = lab.load_network(Path(__file__).parents[2] / "data/fleet12_latency.csv")
    found = lab.analyze(fleet, epsilon=epsilon, delay_model="messages")
    assert 40 < found.critical_delay < 60
    root, system = found.crossing.root, oracles.terms(fleet, epsilon, found.critical_delay, delay_model="messages")
    late = sum(matrix * np.exp(-1j * root.imag * delay) for delay, matrix in system.items())
    assert root.imag > 0.1
    assert np.abs(np.linalg.eigvals(late) - 1j * root.imag).min() < 1e-8
