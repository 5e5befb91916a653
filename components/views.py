"""Which plots the page has: four panels, each with one or more views of the present scene."""

from collections.abc import Callable
from dataclasses import dataclass

from components.figures import curves, spectrum, trajectories
from components.figures.axes import Axes
from components.figures.palette import Palette
from components.figures.parts import Figure, notice
from components.figures.stability_map import map_figure
from core.analysis import Analysis, has_consensus_modes
from core.simulation.run import Run
from core.survey import Survey

MOST_AGENTS_SURVEYED = 400


@dataclass(frozen=True)
class Scene:
    run: Run
    survey: Survey | None
    axes: Axes
    palette: Palette


Draw = Callable[[Scene], Figure | None]
"""None while the survey that the figure needs is still being made."""


@dataclass(frozen=True)
class View:
    label: str
    explanation: str
    draw: Draw


def _surveyed(figure: Callable[[Survey, Analysis, Palette], Figure]) -> Draw:
    def draw(scene: Scene) -> Figure | None:
        network = scene.run.analysis.network
        if not has_consensus_modes(network):
            return notice("Appears once there are two agents or more,<br>and all can hear all.", scene.palette)
        if network.agents > MOST_AGENTS_SURVEYED:
            text = f"Past {MOST_AGENTS_SURVEYED} agents, use the command line:<br>consensus-lab map"
            return notice(text, scene.palette)
        return figure(scene.survey, scene.run.analysis, scene.palette) if scene.survey else None

    return draw


PANELS: dict[str, dict[str, View]] = {
    "trajectories": {
        "states": View(
            "States",
            "Each agent's state x, and the surplus z that it still has to pass on",
            lambda scene: trajectories.states_figure(scene.run, scene.axes, scene.palette),
        ),
        "error": View(
            "Error",
            "Each agent's distance from the average, on a log scale: steeper is faster",
            lambda scene: trajectories.error_figure(scene.run, scene.axes, scene.palette),
        ),
    },
    "map": {
        "map": View(
            "Stability map",
            "How fast errors shrink (blue) or grow (orange) at every gain and delay. Click to go there",
            _surveyed(lambda survey, analysis, palette: map_figure(survey, analysis.settings, palette)),
        ),
    },
    "spectrum": {
        "eigenvalues": View(
            "Eigenvalues",
            "The gain moves the eigenvalues of M(ε); the delay shrinks the region that they must stay in",
            lambda scene: spectrum.eigenvalue_figure(scene.run.analysis, scene.axes, scene.palette),
        ),
        "roots": View(
            "Roots",
            "Characteristic roots of the delayed system: it is stable while all are left of zero",
            lambda scene: spectrum.root_figure(scene.run.analysis, scene.axes, scene.palette),
        ),
    },
    "curves": {
        "gain": View(
            "Speed vs ε",
            "The rightmost root at each gain; without delay, the rightmost eigenvalue. Lower is faster",
            _surveyed(curves.speed_against_gain),
        ),
        "delay": View(
            "Speed vs τ", "The rightmost root at each delay. Lower is faster", _surveyed(curves.speed_against_delay)
        ),
        "limit": View(
            "Delay limit",
            "The critical delay τc at each gain, the delay τ̃ that is safe for small gains, and the gain limit ε̄",
            _surveyed(curves.delay_limit),
        ),
    },
}
