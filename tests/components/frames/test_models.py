"""Frames under every model."""

import itertools

import pytest

from app import server
from components.views import PANELS
from core.graph.examples import example
from core.graph.network import Network
from core.scenario.schema import scenario_for
from tests.support.delay_oracles import rightmost, terms, with_factors
from tests.support.figures import as_plotly

MIXED = with_factors(example("ring", 3), [0.5, 1], seed=1)
NETWORKS = {
    "mixed": MIXED,
    "chain": Network.from_links([(0, 1), (1, 2, 1, 0.5)]),
    "apart": Network.from_links([(0, 1, 1, 0.5), (1, 0)], range(3)),
    "alone": Network.from_links([], [0]),
}
TIMINGS = [{}, {"sample_period": 0.04, "lag": 0.02}, {"swing": 0.4}, {"swing": 0.4, "sample_period": 0.04}]


def ask(route, network, model, **more):
    body = {"scenario": scenario_for(network).plain(), "epsilon": 0.5, "tau": 0.2, "model": model} | more
    reply = server.test_client().post(f"/_lab/{route}", json=body)
    assert reply.status_code == 200, reply.json
    return reply.json


@pytest.mark.parametrize("network", NETWORKS)
@pytest.mark.parametrize("protocol", ["surplus", "plain", "ratio"])
def test_every_combination_draws_every_view(network, protocol):
    joined = network in ("mixed", "alone") or (network, protocol) == ("chain", "plain")
    for late, timing in itertools.product(["all", "messages"], TIMINGS):
        for view in PANELS["trajectories"]:
            model = {"protocol": protocol, "delay_model": late} | timing
            frame = ask("frame", NETWORKS[network], model, views={"trajectories": view})
            assert frame["verdict"]["data"]["verdict"] == ("converges" if joined else "disconnected"), model
        for figure in filter(None, frame["figures"].values()):
            as_plotly(figure)


def test_the_critical_delay_the_map_and_the_hatching_follow_in_slices():
    model = {"lag": 0.03}
    frame = ask("frame", MIXED, model, couplings=True)
    assert (frame["verdict"]["facts"]["limit"], frame["figures"]["map"], frame["survey"]["due"]) == ("…", None, True)
    assert frame["views"]["spectrum"]["shown"] == "roots"  # No teardrop with several delays.
    while ask("survey", MIXED, model, couplings=True)["done"] < 1:
        pass
    frame = ask("frame", MIXED, model, couplings=True, views={"curves": "limit"})
    assert not frame["survey"]["unfinished"]
    assert not any("τ̃" in trace["name"] for trace in frame["figures"]["curves"]["data"])
    for name in "epsilon", "tau", "coupling":
        edge = frame["unstable"][name][-1][0]
        for share, unstable in (0.99, False), (1.01, True):
            setting = {"epsilon": 0.5, "tau": 0.2, "lag": 0.03} | {name: share * edge}
            assert (rightmost(terms(MIXED, **setting)).real > 0) == unstable


def test_a_swing_labels_what_comes_from_the_roots():
    frame = ask("frame", example(), {"swing": 0.9}, tau=0.15)
    assert "rests on a simulation" in frame["verdict"]["detail"]
    assert [panel for panel, figure in frame["figures"].items() if "mean delay" not in figure["caption"]] == [
        "trajectories"
    ]
    assert frame["unstable"]["tau"] == []


def test_a_crowd_leaves_the_map_to_the_background_work():
    network = example("ring", 7)
    assert ask("frame", network, {"coupling": 1.37}, crowded=True)["figures"]["map"] is None
    assert ask("frame", network, {"coupling": 1.37})["figures"]["map"]
