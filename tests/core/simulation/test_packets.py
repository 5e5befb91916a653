"""Agents that exchange packets, against a loop that handles one packet at a time."""

import math
from dataclasses import replace

import numpy as np
import pytest

import consensus_lab as lab
from core.graph.probes import Probes
from core.integrators.packets.behaviours import Links
from core.integrators.packets.channel import Channel
from core.model.settings import Settings
from tests.support.packet_oracle import double_integrator_rule, packet_loop, plain_rule, ratio_rule, surplus_rule

H, TICKS = 0.02, 150
PACKETS = {"delay_model": "messages", "sample_period": H}
RULES = {
    "surplus": surplus_rule(1.2, H),
    "plain": plain_rule(H),
    "ratio": ratio_rule(H),
    "double-integrator": double_integrator_rule(1.0, 1.2, H),
}


def random_events(network, rng):
    links = [link[:2] for link in network.link_list()]
    cut, mute = (links[place] for place in rng.choice(len(links), 2, replace=False))
    agent, times = int(rng.integers(network.agents)), np.sort(rng.uniform(0, 2.8, 7)).round(3).tolist()
    actions = [("remove", *cut), ("shift", agent, 2.5), ("silence", *mute), ("restore", *cut), ("restore", *mute)]
    actions += [("silence", agent, None), ("restore", agent, None)]
    return [(0.0, "shift", 0, -1.0), *((time, *action) for time, action in zip(times, actions, strict=True))]


def named(events, names):
    return [
        (time, action, names[agent], other if action == "shift" or other is None else names[other])
        for time, action, agent, other in events
    ]


@pytest.mark.parametrize("protocol", RULES)
@pytest.mark.parametrize("seed", range(6))
def test_a_replay_with_events_equals_the_loop(protocol, seed):
    rng = np.random.default_rng(seed)
    network = lab.example("random", 6, seed=seed)
    network = replace(network, weights=rng.uniform(0.5, 2, network.links))
    delays = rng.uniform(0, [0.1, 0.9][seed % 2], (network.links, 47))  # The longer ones outlast a block of ticks.
    delays[:, 1:][rng.random((network.links, 46)) < 0.4] = np.nan
    means = np.nanmean(delays, axis=1)
    ends = [(network.names[source], network.names[target]) for source, target, _ in network.link_list()]
    probes = {link: Probes(rows, mean) for link, rows, mean in zip(ends, delays, means, strict=True)}
    network = replace(network.with_delays(means), probes=probes)
    x0, events, lag, sums = rng.normal(size=6), random_events(network, rng), [0, 0.015, 0.05][seed % 3], seed > 1

    def fate(tick, link):
        return None if math.isnan(delay := delays[link, tick % 47]) else delay

    second = {"surplus": [0.0], "plain": []}.get(protocol, [1.0])
    links = [(source, target, 1.5 * weight) for source, target, weight in network.link_list()]
    start, divides = [[x, *second] for x in x0], protocol == "ratio"
    loop = np.array(packet_loop(RULES[protocol], links, start, H, TICKS, fate, lag, sums, events, divides))
    model = {"protocol": protocol, "lag": lag, "running_sums": sums, "coupling": 1.5, "replay": True, **PACKETS}
    found = lab.simulate(
        network, epsilon=1.2, x0=x0, times=H * np.arange(TICKS + 1), events=named(events, network.names), **model
    )
    np.testing.assert_allclose(found.x, loop[..., 0] / (loop[..., 1] if divides else 1), atol=1e-9, rtol=1e-9)


@pytest.mark.parametrize("protocol", ["surplus", "ratio", "local-surplus", "vehicle"])
def test_without_loss_packets_are_the_sampled_model_also_between_ticks_and_after_events(protocol):
    network = lab.example("paper")
    network = network.with_delays(np.linspace(0.01, 0.09, network.links))
    events = ["0.31,remove,3,2", "0.9,shift,4,2", "1.2,restore,3,2"]
    given = {"epsilon": 1, "protocol": protocol, "lag": 0.015, "times": np.linspace(0, 3, 97), **PACKETS}
    packets = lab.simulate(network, events=[*events, "50,silence,1", "51,restore,1"], **given)
    np.testing.assert_allclose(packets.x, lab.simulate(network, events=events, **given).x, atol=1e-12)


def test_a_silence_moves_the_final_value_and_running_sums_bring_it_back():
    network, x0 = lab.example("paper"), np.arange(6.0)
    events = [(0.2, "silence", 4, None), (2.2, "restore", 4, None)]
    loop = packet_loop(
        surplus_rule(1.2, H), network.link_list(), [[x, 0] for x in x0], H, 2500, lambda *_: 0.04, events=events
    )
    given = {"epsilon": 1.2, "tau": 0.04, "x0": x0, "events": named(events, network.names), **PACKETS}
    held = lab.simulate(network, **given)
    assert held.final_value == pytest.approx(loop[-1][0][0], abs=1e-8)
    assert abs(held.final_value - 2.5) > 0.05
    assert held.simulated_time is None, "The outage passes, so the roots decide."
    assert lab.simulate(network, running_sums=True, **given).final_value == 2.5


def fates(ticks, **model):
    links = Links(lab.example("complete", 5), Settings(1, 0.04, lab.Model(**PACKETS, **model)))
    channel = Channel(links, range(10))
    return [np.concatenate(parts) for parts in zip(*(channel.send(50) for _ in range(ticks // 50)), strict=True)]


@pytest.mark.parametrize(("loss", "burst", "run_length"), [(0.3, 1, 1 / 0.7), (0.3, 5, 5), (0.75, 3, 3)])
def test_losses_have_their_rate_and_their_mean_run_length(loss, burst, run_length):
    _, lost = fates(3000, loss=loss, burst=burst)
    assert lost.mean() == pytest.approx(loss, abs=0.005)
    assert lost.sum() / (lost[1:] & ~lost[:-1]).sum() == pytest.approx(run_length, rel=0.02)


def test_jitter_is_uniform_and_is_rounded_up_to_ticks():
    late, _ = fates(1000, jitter=0.05)
    np.testing.assert_allclose(np.bincount(late.ravel()) / late.size, [0, 0, 0, 0.4, 0.4, 0.2], atol=0.005)


def test_a_link_between_two_silent_agents_waits_for_both():
    pair = lab.example("ring", 2)
    given = {"protocol": "plain", "tau": 0, "x0": [0, 1], "times": [3], **PACKETS}
    both = lab.simulate(pair, events=["0,silence,1", "0,silence,2", "1,restore,1"], **given)
    np.testing.assert_allclose(both.x[0], [1 - 0.98**150, 0.98**150])


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"loss": 0.1}, "Loss can only .*sample-period.*delay-model messages"),
        ({"jitter": "5ms", "sample_period": H}, r"Give the delay model messages"),
        ({"events": ["1,silence,1"]}, "Silence can only be simulated with packets"),
        ({"loss": 0.7, "burst": 2, **PACKETS}, "at most 66.67%"),
        ({"burst": 0.5}, "at least 1"),
        ({"loss": 1, **PACKETS}, "below 1"),
        ({"seed": 1.5}, "whole number"),
        ({"replay": True, **PACKETS}, "probe log"),
        ({"jitter": 1e6, **PACKETS}, "The slowest packet"),
    ],
)
def test_links_that_cannot_be_simulated_are_refused_by_their_cause(model, message):
    with pytest.raises(lab.InputError, match=message):
        lab.simulate(lab.example("paper"), epsilon=1, tau=0.1, **model)
