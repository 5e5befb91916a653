"""The tests that spare a search its solves must never spare one that matters."""

import numpy as np
import pytest

import consensus_lab as lab
from core.model.model_settings import Model
from core.model.settings import Settings
from core.solvers.critical_delay.clearance import are_clearly_stable
from core.solvers.critical_delay.turned_matrix import TurnedMatrix
from core.solvers.lower_bounds import lower_bounds
from tests.support import delay_oracles as oracles


@pytest.mark.parametrize("skew", [0, 0.3, 3, 30])
def test_only_stable_matrices_are_cleared(skew):
    """A triangular matrix shows its eigenvalues, and `skew` takes it far from normal."""
    random, count, size = np.random.default_rng(0), 200, 12
    values = -random.uniform(0.1, 5, (count, size)) + 3j * random.normal(size=(count, size))
    values.real[:, 0] = random.choice([-1, 1], count) * 10 ** random.uniform(-7, 0, count)
    triangles = skew * np.triu(random.normal(size=(count, size, size)), 1) + values[:, None] * np.eye(size)
    turns = np.linalg.qr(random.normal(size=(count, size, size)) + 1j * random.normal(size=(count, size, size)))[0]
    cleared = are_clearly_stable(turns @ triangles @ turns.conj().mT, 1.0)
    assert not cleared[values.real[:, 0] > 0].any()
    assert skew > 1 or cleared[values.real[:, 0] < -0.05].all()


@pytest.mark.parametrize("lag", [0, 0.04])
@pytest.mark.parametrize("delay_model", ["all", "messages"])
def test_no_eigenvalue_reaches_the_axis_within_half_a_step_of_a_clear_angle(delay_model, lag):
    angles, step, cleared = np.arange(0.3, 14, 0.3), 0.3, 0
    for seed, family in enumerate(["ring", "random", "star", "random"]):
        network = oracles.with_factors(lab.example(family, 5 + seed), None, seed)
        solver = lab.analyze(network, epsilon=0.7, tau=0.1, delay_model=delay_model, lag=lag).root_solver
        terms = oracles.terms(network, 0.7, 1.0, delay_model=delay_model)
        matrix = TurnedMatrix(solver.blocks[0], 0.1, solver.system.norm)
        for angle in angles[matrix.is_clear(angles, np.full(len(angles), step))]:
            cleared += 1
            for near in np.linspace(angle - step / 2, angle + step / 2, 7):
                turned = sum(term * np.exp(-1j * near * delay / max(terms)) for delay, term in terms.items())
                values = np.linalg.eigvals(turned)
                values = values[(np.abs(values) > 1e-9) & (values.imag > 0)]
                assert (values * np.exp(-1j * np.abs(values) * lag)).real.max() < 0
    assert cleared > (40 if delay_model == "messages" else 0)


@pytest.mark.parametrize("lag", [0, 0.04])
def test_the_first_half_of_a_periodic_sweep_answers_for_the_second(lag):
    """With delays of τ/2 and τ, the matrix repeats after two turns of the longer one."""
    network, angles = lab.example("random", 6), np.linspace(0, 4 * np.pi, 41)[1:-1]
    network = network.with_delays(np.resize([0.05, 0.1], network.links))
    solver = lab.analyze(network, epsilon=0.7, delay_model="messages", lag=lag).root_solver
    terms, steps = oracles.terms(network, 0.7, 1.0, delay_model="messages"), np.full(len(angles), 0.3)
    mirrored, plain = (TurnedMatrix(solver.blocks[0], 0.1, solver.system.norm, each) for each in (4 * np.pi, np.inf))
    for angle, found in zip(angles, mirrored.eigenvalues(angles), strict=True):
        turned = sum(term * np.exp(-1j * angle * delay / max(terms)) for delay, term in terms.items())
        assert np.poly(found) == pytest.approx(np.poly(turned), rel=1e-8, abs=1e-6)
    cleared = mirrored.is_clear(angles, steps)
    assert cleared.tolist() == plain.is_clear(angles, steps).tolist()
    assert 0 < cleared.sum() < len(angles)


@pytest.mark.parametrize("period", [None, 0.05])
def test_a_lower_bound_is_never_above_the_abscissa_and_mostly_on_it(period):
    random, network = np.random.default_rng(2), oracles.with_factors(lab.example("random", 4), None)
    model = {"delay_model": "messages", "sample_period": period, "lag": 0.04}
    cases = [(*np.exp(random.uniform(-2, 2.5, 2)), random.uniform(0.05, 0.4)) for _ in range(20)]
    bounds = lower_bounds(network, [Settings(gain, tau, Model(coupling=k, **model)) for gain, k, tau in cases])
    systems = (oracles.terms(network, gain, tau, coupling=k, **model) for gain, k, tau in cases)
    gaps = np.array([oracles.rightmost(each, period, nodes=24).real for each in systems]) - bounds
    assert gaps.min() > -1e-6
    assert (gaps < 1e-6).mean() > 0.5
