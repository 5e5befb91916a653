"""The part of a frame that is not a plot: the verdict, the model's assumptions, and the sliders' unstable intervals."""

from dataclasses import asdict, replace

from components.figures.traces import Json
from components.frames.background import awaits_trials, side_spans
from components.views.options import ViewOptions
from core.analysis.default_ranges import rough_ranges
from core.analysis.maps.cross_sections import delay_cut, gain_cut
from core.analysis.maps.overview import MapOverview
from core.analysis.point import Analysis
from core.base.limits import MOST_AGENTS_CONFIRMED
from core.base.wording import count, number
from core.graph.connectivity import connectivity
from core.graph.network import Network
from core.model.assumptions import assumptions
from core.results.margin_text import margin_figure
from core.results.trials_text import SUMS_HELP, final_text
from core.results.varying_text import root_qualifier
from core.results.verdict_text import explain, final_value_text, root_and_delay_text
from core.simulation.assessment import Assessment
from core.simulation.run import Run
from core.solvers.parameter_sweep import known_sweep


def answer(run: Run, overview: MapOverview | None, options: ViewOptions, live: bool, brief: bool) -> Json:
    """Return the verdict with its figures, the phrases for the model's chips, and the unstable intervals."""
    analysis = run.analysis
    assessment = Assessment(analysis, run, measures=not (live or brief), brief=brief)
    words = explain(assessment, overview)
    if run.verdict == "undecided" and awaits_trials(analysis):
        words = replace(
            words, tone="busy", headline="Running trials…", detail="The first few were too short to decide."
        )
    facts = dict(zip(("root", "limit"), root_and_delay_text(analysis, most=3), strict=True))
    if analysis.crossing is None:
        facts["limit"] = "…"
    if analysis.has_modes and analysis.roots_are_of:
        facts |= _unsteady_labels(analysis)
    elif analysis.model.lag:
        facts["limit-name"] = "τc, at this lag"
    if assessment.converges:
        facts["settling"] = _settling(assessment, run) if assessment.measures else "…"
        facts["end"] = final_text(trials) if (trials := assessment.random_trials) else final_value_text(run)
        facts["margin"] = "see Check" if run.outcome else margin_figure(analysis) or "…"
    elif run.verdict == "disconnected" and not analysis.is_cut_by_events:
        facts |= _repair_labels(analysis.first_network)
    unconfirmed = analysis.quick and analysis.agents > MOST_AGENTS_CONFIRMED and analysis.abscissa is not None
    data = {"verdict": run.verdict, "agents": analysis.agents, "links": analysis.links}
    facts |= {"sums": SUMS_HELP} if SUMS_HELP in words.detail else {}  # A lesson hides remedies.
    facts |= {"gain": number(analysis.settings.epsilon, 12)} if analysis.model.has_gain else {}
    return {
        "verdict": asdict(words)
        | {
            "detail": f"Unconfirmed: no error estimate yet. {words.detail}" if unconfirmed else words.detail,
            "unconfirmed": unconfirmed,
            "data": data | {name: analysis.settings.value_of(name) for name in ("epsilon", "tau", "coupling")},
            "facts": facts,
        },
        "chips": assumptions(analysis.network, analysis.model),
        "unstable": _unstable(run, overview, options, brief),
    }


def slider_ranges(analysis: Analysis, overview: MapOverview | None, options: ViewOptions) -> Json:
    """Return the range of each slider. It is a rough estimate until the map's own ranges are known."""
    rough = rough_ranges(analysis.settings, analysis.critical_delay)
    gains = overview.ranges.epsilon if overview and overview.gain == "epsilon" else rough.epsilon
    return {"epsilon": gains, "tau": overview.ranges.tau if overview else rough.tau} | side_spans(
        analysis.settings, options
    )


def _unsteady_labels(analysis: Analysis) -> Json:
    """Label the figures that come from roots, where those do not decide. `basis` and `mean` are for Compare."""
    return {
        "root-name": f"Root{root_qualifier(analysis)}",
        "limit-name": "τc, loss-free" if analysis.is_lossy else "τc, steady delay",
        "basis": ", in simulation" * (not analysis.proved),
        "mean": " without loss or jitter" if analysis.is_lossy else " without the swing",
    }


def _settling(assessment: Assessment, run: Run) -> str:
    """Format the settling time. From a run with only a plot's accuracy, it has two reliable digits."""
    if (trials := assessment.random_trials) and trials.settling_time:
        return f"up to {number(trials.settling_time.longest, 2)} s"
    if (time := run.settling.time) is None:
        return f"over {number(run.settling.time_lower_bound, 2)} s" if run.settling.time_lower_bound else "unknown"
    return f"≈ {number(time, 2)} s" if run.has_plot_accuracy else f"{number(time)} s"


def _unstable(run: Run, overview: MapOverview | None, options: ViewOptions, brief: bool) -> Json:
    """Return each slider's unstable intervals as (from, to), with None for an open end.

    There are none under a swing or with loss, because the roots do not decide stability then.
    """
    analysis = run.analysis
    intervals: Json = {"epsilon": [], "tau": [], "coupling": []}
    if run.outcome:
        return intervals
    if overview and overview.gain == "epsilon":
        intervals["epsilon"] = gain_cut(overview, analysis).unstable()
    for name, span in side_spans(analysis.settings, options).items():
        if swept := known_sweep(analysis.network, analysis.settings, name, span):
            intervals[name] = swept.unstable()
    limit, grows = analysis.critical_delay, analysis.verdict == "diverges" and analysis.crossing is not None
    if analysis.verdict == "disconnected" and analysis.has_one_delay and not brief:
        # Each component has a critical delay of its own.
        limit, grows = analysis.root_solver.crossing(analysis.tau).delay, run.grows
    if overview and not analysis.has_one_delay and not (cut := delay_cut(overview, analysis)).interpolated:
        intervals["tau"] = cut.unstable()  # With several delays, stability can return.
    elif limit is not None or (grows and not (analysis.crossing and analysis.crossing.searched)):
        intervals["tau"] = [(limit or 0, None)]
    return intervals


def _repair_labels(network: Network) -> Json:
    parts = connectivity(network)
    return {
        "connect": f"Add {count(parts.links_to_connect, 'link')} to connect",
        "largest": f"Keep largest component ({len(parts.largest):,})",
    }
