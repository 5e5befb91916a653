"""`View`, which defines one plot with its data and its description, and `Scene`, which holds what plots show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from components.figures.axes import Axes
from components.figures.palette import Palette
from components.figures.traces import Figure
from components.views.options import Choice, ViewOptions
from core.analysis.comparison import compared_settings
from core.analysis.maps.axis import MapAxis, axis_names
from core.analysis.maps.overview import MapOverview
from core.analysis.point import Analysis
from core.base.cached_property import cached_property
from core.base.errors import InputError
from core.model.protocols.protocol import Protocol
from core.model.settings import symbol_for
from core.results.rows import Rows
from core.simulation.run import DEFAULT_TIMES, Run
from core.simulation.trajectory import Trajectory


@dataclass(frozen=True)
class Scene:
    """Everything from which a plot is drawn: a run, the map as far as it is known, the axes and the colours."""

    run: Run
    known_overview: MapOverview | None
    axes: Axes
    palette: Palette
    picked: Sequence[int] = ()
    """The agents whose curves are drawn even if a large network shows only a sample."""
    options: ViewOptions = field(default_factory=ViewOptions)
    previewed: bool = False
    """Whether the browser is drawing the agents' curves by itself, so that a plot of the states can leave them out."""

    @property
    def analysis(self) -> Analysis:
        return self.run.analysis

    @property
    def overview(self) -> MapOverview:
        if self.known_overview is None:
            raise InputError("This plot comes with the stability map, which has not been computed yet.")
        return self.known_overview

    @property
    def axis(self) -> MapAxis | None:
        """The map's horizontal axis, or None if that is ε."""
        return self.options.axis(self.analysis.settings)

    @property
    def gain(self) -> str:
        """The name of the setting that runs across the map."""
        return self.axis.name if self.axis else "epsilon"

    @property
    def below(self) -> str | None:
        """The variable that is plotted under the states."""
        return self.options.variable_below(self.analysis.model.equations)

    @property
    def trajectory(self) -> Trajectory:
        return self.run.trajectory(self.times)

    @property
    def times(self) -> np.ndarray:
        return np.linspace(0, self.axes.horizon, DEFAULT_TIMES)

    @cached_property
    def protocol_runs(self) -> list[Run]:
        """One run for each protocol that is compared, with the same network, settings and initial states."""
        own, run = self.analysis, self.run
        return [
            run if settings == own.settings else run.under(replace(own, settings=settings, quick=True))
            for settings in compared_settings(own.settings, self.options.compare)
        ]


@dataclass(frozen=True)
class View:
    """One plot. `label` is the text of its tab, and `explanation` the tooltip."""

    label: str
    explanation: str
    draw: Callable[[Scene], Figure]
    rows: Callable[[Scene], Rows]
    """Returns its data for export, unclipped and in full precision."""
    summary: Callable[[Scene], str]
    """Returns a description for screen readers."""
    needs_map: bool = False
    """Whether it needs the stability map, which is computed in the background."""
    from_roots: bool = True
    """Whether it is drawn from roots. Under a swing or with loss, its caption then says what it shows."""
    shows_pinned: bool = True
    """Whether a pinned result is drawn in it."""
    refusal: Callable[[Analysis], str] = lambda analysis: ""
    """Returns the reason why it does not apply to an analysis, or an empty string if it applies."""
    explain: Callable[[Protocol], str] = lambda protocol: ""
    """Returns a tooltip that says more of this protocol than `explanation`, which holds for any."""
    choices: Callable[[Scene], list[Choice]] = lambda scene: []
    """Returns what the user can choose within the plot."""
    variant: Callable[[ViewOptions], "View | None"] = lambda options: None
    """Returns another view that takes its place under these options."""
    compares_delays: bool = False
    """Whether it needs the critical delays of the compared protocols, which are computed in the background."""

    def under(self, options: ViewOptions) -> "View":
        return self.variant(options) or self

    def label_for(self, analysis: Analysis, gain: str | None = None) -> str:
        """Return the label, with the symbol of the map's `gain` in place of ε. The default is the model's own."""
        return self.label.replace("ε", symbol_for(gain or axis_names(analysis.model)[0]))

    def explanation_for(self, analysis: Analysis) -> str:
        return self.explain(analysis.model.equations) or self.explanation

    def figure(self, scene: Scene) -> Figure:
        figure = self.draw(scene)
        if self.from_roots and scene.run.outcome:
            subject = "Loss-free" if scene.analysis.is_lossy else f"At {scene.analysis.roots_are_of}"
            return replace(figure, caption=". ".join(filter(None, [subject, figure.caption])))
        return figure
