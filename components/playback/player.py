"""The playback controls, and the sampled trajectories (the film) that `assets/js/playback` animates."""

from typing import Any

import numpy as np
from dash import html

from components.figures.palette import PALETTES, agent_colours
from components.figures.traces import Json, binary_array
from components.frames.frame import FrameRequest, scene_for
from components.widgets.common import attributes, button, segments
from core.analysis.point import Analysis
from core.base.wording import number
from core.model.protocols.typesetting import symbol_of
from core.model.timeline import timeline
from core.simulation.packet_sample import packet_sample
from core.simulation.run import Run
from core.simulation.vehicles import second_coordinate

_MOST_VALUES = 120_000
_SAMPLE_RANGE = 60, 900
_PACKETS_PER_LINK = 20
_MOST_PLOT_HEIGHTS = 30
"""The film of a diverging run ends when a state is this many plot heights from the average."""


def opener() -> Any:
    """Return the button that starts playback."""
    return button(
        "play", "Play", "Watch the run on the graph, or as vehicles (P)", True, id="player", data_action="play"
    )


def views() -> Any:
    """Return the bar that chooses between the graph and the vehicles."""
    options = {
        "graph": ("On the graph", "Each agent fills up to its state, and its ring is its second variable"),
        "vehicles": ("Vehicles", "The same protocol on two coordinates: do they meet at their centroid?"),
    }
    close = button("close", "Close playback", "Back to editing", data_action="close-playback")
    return html.Div([segments("playback-view", "view", "Playback view", options), close], className="bar playback")


def controls() -> Any:
    """Return the play button, the clock and the speed button. `assets/js/playback/player.js` adds the time slider."""
    speed = html.Button(
        "1×", id="speed", className="button", title="Change the speed", **attributes(data_action="speed")
    )
    toggle = button("play", "Play", "Play or pause (P)", id="play", data_action="play")
    parts = [toggle, html.Div(id="scrub"), html.Span(id="clock"), speed]
    lines = [html.P(id=name, className="small") for name in ("film-key", "film-hint")]
    return html.Div([*lines, html.Div(parts, className="transport")], className="playback")


def film_for(request: FrameRequest) -> Json:
    """Sample the run at evenly spaced times, for the browser to animate.

    Each array has one row of agents for each time. The vehicles are at (`x`, `y`), where `y` comes from a second run
    of the same protocol. If they keep moving, these are measured from their common motion, which is the `travel`.
    """
    scene = scene_for(request, request.setup())
    run, axes, network = scene.run, scene.axes, scene.analysis.first_network
    times = np.linspace(0, axes.horizon, int(np.clip(_MOST_VALUES // network.agents, *_SAMPLE_RANGE)))
    across, other = run.trajectory(times), second_coordinate(run)
    up = other.trajectory(times[: len(across.t)])
    near = across.errors[: len(up.t)].max(axis=1) < _MOST_PLOT_HEIGHTS * (axes.states[1] - axes.states[0])
    kept, protocol, below = max(int(np.append(near, False).argmin()), 1), scene.analysis.model.equations, scene.below
    travels = [(each.common - each.common[0])[:kept, None] for each in (across, up)]
    x = across.x[:kept] - travels[0]
    return {
        "horizon": axes.horizon,
        "step": times[1],
        "x": binary_array(x.ravel()),
        "y": binary_array((up.x[:kept] - travels[1]).ravel()),
        "z": below and binary_array(across.variables[below][:kept].ravel()),
        "travel": [binary_array(each.ravel()) for each in travels] if run.moves or other.moves else None,
        "state": symbol_of(protocol.state_name),
        "layer": below and symbol_of(below),
        "key": _key(run, below),
        "spans": {
            "x": (x.min(), x.max() + 1e-9) if run.moves else axes.states,
            "z": axes.others.get(below or "", axes.states),
        },
        "centroid": (run.target, other.target) if scene.analysis.can_move else (run.average, other.average),
        "meeting": (run.target, other.target)
        if run.verdict == "converges" and run.knows_target and other.knows_target
        else None,
        "outcome": _outcome(run, other),
        "level": binary_array(np.full(kept, run.target) if run.analysis.can_move else run.average_at(times[:kept])),
        "links": _links(scene.analysis, axes.horizon),
        "colours": agent_colours(network.names, run.x0, PALETTES[request.theme]),
    }


def _links(analysis: Analysis, horizon: float) -> Json | None:
    """Return which links are cut or silent from each event on, and the packets to show, by places in `ends`."""
    network, packets = analysis.first_network, packet_sample(analysis, horizon, _PACKETS_PER_LINK)
    if not (packets or analysis.model.events):
        return None
    return {
        "ends": [[source, target] for source, target, _ in network.link_list()],
        "changes": [
            {"time": each.time, "removed": each.removed.tolist(), "silent": each.silent.tolist()}
            for each in timeline(network, analysis.model.events)
        ],
        "packets": packets
        and {"sent": binary_array(packets.sent.ravel()), "lost": packets.lost.ravel().astype(int).tolist()},
    }


def _key(run: Run, below: str | None) -> dict[str, str]:
    """Say what each view of the playback shows."""
    protocol = run.analysis.model.equations
    state, mark = protocol.caption(protocol.state_name), "common motion" if run.analysis.can_move else "average"
    ring = f" Ring: {protocol.caption(below)}." if below else ""
    return {
        "graph": f"Fill: {state}. Dashes: {mark}.{ring}",
        "vehicles": f"Across: {state}. Up: a second state." + " The view follows the flock." * run.analysis.can_move,
    }


def _outcome(across: Run, up: Run) -> str:
    """Say whether and where the vehicles meet, given the runs of their two coordinates."""
    if across.verdict != "converges":
        return (
            "They fly apart."
            if across.grows
            else "They end apart."
            if across.verdict == "disagrees"
            else "They may never meet."
        )
    if across.analysis.can_move:
        return "They travel on as one."
    if not across.knows_target:
        return "They converge, but away from the centroid."
    miss = float(np.hypot(across.target - across.average, up.target - up.average))
    return f"They miss the centroid by {number(miss, 2)}." if miss else "They meet at the centroid."
