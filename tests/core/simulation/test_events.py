"""Removals and shifts without packets, against closed forms and a fixed-step method."""

import itertools

import numpy as np
import pytest
from scipy.linalg import expm

import consensus_lab as lab
from core.model.settings import Settings
from core.scenario.json_file import read_scenario, write_scenario
from core.scenario.schema import scenario_for

PAPER, X0 = lab.example("paper"), np.array([1.0, -2, 4, 0, 3, 6])
CUT = PAPER.without_link(2, 1)
EVENTS = ["0.5,remove,3,2", "1.5,restore,3,2", "2,shift,2,3"]


def surplus_matrix(network, epsilon):
    inward, outward, eye = network.in_laplacian(), network.out_laplacian(), np.eye(network.agents)
    return np.block([[-inward, epsilon * eye], [inward, -outward - epsilon * eye]])


def test_without_delay_the_solution_is_a_product_of_exponentials():
    whole, cut = surplus_matrix(PAPER, 1.1), surplus_matrix(CUT, 1.1)
    at_shift = expm(0.5 * whole) @ expm(cut) @ expm(0.5 * whole) @ np.append(X0, np.zeros(6)) + 3 * np.eye(12)[1]
    found = lab.simulate(PAPER, epsilon=1.1, tau=0, x0=X0, times=[2, 2.7, 500], events=EVENTS)
    np.testing.assert_allclose(found.x, [(expm(t * whole) @ at_shift)[:6] for t in (0, 0.7, 498)], atol=1e-9)
    assert (found.average, found.final_value) == (2.5, 2.5)


def midpoint_rule(step):
    """The state is linear within a step, and both of its ends are kept, since it can jump between two steps."""
    whole, cut, late = surplus_matrix(PAPER, 1.1), surplus_matrix(CUT, 1.1), round(0.1 / step)
    state = np.append(X0, np.zeros(6))
    middles = [state] * late
    for index in range(round(3 / step)):
        state = state + 3 * np.eye(12)[1] * (index == round(2 / step))
        after = state + step * (cut if round(0.5 / step) <= index < round(1.5 / step) else whole) @ middles[index]
        middles.append((state + after) / 2)
        state = after
    return state[:6]


def test_with_a_delay_a_shift_leaves_the_history_as_it_was():
    found = lab.simulate(PAPER, epsilon=1.1, tau=0.1, x0=X0, times=[3], events=EVENTS)
    np.testing.assert_allclose(found.x[0], (4 * midpoint_rule(5e-4) - midpoint_rule(1e-3)) / 3, atol=1e-9)


@pytest.mark.parametrize("model", [{}, {"sample_period": 0.01}, {"swing": 0.3}, {"protocol": "ratio"}])
def test_a_sample_at_the_time_of_a_shift_shows_the_jump(model):
    given = {"epsilon": 1, "tau": 0.1, "x0": X0, "times": [0, 0.295, 0.3], **model}
    calm, shifted = lab.simulate(PAPER, **given), lab.simulate(PAPER, events=["0.3,shift,2,3"], **given)
    np.testing.assert_allclose(shifted.x - calm.x, np.outer([0, 0, 3], np.eye(6)[1]), atol=1e-8)


def test_a_late_shift_restarts_the_settling():
    """Two agents under plain consensus: the gap of 2 at t = 30 decays like exp(−2t), and errors start at 2."""
    found = lab.simulate(lab.example("ring", 2), protocol="plain", tau=0, x0=[1, -1], events=["30,shift,1,2"])
    assert found.final_value == 1
    assert found.settling_time == pytest.approx(30 + np.log(1 / 0.04) / 2, rel=1e-5)
    assert found.t[-1] > found.settling_time


def test_the_network_that_is_left_decides_the_verdict():
    left = lab.analyze(PAPER, epsilon=1, tau=0.1, events=["1,remove,3,2"])
    assert left.critical_delay == lab.analyze(CUT, epsilon=1, tau=0.1).critical_delay
    assert left.links == PAPER.links
    ring = {"network": lab.example("ring", 3), "epsilon": 0.5, "tau": 0.1}
    assert lab.simulate(**ring, events=["1,remove,1,2"]).verdict == "disconnected"
    assert lab.simulate(**ring, events=["1,remove,1,2", "2,restore,1"]).verdict == "converges"


