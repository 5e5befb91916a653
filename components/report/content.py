"""Gathers the results, assumptions and figures of a report on one scenario. `html.py` lays them out."""

from dataclasses import dataclass, replace

from components.figures.axes import fit_axes
from components.figures.network import labelled_links, network_figure
from components.figures.print_layout import for_print
from components.figures.traces import Figure
from components.report import html as report_page
from components.report.html import Report, ReportFigure
from components.report.named_figures import NETWORK, PAPER, finished_overview, is_affordable, refusal
from components.report.script import script_for
from components.report.weak_points import WeakPoints, weak_points
from components.views import VIEWS
from components.views.view import Scene
from core.analysis.agreement import has_consensus_modes
from core.analysis.maps.progressive import known_overview
from core.analysis.point import Analysis
from core.base.errors import InputError
from core.base.progress import Progress, stage
from core.base.wording import capitalized, count, measured_scale, number, number_in_range, seconds
from core.graph.info import info
from core.graph.network import Network
from core.model.assumptions import phrase_for
from core.model.model_settings import MODEL_SETTINGS, STEADY_SETTINGS
from core.model.setting_types import ChoiceSetting, Option
from core.results.margin_text import margin_sentence
from core.results.setting_text import equations_in_one_line, setting_in_words
from core.results.trials_text import final_text
from core.results.varying_text import root_qualifier
from core.results.verdict_text import explain, final_value_text, root_and_delay_text
from core.scenario.inputs import contents_of
from core.scenario.json_file import write_scenario
from core.scenario.schema import Scenario, scenario_from_contents
from core.simulation.assessment import Assessment
from core.simulation.run import Run
from core.tuning.requirements import Check, Requirements, check

_MOST_AGENTS_SEARCHED = 60
_MOST_LINKS_IN_A_SCRIPT = 500
_MOST_LISTED = 150
_ALWAYS = "coupling", "lag", "sample_period", "swing"
"""The settings that a report names even at their defaults."""


@dataclass(frozen=True)
class Review:
    """The design review that opens a report."""

    required: Requirements
    check: Check
    weak_points: WeakPoints


def review_of(run: Run, required: Requirements, progress: Progress) -> Review:
    """Check the requirements and find the weak points. If `progress` interrupts this, the next call resumes it."""
    analysis = run.analysis
    if required.margin is None and not analysis.has_one_delay and analysis.agents > _MOST_AGENTS_SEARCHED:
        run = run.under(replace(analysis, searches=False))
    weakest = weak_points(run.analysis, stage(progress, 0, 0.5))
    return Review(required, check(run, required, stage(progress, 0.5, 1)), weakest)


def wants_map(analysis: Analysis) -> bool:
    """Whether a report includes the stability map."""
    return is_affordable(analysis) and has_consensus_modes(analysis.network, analysis.model)


def report_of_run(run: Run, required: Requirements, notes: tuple[str, ...], progress: Progress) -> Report:
    """Return the report on a run, computing everything that is affordable at the network's size."""
    analysis = run.analysis
    found = known_overview(analysis.network, analysis.model)
    if wants_map(analysis):
        try:
            found = finished_overview(analysis, stage(progress, 0, 0.7))
        except InputError as error:
            notes += (f"The stability map could not be finished. {error}",)
    review = review_of(run, required, stage(progress, 0.7, 1))
    run = review.check.run
    scene = Scene(run, found, fit_axes(run), PAPER)
    return report_of(scene, scenario_from_contents(contents_of(run)), review, notes)


def report_of(scene: Scene, scenario: Scenario, review: Review, notes: tuple[str, ...] = ()) -> Report:
    """Assemble the report from what is already computed. If the scene has no map, its plots are left out."""
    checked = review.check
    run, analysis = checked.run, checked.run.analysis
    figures, left_out = _figures(scene, scenario)
    if analysis.quick and analysis.abscissa is not None:
        notes += (
            "The verdict is unconfirmed: at this size a report has no error estimate. "
            "Run consensus-lab analyze for one.",
        )
    if analysis.crossing is None:
        notes += ("The critical delay takes a long search at this size. Run consensus-lab analyze to find it.",)
    # With several delays no eigenvalues are shown, so the note on them is dropped.
    remarks = [note for note in analysis.notes if not note.startswith("The eigenvalues are those")]
    # A run's note on the basis of the verdict is the first sentence of the analysis's.
    run_notes = [note for note in run.trajectory([0.0]).notes if not any(each.startswith(note) for each in remarks)]
    if scene.run.has_plot_accuracy:
        notes += ("The time plots are taken from the page, and are accurate to about 0.5% of the initial spread.",)
    return Report(
        subject=f"{info(analysis.first_network).summary} · {setting_in_words(analysis.settings)}",
        check=checked,
        words=explain(checked.assessment, scene.known_overview),
        review=_limit(checked) | review.weak_points.review,
        results=_results(run),
        failures=review.weak_points.losses,
        assumptions=_assumptions(run),
        notes=tuple(dict.fromkeys([*notes, *remarks, *run_notes, *left_out])),
        figures=figures,
        inputs=_inputs(run) if analysis.agents + analysis.links <= _MOST_LISTED else {},
        scenario=write_scenario(scenario).decode(),
        script=script_for(scenario, review.required) if analysis.links <= _MOST_LINKS_IN_A_SCRIPT else "",
    )


