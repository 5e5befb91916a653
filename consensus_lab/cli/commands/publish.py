"""The commands `plot` and `report`, which write one figure or an HTML report."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import consensus_lab as lab
from components.panels import TABS
from consensus_lab.cli.flags.common import Count, Epsilon, Starts, States, Surpluses, Tau, initial_keywords, parse_list
from consensus_lab.cli.flags.model import named_protocol, takes_model
from consensus_lab.cli.flags.network import reads_network
from consensus_lab.cli.flags.requirements import Accuracy, Margin, Peak, SettlingTime
from consensus_lab.cli.output import Report, emit, progress_bar
from core.base.limits import DEFAULT_TRIALS

if TYPE_CHECKING:
    from core.scenario.inputs import Contents

_FIGURES = f"One of network, {', '.join(name for names in TABS.values() for name in names)}, or a variable."
_ACROSS = "The gain across the map: epsilon, coupling or a protocol's own. With it, protocols compares critical delays."
_COMPARE = "A protocol for the figure protocols. It can be repeated. Default: surplus, plain and ratio."
_WIDTHS = "The column's width: a number with mm, cm, in or pt, or single (85mm), onehalf (130mm) or double (178mm)."

Width = Annotated[str, Option(metavar="LENGTH", help=_WIDTHS)]


@reads_network
@takes_model
def plot(
    contents: "Contents",
    figure: Annotated[str, Option(metavar="NAME", help=_FIGURES)],
    out: Annotated[Path, Option(metavar="FILE", help="A .svg, .pdf or .png file.")],
    width: Width = "single",
    epsilon: Epsilon = None,
    tau: Tau = None,
    x0: States = None,
    z0: Surpluses = None,
    start: Starts = None,
    across: Annotated[str | None, Option(metavar="GAIN", help=_ACROSS)] = None,
    compare: Annotated[list[str] | None, Option(metavar="NAME|FILE", help=_COMPARE)] = None,
) -> None:
    """One figure as SVG, PDF or PNG, at a column's width and with 8-point type."""
    from components.report import images, named_figures
    from consensus_lab.api.files import write_file
    from consensus_lab.api.publishing import check_destination, drawing
    from core.model.initial_states import checked_states
    from core.model.settings import checked_delay

    kind, points = check_destination(out, images.KINDS, "A figure"), images.points(width, "--width")
    options = named_figures.view_options(contents.model, across, map(named_protocol, compare) if compare else None)
    view = (
        None if figure == named_figures.NETWORK else named_figures.named_view(figure, contents.model.equations, options)
    )
    pixels = images.pixels(points)
    states, notes = parse_list(x0, "--x0"), contents.network.notes
    images.require_kaleido()
    with progress_bar("Drawing") as progress:
        if view:
            run, chosen = named_figures.run_for(contents, epsilon, tau, **initial_keywords(contents, x0, z0, start))
            scene = named_figures.scene_of(run, view, progress, options=options)
            drawn, notes = view.figure(scene), (*notes, *chosen, *run.notes)
            title = named_figures.title_of(view, run.analysis, ". ", scene.gain)
        else:
            if tau is not None:
                contents = replace(contents, tau=checked_delay(tau))
            if states is not None:
                contents = replace(contents, x0=checked_states(states, contents.network.agents, "The states (--x0)"))
            drawn, title = drawing(contents, pixels), lab.info(contents.network).summary
        write_file(out, named_figures.picture_of(drawn, kind, points))
    emit(Report({"notes": notes}, f"Wrote {out}, {points * 25.4 / 72:.4g} mm wide: {title}."), as_json=False)


@reads_network
@takes_model
def report(
    contents: "Contents",
    out: Annotated[Path, Option(metavar="FILE", help="An .html file.")],
    epsilon: Epsilon = None,
    tau: Tau = None,
    x0: States = None,
    z0: Surpluses = None,
    start: Starts = None,
    margin: Margin = None,
    settling_time: SettlingTime = None,
    accuracy: Accuracy = None,
    peak: Peak = None,
    count: Count = DEFAULT_TRIALS,
) -> None:
    """One offline HTML file with the go or no-go decision, the assumptions, the figures and the scenario."""
    given: dict[str, Any] = {"epsilon": epsilon, "tau": tau} | initial_keywords(contents, x0, z0, start)
    given |= {"margin": margin, "settling_time": settling_time, "accuracy": accuracy, "peak": peak, "count": count}
    with progress_bar("Computing") as progress:
        notes = lab.report(contents, out, progress=progress, **given)
    emit(Report({"notes": notes}, f"Wrote {out}."), as_json=False)
