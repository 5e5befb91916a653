"""Optimise, advise, failures and check, against closed forms and brute force."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from scipy.special import lambertw

import consensus_lab as lab
from core.runtime.cache import CACHE
from core.solvers.select import solver_for
from core.tuning.minimize import SearchOptions, grid_then_refine
from core.tuning.sensitivity import first_order_scores
from tests.support.delay_oracles import rightmost, terms, with_factors
from tests.support.oracles import block_matrix

PAPER = lab.example()
PAIR = lab.Network.from_links([(0, 1), (1, 0)])
MIXED = with_factors(lab.example("random", 4), [0.5, 1])


def figures(network, epsilon, tau):
    """The abscissa and the critical delay under the paper's model. Of several delays, the fastest one's abscissa."""
    values = np.linalg.eigvals(block_matrix(network, epsilon))
    values = np.delete(values, np.abs(values).argmin())
    limit = ((np.abs(np.angle(values)) - np.pi / 2) / np.abs(values)).min()
    delays = np.reshape(tau, (-1, 1))
    return (lambertw(values * delays) / delays).real.max(axis=1).min(), limit


def changed(network, source, target):
    links = {(a, b): (w, f) for (a, b, w), f in zip(network.link_list(), network.factors, strict=True)}
    if not links.pop((source, target), None):
        links[source, target] = 1, sorted(network.factors)[network.links // 2]
    return lab.Network.from_links([(*ends, *rest) for ends, rest in links.items()], range(network.agents))


def is_strong(network):
    return nx.is_strongly_connected(network.to_networkx())


def test_the_fastest_delay_and_coupling_of_one_real_mode():
    # s = −2K·exp(−sτ) is fastest at the branch point 2Kτ = 1/e, where s = −1/τ.
    by_delay = lab.optimize(PAIR, protocol="plain")
    assert (by_delay.tau, by_delay.abscissa) == pytest.approx((1 / (2 * np.e), -2 * np.e), rel=1e-4)
    by_coupling = lab.optimize(PAIR, protocol="plain", tau=0.01, free_coupling=True)
    assert (by_coupling.coupling, by_coupling.abscissa) == pytest.approx((50 / np.e, -100), rel=1e-4)


def test_a_margin_binds_where_it_should():
    # Stable while 2Kτ(1 + margin) < π/2, which for a margin of 5 is below the fastest coupling.
    found = lab.optimize(PAIR, protocol="plain", tau=0.01, free_coupling=True, margin=5)
    assert found.coupling == pytest.approx(np.pi / 2 / 0.12, rel=1e-3)
    assert found.coupling < np.pi / 2 / 0.12


@pytest.mark.parametrize(("family", "margin"), [("paper", 0), ("paper", 0.6), ("ring", 0), ("star", 0.2), ("line", 0)])
def test_no_point_of_a_fine_grid_is_faster(family, margin):
    network = lab.example(family)
    found = lab.optimize(network, margin=margin)
    abscissa, limit = figures(network, found.epsilon, found.tau or 1e-12)
    assert found.abscissa == pytest.approx(abscissa, rel=1e-5)
    assert found.tau * (1 + margin) < limit
    for gain in np.geomspace(0.01, 30, 120):
        longest = figures(network, gain, 1)[1] / (1 + margin)
        assert longest <= 0 or figures(network, gain, np.linspace(0.01, 1, 15) * longest)[0] > abscissa * 1.0001


def test_the_search_leaves_the_valley_that_the_grid_favours():
    seen = {}

    def objective(point):
        seen[point] = min(abs(point[0] - 2) - 1, 4 * abs(point[0] - 7.4) ** 0.5 - 2)
        return seen[point]

    grid_then_refine(objective, [np.arange(11.0)], SearchOptions(2, 1e-8, 0))
    assert min(seen, key=seen.get) == pytest.approx((7.4,))


@pytest.mark.parametrize("misleading", [None, 0, 8, 25])
def test_lower_bounds_spare_grid_points_but_hide_no_valley(misleading):
    seen = {}

    def value(place):
        return min(abs(place - 2) - 1, 4 * abs(place - 7.4) ** 0.5 - 2, 2 + place / 10)

    def objective(point):
        seen[point] = value(*point)
        return seen[point]

    def bounds(points):
        return [-9 if place == misleading else value(place) - 0.1 for (place,) in points]

    grid_then_refine(objective, [np.arange(41.0)], SearchOptions(2, 1e-8, 0), bounds)
    assert min(seen, key=seen.get) == pytest.approx((7.4,))
    assert sum(place > 10 for (place,) in seen) <= 1


def test_gains_for_a_sampled_fleet_keep_their_margin():
    model = {"delay_model": "messages", "sample_period": 0.02, "lag": 0.01}
    found = lab.optimize(MIXED, tau=0.06, free_coupling=True, margin=0.3, **model)

    def abscissa(gain, coupling, growth=1):
        system = terms(MIXED, gain, 0.06 * growth, **model | {"lag": 0.01 * growth, "coupling": coupling})
        return rightmost(system, 0.02).real

    assert found.abscissa == pytest.approx(abscissa(found.epsilon, found.coupling))
    assert abscissa(found.epsilon, found.coupling, 1.3) < 0
    grid = [(gain, coupling) for gain in np.geomspace(0.3, 30, 12) for coupling in np.geomspace(0.3, 30, 12)]
    faster = [point for point in grid if abscissa(*point) < found.abscissa]
    assert [point for point in faster if abscissa(*point, 1.3) < 0] == []


@pytest.mark.parametrize(
    ("network", "given", "reason"),
    [
        (PAPER, {"tau": 1}, "No value of ε was found that is stable"),
        (PAPER, {"free_coupling": True}, "no finite optimum"),
        # A follower that knows its own state at once has the root −K, whatever the delay.
        (
            lab.Network.from_links([(0, 1)]),
            {"protocol": "plain", "delay_model": "messages", "tau": 0.2, "free_coupling": True},
            "no finite optimum",
        ),
        (lab.Network.from_links([(0, 1)]), {}, "two agents or more"),
    ],
)
def test_no_optimum_has_a_reason(network, given, reason):
    found = lab.optimize(network, **given)
    assert (found.abscissa, found.epsilon) == (None, None)
    assert reason in found.reason


def test_work_that_is_stopped_goes_on_from_where_it_was():
    def stop(share):
        raise TimeoutError

    network, attempts = lab.example("random", 5, 3), 0
    CACHE.clear()
    while (attempts := attempts + 1) < 100:
        try:
            found = lab.failures(network, epsilon=1, tau=0.1, progress=stop)
            break
        except TimeoutError:
            pass
    assert attempts == len(found.links) + len(found.agents) + 1


@pytest.mark.parametrize("goal", ["margin", "speed"])
def test_advice_is_every_allowed_change_in_order(goal):
    network = lab.example("random", 7, 2)
    trials = {pair: changed(network, *pair) for pair in permutations(range(7), 2)}
    wanted = {pair: figures(trial, 0.7, 0.1) for pair, trial in trials.items() if is_strong(trial)}
    found = lab.advise(network, epsilon=0.7, tau=0.1, goal=goal)
    pairs = [(int(change.source) - 1, int(change.target) - 1) for change in found.changes]
    assert (sorted(pairs), found.screened) == (sorted(wanted), False)
    for pair, change in zip(pairs, found.changes, strict=True):
        assert (change.abscissa, change.critical_delay) == pytest.approx(wanted[pair])
        assert (change.action == "add") == (trials[pair].links > network.links)
    ranks = [wanted[pair][0] if goal == "speed" else -wanted[pair][1] for pair in pairs]
    assert (np.diff(ranks) > -1e-8).all()


def test_advice_never_breaks_a_ring_and_can_close_one():
    assert {change.action for change in lab.advise(lab.example("ring", 4), epsilon=0.3).changes} == {"add"}
    (only,) = lab.advise(lab.Network.from_links([("a", "b"), ("b", "c")]), epsilon=0.3).changes
    assert (only.source, only.target) == ("c", "a")


@pytest.mark.parametrize(
    "model",
    [{}, {"delay_model": "messages", "lag": 0.02}, {"protocol": "ratio"}, {"protocol": "plain", "sample_period": 0.03}],
)
def test_sensitivity_is_the_slope_of_the_abscissa(model):
    # Heavy links make a new one of weight 1 a small change.
    base = with_factors(lab.example("random", 6, 1), [0.5, 1])
    network = lab.Network.from_links(
        [(a, b, 1e4, f) for (a, b, _), f in zip(base.link_list(), base.factors, strict=True)], range(6)
    )
    model |= {"coupling": 1e-4}

    def abscissa(trial):
        return rightmost(terms(trial, 0.6, 0.1, **model), model.get("sample_period"), nodes=8).real

    scores, before = (
        first_order_scores(network, solver_for(network, 0.6, lab.Model(**model)), 0.1, False),
        abscissa(network),
    )
    for source, target in nx.non_edges(nx.DiGraph([link[:2] for link in network.link_list()])):
        moved = abscissa(changed(network, source, target)) - before
        assert -scores[target, source] - before == pytest.approx(moved, rel=0.02, abs=2e-8)


def test_screened_advice_says_so_and_its_figures_are_exact():
    network = lab.example("random", 31)
    found = lab.advise(network, epsilon=1, tau=0.05)
    assert found.screened
    assert "Screened" in found.notes[-1]
    removals = [
        figures(trial, 1, 0.05)[1] for link in network.link_list() if is_strong(trial := changed(network, *link[:2]))
    ]
    best = found.changes[0]
    assert best.critical_delay >= max(removals) * (1 - 1e-9)
    assert (best.abscissa, best.critical_delay) == pytest.approx(
        figures(changed(network, int(best.source) - 1, int(best.target) - 1), 1, 0.05)
    )


def test_failures_put_what_disconnects_first():
    network = lab.Network.from_links([(0, 1), (1, 2), (2, 0), (0, 2, 1, 0.5), (2, 3), (3, 2), (1, 0)])
    found = lab.failures(network, epsilon=0.5, tau=0.1, delay_model="messages")
    for loss in found.links:
        rest = changed(network, int(loss.source), int(loss.target))
        assert (loss.verdict == "disconnected") == (not is_strong(rest))
        if is_strong(rest):
            assert loss.abscissa == pytest.approx(rightmost(terms(rest, 0.5, 0.1, delay_model="messages")).real)
    order = [np.inf if loss.abscissa is None else loss.abscissa for loss in found.links]
    assert order == sorted(order, reverse=True)
    graph = network.to_networkx()
    cutting = {name for name in graph if not nx.is_strongly_connected(graph.subgraph(set(graph) - {name}))}
    assert (
        {loss.agent for loss in found.agents[: len(cutting)] if loss.verdict == "disconnected"} == cutting == {"0", "2"}
    )


def test_a_check_names_the_requirement_that_fails():
    # x₁ − x₂ decays as exp(−2t) without delay, and the pair tolerates τ + lag < π/4.
    given = {"protocol": "plain", "x0": [0, 1]}
    found = lab.check(PAIR, tau=0.4, lag=0.1, margin=0.6, **given)
    assert (found.failed, bool(found), found.delay_margin) == (("margin",), False, pytest.approx(np.pi / 2 - 1))
    assert lab.check(PAIR, tau=0.4, lag=0.1, margin=0.57, **given)
    settles = np.log(50) / 2
    assert lab.check(PAIR, tau=0, margin=5, settling_time=1.001 * settles, **given).passed
    assert lab.check(PAIR, tau=0, settling_time=0.999 * settles, **given).failed == ("settling_time",)
    assert lab.check(PAIR, tau=1, margin=0, **given).failed == ("converges", "margin")


def test_the_margin_with_several_delays_grows_the_lag_too():
    margin = lab.check(MIXED, epsilon=1, tau=0.1, lag=0.02, margin=0.1).delay_margin
    for share, stable in (0.999, True), (1.001, False):
        growth = (1 + margin) * share
        assert (rightmost(terms(MIXED, 1, 0.1 * growth, lag=0.02 * growth)).real < 0) == stable


def test_tuning_results_have_plots():
    ring = lab.example("ring", 3)
    bars, present = lab.plot(lab.advise(ring, epsilon=0.5)).data
    assert bars.x == pytest.approx([figures(changed(ring, 0, 2), 0.5, 1)[1]] * 3)
    assert present.x[0] == pytest.approx(figures(ring, 0.5, 1)[1])
    assert lab.plot(lab.failures(ring, epsilon=0.5, tau=0.1)).layout.yaxis.ticktext[0] == "link 1 → 2: disconnected"
    dot = lab.plot(lab.optimize(PAIR, protocol="plain")).data[-1]
    assert dot.y[0] == pytest.approx(1 / (2 * np.e), rel=1e-4)
    assert lab.plot(lab.check(PAIR, protocol="plain", tau=0.1)).layout.yaxis.type == "log"


def test_results_read_well():
    shown = repr(lab.analyze(PAIR, tau=0, protocol="plain"))
    assert "verdict='converges', rightmost_root=-2+0j, critical_delay=0.785398" in shown
    assert "final_value=0.5, settling_time=1.956" in repr(lab.simulate(PAIR, tau=0, protocol="plain", x0=[0, 1]))