def test_a_scenario_stores_events_with_any_name():
    network = lab.Network.from_links([("a, b", "c"), ("c", "a, b")])
    model = lab.Model(events=['2,shift,"a, b",1', (0.5, "remove", "c", "a, b")])
    assert model.events == (lab.Event(0.5, "remove", "c", "a, b"), lab.Event(2, "shift", "a, b", amount=1))
    written = write_scenario(scenario_for(network, Settings(1, 0.1, model)))
    assert b'"version": 5' in written
    assert read_scenario(written).settings().model == model


@pytest.mark.parametrize(
    ("events", "message"),
    [
        (["1,remove,1,9"], "the agent “9”"),
        (["1,remove,1,2"], "a link which the network lacks. It has 2 → 1"),
        (["1,remove,1"], "TIME,remove,A,B"),
        (["1,shift,1"], "TIME,shift,A,AMOUNT"),
        (["1,shift,1,much"], "must be a number"),
        (["-1,shift,1,1"], "0 or more"),
        (["1,explode,1"], "remove, silence, restore or shift"),
        (["soon"], "An event has the form"),
        ([{"time": 1, "colour": "red"}], "no field “colour”. Its fields are time, action, agent, to and amount"),
        (["1,shift,1,1"] * 201, "the limit is 200"),
    ],
)
def test_a_bad_event_is_refused_by_its_cause(events, message):
    with pytest.raises(lab.InputError, match=message):
        lab.simulate(PAPER, epsilon=1, tau=0.1, events=events)


@pytest.mark.parametrize(("epsilon", "tau", "time"), [(0.001, 0.1, 1), (0.01, 0.1, 1), (1.3, 0.202, 200)])
def test_a_conserved_sum_gives_the_final_value_however_slowly_the_agents_reach_it(epsilon, tau, time):
    found = lab.check(PAPER, epsilon=epsilon, tau=tau, x0=X0, events=[f"{time},remove,6,5", "2,shift,2,3"])
    assert found.final_value == (X0.sum() + 3) / 6
    assert "off_average" not in found.caveats


def test_a_shift_misses_the_average_if_states_are_in_flight():
    """A pair conserves Σx + Σ∫x over the last τ, so a shift of 3 moves the final value by 3/(2 + 2τ)."""
    pair = lab.Network.from_links(["ab", "ba"])
    setting = {"protocol": "plain", "delay_model": "messages", "tau": 0.5}
    assert lab.analyze(pair, **setting).agreement == "average"
    assert lab.analyze(pair, events=["1,shift,a,3"], **setting).agreement == "value"
    assert lab.check(pair, x0=[0, 2], events=["1,shift,a,3"], **setting).final_value == pytest.approx(2, abs=1e-5)


@pytest.mark.parametrize(("network", "agreement"), [(PAPER, "value"), (lab.example("ring", 6), "average")])
def test_a_shift_of_a_quotient_keeps_the_average_only_while_its_denominator_is_one(network, agreement):
    setting = {"protocol": "ratio", "tau": 0.04, "events": ["5,shift,3,6"]}
    assert lab.analyze(network, **setting).agreement == agreement
    end = lab.simulate(network, x0=X0, times=[200], **setting).x[0]
    assert np.allclose(end, 3, atol=1e-4) == (agreement == "average")


def test_a_network_that_an_event_cuts_is_mended_by_restoring_the_link():
    found = lab.check(lab.example("ring", 5), epsilon=0.3, tau=0.1, events=["1,remove,1,2"])
    assert found.verdict == "disconnected"
    assert "Restore a link" in found.detail
    assert "Add 1 link" not in found.detail


@pytest.mark.parametrize("protocol", ["surplus", "plain", "ratio", "local-surplus"])
@pytest.mark.parametrize("delay_model", ["all", "messages"])
def test_the_stated_final_value_is_where_the_states_end(protocol, delay_model):
    random, both_ways = np.random.default_rng(3), lab.Network.from_links(["12", "21", "23", "32", "31", "13"])
    choices = [["0.6,shift,2,3"], ["0.3,remove,3,2", "1,restore,3,2"], ["0.3,remove,3,2", "0.9,shift,1,-2"]]
    for network, events in itertools.product([PAPER, both_ways], choices):
        setting = {"protocol": protocol, "delay_model": delay_model, "epsilon": 1, "tau": 0.05, "events": events}
        setting |= [{}, {"lag": 0.02}, {"sample_period": 0.02}][random.integers(3)]
        x0 = random.normal(size=network.agents)
        run = lab.simulate(network, x0=x0, times=[150], **setting)
        assert run.x[0] == pytest.approx(np.full(network.agents, run.final_value), abs=1e-4)
        if lab.analyze(network, **setting).agreement == "average":
            assert run.final_value == pytest.approx(run.average)
