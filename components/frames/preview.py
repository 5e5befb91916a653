"""The plan from which the browser previews a drag: the equation with its settings left open, and the initial values.

`assets/js/preview/stepper.js` integrates it. Each trace that the browser can redraw by itself says how, in `follows`.
"""

import numpy as np

from components.figures.traces import Json
from components.figures.trajectories import MOST_CURVES
from core.model.initial_states import stacked
from core.model.open_system import open_system
from core.model.settings import GAIN_PREFIX
from core.simulation.run import Run

_MOST_ENTRIES = 8_000  # More could not be integrated within a frame of the display.


def preview_plan(run: Run) -> Json | None:
    """Return the plan, or None if the network is too large for a preview, or the model needs more than a sine."""
    analysis, protocol, model = run.analysis, run.analysis.model.equations, run.analysis.model
    if model.events or model.packet_features or model.swing_shape != "sine":
        return None
    if analysis.agents > MOST_CURVES or len(analysis.root_solver.system.terms) > _MOST_ENTRIES:
        return None
    system = vars(open_system(analysis.network, analysis.settings))
    runs = [names for names in (protocol.layers, protocol.denominator) if names]
    return {name: each.tolist() if isinstance(each, np.ndarray) else each for name, each in system.items()} | {
        "agents": analysis.agents,
        "defaults": {GAIN_PREFIX + name: protocol.defaults[name] for name in protocol.gains},
        "starts": [stacked(run.initial, names).tolist() for names in runs],
    }
