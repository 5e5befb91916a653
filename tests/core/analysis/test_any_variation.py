"""The delay below which no variation can do harm, and the sawtooth that shows it to be sharp."""

import math

import numpy as np
import pytest

import consensus_lab as lab
from core.results.verdict_text import explain
from core.simulation.assessment import Assessment

PAIR = lab.example("ring", 2)


def test_a_real_eigenvalue_gives_three_halves_and_a_complex_one_the_bound_of_halanay():
    """The pair has λ = −2. The directed ring of four has −1 ± i and −2."""
    assert lab.analyze(PAIR, protocol="plain", tau=0.1).safe_varying_delay == pytest.approx(0.75)
    assert lab.analyze(PAIR, protocol="plain", tau=0.1, lag=0.2, coupling=2).safe_varying_delay == pytest.approx(0.175)
    ring = lab.analyze(lab.example("ring", 4), protocol="plain", tau=0.1)
    assert (ring.safe_varying_delay, ring.guarantee.is_sharp) == (pytest.approx(0.5), False)


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        ({"sample_period": 0.01}, "sampled"),
        ({"delay_model": "messages"}, "different delays"),
        ({"epsilon": 50}, "not known to be stable without delay"),
        ({"lag": 5}, "lag alone"),
    ],
)
def test_without_a_guarantee_a_note_says_why(model, reason):
    found = lab.analyze(lab.example("ring", 6), **{"epsilon": 0.2, "tau": 0.1} | model)
    assert found.safe_varying_delay is None
    assert any(reason in note for note in found.notes if "guarantee" in note)


def test_the_map_has_the_bound_of_each_gain_below_its_critical_delay():
    network, gains = lab.example("paper"), [0.3, 1.1, 1.3]
    found = lab.stability_map(network, epsilons=gains, taus=[0.1])
    np.testing.assert_allclose(found.safe_varying_delay, [0.245966, 0.196508, 0.188707], atol=1e-6)
    assert (found.safe_varying_delay < found.critical_delay).all()


@pytest.mark.parametrize("tau", [0.7, 0.76])
def test_the_sawtooth_multiplies_a_mode_by_its_closed_form(tau):
    periods = np.arange(8)
    found = lab.simulate(
        PAIR, protocol="plain", tau=tau, x0=[1, -1], swing_shape="sawtooth", times=periods * (tau + 0.5)
    )
    np.testing.assert_allclose(found.x[:, 0], (0.5 - 2 * tau) ** periods, rtol=1e-9)
    assert (found.verdict, found.simulated_time) == ("converges" if tau < 0.75 else "diverges", None)


def test_the_papers_example_diverges_with_a_delay_that_never_exceeds_its_own():
    found = lab.simulate(lab.example("paper"), epsilon=1.3, tau=0.19, swing_shape="sawtooth")
    analysis = found.run.analysis
    assert (analysis.steady_verdict, found.verdict) == ("converges", "diverges")
    assert math.log(2) / analysis.rate == pytest.approx(21, abs=0.5)
    assert found.t[-1] >= 200
    assert found.errors[-50:].max() > 30 * found.errors[:50].max()


def test_a_swing_is_proved_only_while_its_peak_is_below_the_bound():
    below, above = (lab.analyze(PAIR, protocol="plain", tau=0.5, swing=swing) for swing in (0.49, 0.51))
    assert (below.verdict, below.simulated_time) == ("converges", None)
    assert "This is proved: the delay never exceeds 0.745 s, and below 0.75 s" in explain(Assessment(below)).detail
    assert above.simulated_time > 0
    assert "proved" not in explain(Assessment(above)).detail
