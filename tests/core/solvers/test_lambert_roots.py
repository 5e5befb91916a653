from functools import cache

import mpmath as mp
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from core.analysis.point import Analysis
from core.base.errors import InputError
from core.graph.examples import example
from core.graph.network import Network
from core.model.settings import Settings
from core.solvers import lambert_roots
from tests.support.oracles import digraphs, exact_matrix, gains

DEFECTIVE = 1 - np.eye(10) - np.eye(10, k=1)


def analyze(network, epsilon, tau):
    return Analysis(network, Settings(epsilon, tau))


def test_two_agents():
    """At ε = 1 the eigenvalues are −1, −1 and −4."""
    result = analyze(example("ring", 2), 1, 0.1)
    assert result.critical_delay == pytest.approx(np.pi / 8)
    assert result.rightmost_root == pytest.approx(complex(mp.lambertw(-0.1) / 0.1))


@pytest.mark.parametrize(
    ("epsilon", "tau", "abscissa", "verdict"),
    [(1.1, 0, -1.023032, "converges"), (1.1, 0.1576, -1.197193, "converges"), (1.3, 0.2, 0.042721, "diverges")],
)
def test_the_papers_network(epsilon, tau, abscissa, verdict):
    """From its exact rational characteristic polynomial."""
    result = analyze(example("paper"), epsilon, tau)
    assert (result.abscissa, result.verdict) == (pytest.approx(abscissa, abs=1e-6), verdict)


@given(digraphs(), gains, st.floats(0.01, 2))
def test_roots_on_every_branch_solve_the_characteristic_equation(network, epsilon, tau):
    result = analyze(network, epsilon, tau)
    roots = result.roots(branches=3)
    assert roots * np.exp(roots * tau) == pytest.approx(np.tile(result.eigenvalues, (7, 1)), rel=1e-9)
    assert (np.diff(roots.imag, axis=0) >= 0).all()
    assert (roots[-1].imag - roots[0].imag > 8 * np.pi / tau).all()
    assert roots.real.max() == pytest.approx(result.abscissa)
    assert result.rightmost_root.imag >= 0


@given(digraphs(), gains)
def test_stability_ends_exactly_at_the_critical_delay(network, epsilon):
    limit = analyze(network, epsilon, 0).critical_delay
    assume(limit)
    verdicts = [analyze(network, epsilon, share * limit).verdict for share in (0.999, 1, 1.001)]
    assert verdicts == ["converges", "undecided", "diverges"]


def test_the_branch_point_of_lambert_w():
    assert lambert_roots.principal_roots(np.array([-1 + 0j]), np.exp(-1))[0] == pytest.approx(-np.e, rel=1e-7)
    assert np.isfinite(lambert_roots.characteristic_roots(np.array([-1 + 0j]), np.exp(-1))).all()


def test_roots_beside_the_branch_point_keep_their_digits():
    values = -np.exp(-1) + np.outer([1, -1], np.geomspace(1e-11, 1e-5, 150)).ravel()
    wanted = [complex(mp.lambertw(value)) for value in values]
    assert lambert_roots.principal_roots(values, 1.0) == pytest.approx(wanted, abs=1e-7)


def test_the_outline_of_the_stable_region_has_roots_on_the_imaginary_axis():
    outline = lambert_roots.stable_region(0.3, radius=100)
    assert max(abs(mp.lambertw(0.3 * point).real) for point in outline) < 1e-12
    assert outline.real.min() == pytest.approx(-np.pi / 0.6)
    assert np.abs(lambert_roots.stable_region(0, radius=5)).max() == pytest.approx(5)


def test_a_mode_below_round_off_is_undecided_and_keeps_the_critical_delay():
    result = analyze(example("platoon", 50), 0.5, 0.2)
    assert result.verdict == "undecided"
    assert abs(result.critical_delay - 0.5334543265250953) <= result.error.critical_delay < 1e-6
    assert "round-off" in result.notes[0]
    assert analyze(example("platoon", 50), 0.5, 0.6).verdict == "diverges"


@pytest.mark.parametrize("seed", range(20))
def test_the_error_estimate_covers_a_defective_matrix_in_any_order(seed):
    """All send to all but the next one. The truth is from 80-digit arithmetic."""
    order = np.random.default_rng(seed).permutation(10)
    result = analyze(Network.from_matrix(DEFECTIVE[np.ix_(order, order)]), 8.0, 0.02)
    assert abs(result.abscissa - defective_truth()) <= result.error.abscissa < 0.5


@cache
def defective_truth():
    with mp.workdps(80):
        values = sorted(mp.eig(exact_matrix(Network.from_matrix(DEFECTIVE), 8), right=False), key=abs)[1:]
        return float(max((mp.lambertw(value * 0.02) / 0.02).real for value in values))


def test_what_does_not_exist_is_none():
    alone, chain = Network.from_links([], ["a"]), Network.from_links(["ab", "bc"])
    for network, verdict in (alone, "converges"), (chain, "disconnected"):
        result = analyze(network, 1, 0.1)
        assert (result.verdict, result.rightmost_root, result.critical_delay) == (verdict, None, None)
    assert analyze(example("ring", 6), 1.5, 0).critical_delay is None


@pytest.mark.parametrize(
    ("epsilon", "tau", "cause"),
    [
        (0, 1, "ε.*above 0"),
        (np.nan, 1, "ε.*finite"),
        ("", 1, "ε.*missing"),
        ("big", 1, "ε.*big"),
        (1, -1, "τ.*0 or more"),
        (1, np.inf, "τ.*finite"),
        (1, None, "τ.*missing"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(epsilon, tau, cause):
    with pytest.raises(InputError, match=cause):
        Settings(epsilon, tau)
