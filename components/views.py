"""Which plots the page has: four panels, each with one or more views of the present scene."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from components.figures import curves, spectrum, totals, trajectories
from components.figures.axes import BRANCHES, Axes
from components.figures.palette import Palette
from components.figures.parts import Figure
from components.figures.stability_map import map_figure
from core import result_rows, summaries
from core.analysis import Analysis
from core.errors import InputError
from core.protocols import PROTOCOLS
from core.result_rows import Rows
from core.simulation.run import DEFAULT_TIMES, Run
from core.simulation.trajectory import Trajectory
from core.surveys.cuts import delay_cut, gain_cut
from core.surveys.survey import Survey


@dataclass(frozen=True)
class Scene:
    run: Run
    known_survey: Survey | None
    axes: Axes
    palette: Palette
    picked: Sequence[int] = ()
    """Agents whose curves must be drawn even in a crowd."""

    @property
    def analysis(self) -> Analysis:
        return self.run.analysis

    @property
    def survey(self) -> Survey:
        if self.known_survey is None:
            raise InputError("This plot comes with the stability map, which has not been computed yet.")
        return self.known_survey

    @property
    def course(self) -> Trajectory:
        return self.run.trajectory(self.times)

    @property
    def times(self) -> np.ndarray:
        return np.linspace(0, self.axes.horizon, DEFAULT_TIMES)

    @cached_property
    def rivals(self) -> list[Run]:
        """A run for each protocol, all else being equal."""
        own = self.analysis
        others = (replace(own, settings=own.settings.with_value("protocol", name), quick=True) for name in PROTOCOLS)
        run = self.run
        return [run if other.model == own.model else Run(other, run.x0, run.z0, run.effort) for other in others]


@dataclass(frozen=True)
class View:
    label: str
    explanation: str
    draw: Callable[[Scene], Figure]
    rows: Callable[[Scene], Rows]
    """Its data, unclipped and in full precision."""
    summary: Callable[[Scene], str]
    """What it shows, for those who cannot see it."""
    surveyed: bool = False
    """Whether it needs the survey."""
    from_roots: bool = True
    """If so it shows the mean delay under a swing."""
    leaves_ghost: bool = True
    """Whether a pinned result shows in it."""
    refusal: Callable[[Analysis], str] = lambda analysis: ""
    """Why it does not apply, if it does not."""

    def label_for(self, analysis: Analysis) -> str:
        """Without ε, the gain is the coupling."""
        return self.label if analysis.model.has_gain else self.label.replace("ε", "K")

    def figure(self, scene: Scene) -> Figure:
        figure = self.draw(scene)
        if self.from_roots and scene.run.outcome:
            return replace(figure, caption=". ".join(filter(None, ["At the mean delay", figure.caption])))
        return figure


def _needs_one_delay(analysis: Analysis) -> str:
    return "" if analysis.has_one_delay else "With several delays the eigenvalues of M do not decide stability."


PANELS: dict[str, dict[str, View]] = {
    "trajectories": {
        "states": View(
            "States",
            "Each agent's state x, and the surplus z that it still has to pass on",
            lambda scene: trajectories.states_figure(scene.run, scene.axes, scene.palette, scene.picked),
            lambda scene: result_rows.trajectory_rows(scene.course),
            lambda scene: summaries.states(scene.run, scene.axes.horizon),
            from_roots=False,
        ),
        "error": View(
            "Error",
            "Each agent's distance from the average, on a log scale: steeper is faster",
            lambda scene: trajectories.error_figure(scene.run, scene.axes, scene.palette, scene.picked),
            lambda scene: result_rows.error_rows(scene.course),
            lambda scene: summaries.error(scene.run, scene.axes.horizon),
            from_roots=False,
        ),
        "sum": View(
            "Sum",
            "Σx + Σz over time. When only messages are late, part of it is in flight",
            lambda scene: totals.sum_figure(scene.run, scene.axes, scene.palette),
            lambda scene: result_rows.sum_rows(scene.course),
            lambda scene: summaries.total(scene.run, scene.axes.horizon),
            from_roots=False,
        ),
        "protocols": View(
            "Protocols",
            "The surplus, plain and ratio protocols on the same network, from the same initial states",
            lambda scene: totals.comparison_figure(scene.rivals, scene.axes, scene.palette),
            lambda scene: result_rows.comparison_rows([run.trajectory(scene.times) for run in scene.rivals]),
            lambda scene: summaries.protocols(scene.rivals),
            from_roots=False,
            leaves_ghost=False,
        ),
    },
    "map": {
        "map": View(
            "Stability map",
            "How fast errors shrink (blue) or grow (orange) at every gain and delay. Click to go there",
            lambda scene: map_figure(scene.survey, scene.analysis.settings, scene.palette),
            lambda scene: result_rows.map_rows(scene.survey.map, scene.survey.gain),
            lambda scene: summaries.stability_map(scene.survey, scene.analysis),
            surveyed=True,
        ),
    },
    "spectrum": {
        "eigenvalues": View(
            "Eigenvalues",
            "The gain moves the eigenvalues of M(ε); the delay shrinks the region that they must stay in",
            lambda scene: spectrum.eigenvalue_figure(scene.analysis, scene.axes, scene.palette),
            lambda scene: result_rows.eigenvalue_rows(scene.analysis),
            lambda scene: summaries.eigenvalues(scene.analysis),
            refusal=_needs_one_delay,
        ),
        "roots": View(
            "Roots",
            "Characteristic roots of the delayed system: it is stable while all are left of zero",
            lambda scene: spectrum.root_figure(scene.analysis, scene.axes, scene.palette),
            lambda scene: result_rows.root_rows(scene.analysis, BRANCHES),
            lambda scene: summaries.roots(scene.analysis),
        ),
    },
    "curves": {
        "gain": View(
            "Speed vs ε",
            "The rightmost root at each gain; without delay, the rightmost eigenvalue. Lower is faster",
            lambda scene: curves.speed_against_gain(scene.survey, scene.analysis, scene.palette),
            lambda scene: result_rows.gain_rows(scene.survey, gain_cut(scene.survey, scene.analysis)),
            lambda scene: summaries.speed(gain_cut(scene.survey, scene.analysis), scene.survey.gain),
            surveyed=True,
        ),
        "delay": View(
            "Speed vs τ",
            "The rightmost root at each delay. Lower is faster",
            lambda scene: curves.speed_against_delay(scene.survey, scene.analysis, scene.palette),
            lambda scene: result_rows.delay_rows(delay_cut(scene.survey, scene.analysis)),
            lambda scene: summaries.speed(delay_cut(scene.survey, scene.analysis), "tau"),
            surveyed=True,
        ),
        "limit": View(
            "Delay limit",
            "The critical delay τc at each gain and, under the paper's model, its bounds τ̃ and ε̄",
            lambda scene: curves.delay_limit(scene.survey, scene.analysis, scene.palette),
            lambda scene: result_rows.limit_rows(scene.survey),
            lambda scene: summaries.delay_limit(scene.survey, scene.analysis),
            surveyed=True,
        ),
    },
}


def find_view(panel: str, name: str | None) -> View:
    """Without a name, the panel's first."""
    views = PANELS.get(panel, {})
    if view := views.get(name or next(iter(views), "")):
        return view
    raise InputError(f"The panel “{panel}” has no view “{name}”.")


def tabs(panel: str, analysis: Analysis) -> dict[str, dict[str, str | bool]]:
    """A view that does not apply says why, in place of its explanation."""
    return {
        name: {
            "textContent": view.label_for(analysis),
            "title": reason or view.explanation,
            "ariaDisabled": bool(reason),
        }
        for name, view in PANELS[panel].items()
        for reason in [view.refusal(analysis)]
    }


def shown_view(panel: str, name: str | None, analysis: Analysis) -> str:
    """The view asked for, or if that does not apply the first that does."""
    if name and not find_view(panel, name).refusal(analysis):
        return name
    return next(each for each, view in PANELS[panel].items() if not view.refusal(analysis))