def _figures(scene: Scene, scenario: Scenario) -> tuple[list[ReportFigure], list[str]]:
    """Return the report's figures, and a note for each reason why some are left out."""
    analysis, width, height = scene.analysis, report_page.FIGURE_WIDTH, report_page.FIGURE_HEIGHT

    def captioned(name: str, title: str, explanation: str, figure: Figure) -> ReportFigure:
        caption = " ".join(f"{part}." for part in (explanation, figure.caption) if part)
        return ReportFigure(name, title, caption, for_print(replace(figure, caption=""), PAPER, width, height))

    drawing = network_figure(scenario.network(), scene.run.x0, analysis.tau, PAPER, width, height)
    figures, missing = (
        [captioned(NETWORK, "Network", "An arrow points from sender to receiver", drawing)],
        dict[str, list[str]](),
    )
    for name, view in ((name, each.under(scene.options)) for name, each in VIEWS.items()):
        reason, title = refusal(view, analysis), view.label_for(analysis, scene.gain)
        costly = scene.known_overview is None if view.needs_map else name == "protocols" and not is_affordable(analysis)
        if costly and not reason:
            reason = "At this size the computation is too long for a report. Use consensus-lab plot instead."
        explanation = view.explanation_for(analysis).partition(". Click to go there")[0]
        if not reason:
            try:
                figures.append(captioned(name, title, explanation, view.figure(scene)))
            except InputError as error:
                reason = str(error)
        if reason:
            missing.setdefault(reason, []).append(title)
    return figures, [f"Left out: {', '.join(titles)}. {reason}" for reason, titles in missing.items()]


def _inputs(run: Run) -> dict[str, str]:
    """List the initial states and the links, for a reader of the printed report, who cannot open the scenario."""
    network, names = run.analysis.first_network, run.analysis.network.names
    links = labelled_links(network, run.analysis.tau)
    layers = {"Initial states": run.x0} | ({"Initial surpluses": run.z0} if run.z0.any() else {})
    layers |= {f"Initial {name}": values for name, values in run.start.items()}
    return {
        title: "; ".join(f"{name}: {number(value, 6)}" for name, value in zip(names, values, strict=True))
        for title, values in layers.items()
    } | {"Links": "; ".join(links) or "None"}


def _limit(checked: Check) -> dict[str, str]:
    sentence = margin_sentence(checked.run.analysis) if checked.verdict == "converges" else ""
    return {"What limits the margin": sentence} if sentence else {}


def _results(run: Run) -> dict[str, str]:
    analysis, span = run.analysis, run.state_range
    root, limit = root_and_delay_text(analysis, most=6)
    mean, safe = root_qualifier(analysis), analysis.safe_varying_delay
    basis = mean if analysis.is_lossy else ", steady" if mean else ", at this lag" * bool(analysis.model.lag)
    rows = {
        f"Rightmost root{mean}": root,
        f"Critical delay τc{basis}": limit,
        "Safe varying delay": f"{number(safe, 4)} s" if safe else "",
        "Average, after the shifts" if run.has_shifts else "Initial average": number_in_range(run.average, *span),
    }
    if run.verdict == "converges":
        trials = Assessment.of(run).random_trials
        rows["Final value"] = final_text(trials) if trials else final_value_text(run)
    return {name: value for name, value in rows.items() if value}


def _assumptions(run: Run) -> dict[str, str]:
    """List every assumption, including the paper's, which a reader may not know."""
    analysis = run.analysis
    network, model, tau = analysis.first_network, analysis.model, analysis.tau
    delays = "τ on every link"
    if network.delay_factors is not None:
        delays = f"{seconds(tau * network.factors.min())} to {seconds(tau * network.factors.max())}, by link"
    if network.measured_tau and tau != network.measured_tau:
        delays += f": {measured_scale(tau, network.measured_tau)}"
    choices = {name: each for name, each in STEADY_SETTINGS.items() if isinstance(each, ChoiceSetting)}
    used = [name for name, each in MODEL_SETTINGS.items() if getattr(model, name) != each.default or name in _ALWAYS]
    own = Option(capitalized(model.equations.name), "The user's own equations.")
    numbers = (phrase_for(name, model, digits=6) for name in used if name not in (*choices, "events"))
    surplus = ", with initial surpluses" * bool(run.z0.any())
    rows = {
        **{each.label: ". ".join(each.options.get(getattr(model, name), own)) for name, each in choices.items()},
        "Equations": equations_in_one_line(analysis.settings),
        "Setting": setting_in_words(analysis.settings),
        "Delays": delays,
        "Model": ", ".join(filter(None, numbers)),
        "Probe log": _log_summary(network) * (model.replay or model.resample),
        "Events": capitalized("; ".join(map(str, model.events))),
        "Start": f"{count(network.agents, 'state')} from {number(run.x0.min(), 6)} to {number(run.x0.max(), 6)}"
        f"{surplus}, constant before t = 0",
    }
    return {name: text for name, text in rows.items() if text}


def _log_summary(network: Network) -> str:
    if not (logs := [each for each in network.link_probes if each]):
        return ""
    sent, worst = sum(len(each.delays) for each in logs), max(each.loss for each in logs)
    loss = sum(each.loss * len(each.delays) for each in logs) / sent
    jitter = (seconds if network.measured_tau else number)(max(each.jitter for each in logs))
    lost = f"{number(100 * loss, 2)}% lost, and {number(100 * worst, 2)}% on the worst link"
    return f"{count(sent, 'probe')}: {lost}. Jitter up to {jitter}."
