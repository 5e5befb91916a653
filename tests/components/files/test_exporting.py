import base64
import json

import pytest

import consensus_lab as lab
from components.figures.traces import decode_arrays
from components.files.exporting import PlotRequest, SaveRequest, plot_for, saved
from components.frames.frame import FrameRequest, frame_for
from components.views import PANELS
from core.formats.writing import WRITERS
from core.graph.network import Network
from core.model.model_settings import Model
from core.model.settings import Settings
from core.scenario.schema import scenario_for

PAIR = Network.from_links([("a", "b"), ("b", "a")])


def pair(protocol="surplus", tau=0.1, network=PAIR):
    return scenario_for(network, Settings(0.75, tau, Model(protocol)))


def plot(scenario, panel, view, kind="svg", **more):
    about = {"scenario": scenario, "epsilon": scenario.epsilon, "tau": scenario.tau}
    return plot_for(PlotRequest(**about, panel=panel, view=view, kind=kind, **more))


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_network_format_says_what_it_leaves_out_and_how_to_keep_it(suffix):
    assert saved(SaveRequest(scenario=pair(), suffix=suffix))["notes"][0] == (
        "A network file does not hold ε = 0.75, τ = 100 ms or the initial states. "
        "To keep everything, save a scenario (.lab.json)."
    )


@pytest.mark.parametrize(("tau", "lost"), [(0.04, "the model or"), (0.06, "τ = 60 ms (measured × 1.5;")])
def test_a_network_file_has_the_measurements(tau, lost):
    reply = saved(SaveRequest(scenario=pair("plain", tau, PAIR.with_delays([0.03, 0.04])), suffix=".csv"))
    assert base64.b64decode(reply["contents"]).split()[1:] == [b"a,b,1.0,0.03", b"b,a,1.0,0.04"]
    assert f"does not hold {lost}" in reply["notes"][0]


def test_a_log_axis_zoomed_in_between_its_ticks_gets_new_ones():
    upward = plot(pair(), "trajectories", "error", zoom={"yaxis": (-0.9, -0.6)})["figure"]["layout"]["yaxis"]
    assert (upward["range"], "tickvals" in upward) == ([-0.9, -0.6], False)


def test_a_pin_keeps_its_states_but_not_its_surpluses_under_another_protocol():
    traces = plot(pair("ratio"), "trajectories", "states", pinned=pair())["figure"]["data"]
    ghosts = [trace for trace in traces if trace["name"] == "pinned"]
    assert [trace.get("yaxis") for trace in ghosts] == [None] * 3  # Two agents and their average.


@pytest.mark.parametrize("protocol", ["plain", "ratio"])
def test_no_plot_speaks_of_epsilon_under_a_protocol_without_it(protocol):
    scenario, words = pair(protocol), []
    for panel, views in PANELS.items():
        for view in views:
            frame = frame_for(FrameRequest(scenario=scenario, epsilon=0.75, tau=0.1, views={panel: view}))
            header = base64.b64decode(plot(scenario, panel, view, "csv")["contents"]).splitlines()[0].decode()
            words += [frame["views"], frame["summaries"], header, decode_arrays(plot(scenario, panel, view)["figure"])]
    words.append(lab.plot(lab.stability_map(PAIR, taus=[0, 0.1], protocol=protocol)).to_dict())
    text = json.dumps(words, ensure_ascii=False, default=lambda array: None)
    assert ("ε" in text, "epsilon" in text) == (False, False)
