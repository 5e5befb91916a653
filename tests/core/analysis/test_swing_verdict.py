"""The verdict under a swinging delay, against Runge–Kutta and closed forms."""

import numpy as np
import pytest

import consensus_lab as lab
from core.integrators.budget import WorkBudget
from core.results.verdict_text import explain
from core.simulation.assessment import Assessment
from core.simulation.run import Run
from core.tuning.benefit import benefit
from core.tuning.summaries import failures_text
from tests.support.delay_oracles import integrated, terms

PAPER = lab.example()
PAIR = lab.Network.from_links([(0, 1), (1, 0)])
PAGE = WorkBudget(1, 1, plot_accuracy=True)


def swinging(protocol, tau, swing, period):
    return {"epsilon": 1.3, "protocol": protocol, "tau": tau, "swing": swing, "swing_period": period}


def growth(network, protocol, tau, swing, period, until=16, epsilon=1.3):
    """By Runge–Kutta: how much more the variables move in the last quarter of a run than in the second."""
    system = terms(network, epsilon, tau, protocol)
    start = np.random.default_rng(5).normal(size=len(system[tau]))
    times, step = np.linspace(0, until, 400), 0.99 * tau * (1 - swing)
    states = integrated(system, start, times, lambda t: 1 + swing * np.sin(2 * np.pi * t / period), step)
    _, second, _, last = (np.ptp(part, axis=0).max() for part in np.split(states, 4))
    return last / second


@pytest.mark.parametrize(
    "case",
    [
        ("ratio", 0.3, 0.5, 0.6),
        ("plain", 0.3, 0.5, 0.6),
        ("plain", 0.25, 0.9, 0.6),
        ("surplus", 0.15, 0.9, 0.35),
        ("surplus", 0.21, 0.5, 1),
    ],
)
def test_every_function_gives_the_verdict_that_runge_kutta_shows(case):
    factor, given = growth(PAPER, *case), swinging(*case)
    assert not 0.7 < factor < 1.4
    wanted = "converges" if factor < 1 else "diverges"
    analysis = lab.analyze(PAPER, **given)
    page = Run(analysis, budget=PAGE)
    assert [analysis.verdict, lab.simulate(PAPER, times=[0], **given).verdict, page.verdict] == [wanted] * 3
    words = explain(Assessment.of(page))
    assert words.headline.startswith(wanted.capitalize())
    assert "rests on a simulation" in words.detail
    assert (page.final_value is None) == (wanted == "diverges")


def test_ratio_diverges_when_p_does_even_if_q_never_moves():
    # On a balanced graph q stays at 1. The pair tolerates π/4, and this delay is never below 0.9.
    assert lab.analyze(PAIR, protocol="ratio", tau=1, swing=0.1).verdict == "diverges"


@pytest.mark.parametrize("budget", [WorkBudget(), PAGE], ids=["exact", "page"])
def test_errors_that_return_with_a_slow_swing_count_in_the_settling_time_and_the_peak(budget):
    run = Run(lab.analyze(PAPER, **swinging("surplus", 0.15, 0.5, 600)), budget=budget)
    # The delay is above τc = 0.1976 while sin(2πt/600) > 0.635, which is from 66 s to 234 s.
    assert 234 < run.settling.time < 300
    errors = np.abs(run.trajectory(np.linspace(225, 245, 4000)).x - run.average).max(axis=1)
    assert run.settling.peak == pytest.approx(errors.max() / np.abs(run.x0 - run.average).max(), rel=0.01)
    assert explain(Assessment.of(run)).headline == "Converges, but errors first grow 10,000-fold."


def test_undecided_is_not_no():
    found = lab.check(PAPER, margin=0.1, **swinging("plain", 0.24, 0.8, 0.6))
    assert (found.verdict, found.decision, found.passed) == ("undecided", "undecided", False)
    assert found.undecided == ("converges", "margin")
    assert found.headline.startswith("Undecided")


def test_failures_simulate_the_swing():
    # The pair's τc is π/4 = 0.785, so at τ = 0.85 only the swing can save it.
    saved = {"protocol": "plain", "tau": 0.85, "swing": 0.5, "swing_period": 4}
    assert growth(PAIR, "plain", 0.85, 0.5, 4, until=60) < 0.5
    found = lab.failures(PAIR, **saved)
    assert {loss.verdict for loss in found.links} == {"converges"}
    assert failures_text(found) == "The agents still agree after any one link or agent is removed, in simulation."
    doomed = lab.failures(PAIR, protocol="plain", tau=0.75, swing=0.5, swing_period=1.6)
    assert growth(PAIR, "plain", 0.75, 0.5, 1.6, until=60) > 2
    assert failures_text(doomed) == "The network diverges even before a loss."


def test_the_margin_is_that_of_the_swing_and_not_of_its_mean():
    given = {"protocol": "plain", "tau": 0.5, "swing": 0.5, "swing_period": 1.6}
    found = lab.check(PAIR, margin=0.5, **given)  # A steady delay could grow by π/2 − 1 = 57%.
    assert (found.decision, found.failed) == ("no-go", ("margin",))
    assert growth(PAIR, "plain", 0.5 * (1 + found.delay_margin), 0.5, 1.6, until=60) < 1
    assert found.delay_margin == lab.analyze(PAIR, **given).delay_margin > 0.1


def test_an_optimum_says_when_the_swing_breaks_it():
    # The pair is fastest at 2Kτ = 1/e, far from any limit. The paper's network at τ = 0.18 is fastest close to one.
    assert lab.optimize(PAIR, protocol="plain", tau=0.1, free_coupling=True, swing=0.5).verdict == "converges"
    found = lab.optimize(PAPER, tau=0.18, swing=0.5, swing_period=0.4)
    assert growth(PAPER, "surplus", 0.18, 0.5, 0.4, epsilon=found.epsilon) > 2
    assert found.verdict == "diverges"
    assert "Under the swing, it diverges" in found.notes[-1]


def test_a_band_of_resonance_ends_the_margin_and_makes_a_window_of_what_lies_above():
    model = {"protocol": "plain", "swing": 0.7, "swing_period": 1.3}
    factors = [growth(PAIR, "plain", tau, 0.7, 1.3, until=50) for tau in (0.62, 0.8)]
    assert factors[0] > 1.3 > 0.7 > factors[1]
    below = lab.check(PAIR, tau=0.28, margin=1.9, **model)
    assert below.decision == "no-go"
    assert 0.28 * (1 + below.delay_margin) < 0.62
    assert lab.check(PAIR, tau=0.8, **model).caveats == ("window",)


def test_an_optimum_is_held_to_its_margin_under_the_swing():
    given = {"epsilon": 1.3, "swing": 0.05}
    now, best = (Run(lab.analyze(PAPER, tau=tau, **given)) for tau in (0.155, 0.09))  # τc = 0.198
    assert benefit(now, best, 1.0, False).kind == "safer"
    assert benefit(best, now, 1.0, False).kind == "unsafe"
