"""The verdict in words: what happens, why, and what to do about it."""

import math
from dataclasses import replace

import numpy as np

from core.analysis.maps.overview import MapOverview
from core.analysis.notes import agreement_oscillates
from core.analysis.point import Analysis
from core.analysis.trials.result import Trials
from core.base.wording import capitalized, complex_number, count, number, number_in_range, reliable_digits
from core.model.equilibria import agreement_vector
from core.model.settings import symbol_for
from core.results.disconnected_text import why_disconnected
from core.results.explanation import Explanation, fold_text
from core.results.margin_text import critical_delay_text, margin_sentence
from core.results.trials_text import SUMS_HELP, agreement_text, evidence_text, failure_text
from core.results.varying_text import basis_text, proof_text, without_convergence
from core.simulation.assessment import Assessment, Caveat
from core.simulation.run import Run

_MORE_LINKS = "Add shortcuts, or strengthen weak links."


def explain(assessment: Assessment, overview: MapOverview | None = None) -> Explanation:
    """Word the verdict with its cause and remedy. Given the map's `overview`, the remedy can name a better gain."""
    analysis = assessment.analysis
    if assessment.verdict == "disconnected":
        headline, detail = why_disconnected(analysis.network, analysis.root_solver.protocol)
        if analysis.is_cut_by_events:
            detail = "Restore a link that the events remove."
        words = Explanation("warning", headline, detail)
        if assessment.component_diverges:
            words = Explanation("bad", f"{headline} It also diverges.", detail)
    elif assessment.converges and analysis.trials:
        words = explain_trials(assessment, analysis.trials)
    elif assessment.converges:
        words = _converges(assessment, overview)
    elif assessment.verdict == "disagrees" and not analysis.trials:
        words = _disagrees(analysis)
    elif analysis.outcome:
        words = without_convergence(analysis.outcome, analysis)
    else:
        words = (_diverges if assessment.verdict == "diverges" else _undecided)(analysis, overview)
    if gone := analysis.links - analysis.network.links:
        words = replace(words, detail=f"{words.detail} This holds after the events, with {count(gone, 'link')} gone.")
    return replace(words, assumes=_assumptions_sentence(analysis.assumptions))


def verdict_so_far(analysis: Analysis) -> str:
    """Give the verdict while the search for the critical delay and the margin goes on."""
    root = root_and_delay_text(replace(analysis, searches=False), most=3)[0]
    basis = f" The rightmost root is {root}." * bool(root)
    if analysis.outcome:
        basis = f" It rests on {basis_text(analysis)}."
    return f"Verdict: {analysis.verdict}.{basis} The critical delay and the margin take longer."


def caveat_text(assessment: Assessment, caveat: Caveat) -> str:
    """Word a caveat as a clause that can follow "but"."""
    if caveat == "needs_bad_links":
        where = " at some shorter delays" * (assessment.analysis.steady_verdict != "diverges")
        return f"on steady, loss-free links it diverges{where}"
    if caveat == "off_average" and (trials := assessment.random_trials) and trials.largest_error:
        return f"the agents end up to {number(trials.largest_error, 2)} from the average"
    if caveat == "off_average":
        return _where_they_end(assessment.run, assessment.analysis)
    if caveat == "overshoot":
        return f"errors first grow {fold_text(assessment.settling.peak_lower_bound)}"
    if caveat == "slow":
        return f"settling can take {_longest_settling(assessment)}"
    if caveat == "unbounded":
        equations = assessment.analysis.model.equations
        return f"x = {equations.layers[0]}/{equations.denominator[0]} is unbounded on the way"
    return "some shorter delays diverge"


def final_value_text(run: Run) -> str:
    """Give the final value of a run that converges, for a table."""
    if run.final_value is None:
        return "keeps moving" if run.moves else "unknown"
    return number_in_range(run.final_value, *run.state_range)


def root_and_delay_text(analysis: Analysis, most: int) -> tuple[str | None, str | None]:
    """Format the rightmost root and the critical delay, to the digits that their errors leave reliable."""
    root, limit, doubt = analysis.rightmost_root, analysis.critical_delay, analysis.available_error
    searched = analysis.crossing.searched if analysis.crossing else 0
    about = "≈ " * bool(analysis.crossing and not analysis.crossing.is_certain)
    beyond = "no limit" if math.isinf(searched) else f"over {number(searched, 2)} s" if searched else None
    return (
        None if root is None else complex_number(root, (doubt.abscissa, doubt.rightmost_root), most),
        beyond if limit is None else f"{about}{reliable_digits(limit, doubt.critical_delay, max(most, 4))} s",
    )


def _assumptions_sentence(assumed: tuple[str, ...]) -> str:
    return f"Unlike the paper: {', '.join(assumed)}." if assumed else ""


def _distinguishable(value: float, other: float, run: Run) -> str:
    """Format a value with enough digits to tell it from another."""
    low, high = run.state_range
    if number_in_range(value, low, high) != number_in_range(other, low, high):
        return number_in_range(value, low, high)
    return next((number(value, d) for d in range(4, 15) if number(value, d) != number(other, d)), number(value, 15))


def _where_they_end(run: Run | None, analysis: Analysis) -> str:
    if run is None:
        protocol = analysis.model.equations
        if protocol.divides or agreement_vector(protocol):
            return "the agents agree on a weighted average, not on the average"
        return "the agents agree, but not on the average"
    if run.final_value is None:
        return (
            f"the agents draw together elsewhere than at the average, {number_in_range(run.average, *run.state_range)}"
        )
    target, average = _distinguishable(run.target, run.average, run), _distinguishable(run.average, run.target, run)
    if run.z0.any() and analysis.model.equations.is_papers and not analysis.model.packet_features:
        in_flight = ", which counts again while it is in flight" * (not run.analysis.model.delays_own_state)
        return f"the agents end at {target}: the average, {average}, plus the mean initial surplus{in_flight}"
    about = "about " * (run.analysis.drifts and run.has_plot_accuracy and not run.analysis.model.sample_period)
    return f"the agents agree on {about}{target}, not on the average, {average}"


def _converges(assessment: Assessment, overview: MapOverview | None) -> Explanation:
    """The most serious caveat goes into the headline, and any others start the detail."""
    analysis, run, caveats = assessment.analysis, assessment.run, assessment.caveats
    if not analysis.has_modes:
        return Explanation(
            "good",
            "One agent alone has nobody to agree with."
            if analysis.can_move
            else "One agent alone is already at the average.",
            "Add another agent, and link them.",
        )
    if analysis.proved:
        detail = proof_text(analysis)
    elif analysis.outcome:
        pace = f", in which errors halve about every {_time_to_scale(2, analysis)}" * ("overshoot" not in caveats)
        detail = f"This rests on {basis_text(analysis)}{pace}."
    elif "slow" in caveats:
        detail = _why_slow(analysis, overview)
    else:
        detail = f"{_errors(analysis)} halve every {_time_to_scale(2, analysis)}. {margin_sentence(analysis)}".strip()
    if analysis.agreement == "moving":
        if not caveats:
            return Explanation("good", _common_motion(run), detail)
        detail = f"{_common_motion(run)} {detail}"
    elif not caveats:
        average = f", {number_in_range(run.average, *run.state_range)}" if run else ""
        return Explanation("good", f"Converges to the average{average}.", detail)
    first, *others = (caveat_text(assessment, caveat) for caveat in caveats)
    opening = {"off_average": "", "slow": "stable, but very slow: "}.get(caveats[0], "converges, but ")
    sentences = [*_sums_hint(assessment), *map(_as_sentence, others), detail]
    return Explanation("warning", _as_sentence(opening + first), " ".join(sentences))


def _common_motion(run: Run | None) -> str:
    """Describe agents that agree on a value that can keep moving."""
    if run is None or run.analysis.drifts or len(run.motion) > 3:
        return "Converges to a common motion."
    if not run.moves:
        return f"Converges, and from this start rests at {number_in_range(run.target, *run.state_range)}."
    if len(run.motion) == 2:
        return f"Converges to a common motion, at {number(run.motion[1])} per second."
    return f"Converges to a common acceleration of {number(2 * run.motion[2])} per second²."


def _disagrees(analysis: Analysis) -> Explanation:
    """Explain a stable system whose agents end apart."""
    solver, protocol = analysis.root_solver, analysis.model.equations
    balancing = (
        not analysis.network.balanced and agreement_vector(protocol, True) and solver.zero_count(analysis.tau) < 2
    )
    shapes = solver.limit(analysis.tau).shapes[:, : analysis.agents]
    drifts = np.abs(shapes[1:]).max(initial=0) > 1e-9 * solver.system.norm * np.abs(shapes[0]).max(initial=0)
    course = "No mode grows, but the states can drift, and stay apart" if drifts else ""
    remedy = "They would agree on a balanced network." if balancing else "The equations do not hold them together."
    basis = f" This rests on {basis_text(analysis)}." * bool(analysis.outcome)
    detail = f"{course or 'Nothing grows, but the agents end at different states'}. {remedy}{basis}"
    return Explanation("warning", "Stable, but the agents disagree.", detail)


def _as_sentence(clause: str) -> str:
    return f"{capitalized(clause)}."


def explain_trials(assessment: Assessment, trials: Trials) -> Explanation:
    """Explain trials, also where the roots decide the verdict. The headline says how far they end from the average."""
    if trials.verdict != "converges":
        return (
            explain(assessment) if assessment.verdict != "converges" else Explanation("warning", *failure_text(trials))
        )
    others = [caveat_text(assessment, caveat) for caveat in assessment.caveats if caveat != "off_average"]
    warning = f", but {others.pop(0)}" if "needs_bad_links" in assessment.caveats else ""
    headline = f"{agreement_text(trials)}{warning}."
    detail = " ".join([*_sums_hint(assessment), *map(_as_sentence, others), evidence_text(trials)])
    return Explanation("warning" if assessment.caveats else "good", headline, detail)


def _sums_hint(assessment: Assessment) -> list[str]:
    return [SUMS_HELP] * (assessment.measures and assessment.sums_would_help)


def _errors(analysis: Analysis) -> str:
    """The roots of a quotient describe its two parts, and not the state."""
    equations = analysis.model.equations
    return f"Errors in {equations.layers[0]} and {equations.denominator[0]}" if equations.denominator else "Errors"


def _time_to_scale(scale: float, analysis: Analysis) -> str:
    """Format the time in which the slowest mode grows or shrinks by the factor `scale`."""
    rate = abs(analysis.rate or 1.0)
    time, doubt = math.log(scale) / rate, 0 if analysis.outcome else analysis.available_error.abscissa or 0
    return f"{reliable_digits(time, time * doubt / rate / 1.01, 2)} s"


def _longest_settling(assessment: Assessment) -> str:
    """Format the time that the slowest mode takes to settle, or the measured time if that is longer."""
    measured, analysis = assessment.settling.time or 0.0, assessment.analysis
    is_longer = measured * abs(analysis.rate or 0.0) > math.log(50)
    return f"{number(measured, 2)} s" if is_longer else _time_to_scale(50, analysis)


def _abscissa_at_zero(analysis: Analysis) -> float:
    return float(analysis.root_solver.modes(0.0).resolved.real.max(initial=-np.inf))


def _why_slow(analysis: Analysis, overview: MapOverview | None) -> str:
    abscissa = analysis.abscissa or 0.0
    by_delay = _abscissa_at_zero(analysis) < 3 * abscissa
    if by_delay and analysis.critical_delay and 0.7 < analysis.tau / analysis.critical_delay <= 1:
        return f"The delay is just under {critical_delay_text(analysis)}, so oscillations barely decay. Shorten it."
    best = overview.fastest_gain(analysis.tau) if overview else None
    if overview and best and best[1] < 2 * abscissa:
        way = "low" if best[0] > analysis.settings.value_of(overview.gain) else "high"
        return f"The gain is too {way}: {_gain(overview, best[0])} is {number(best[1] / abscissa, 2)} times as fast."
    if by_delay:
        return "The delay slows it down. Shorten it."
    if not (analysis.model.equations.is_papers or analysis.model.equations.is_all_network):
        return "Try other gains, or more links."
    return f"{'No gain helps much: information spreads too slowly here. ' * bool(overview)}{_MORE_LINKS}"


def _gain(overview: MapOverview, value: float) -> str:
    return f"{symbol_for(overview.gain)} = {number(value, 2)}"


def _diverges(analysis: Analysis, overview: MapOverview | None) -> Explanation:
    growth, model = f"{_errors(analysis)} double every {_time_to_scale(2, analysis)}.", analysis.model
    best = overview.fastest_gain(analysis.tau) if overview else None
    gains = "the coupling K" + " together with ε" * model.has_gain
    if analysis.agents == 1 and not model.equations.is_papers:
        return Explanation("bad", "Diverges: one agent is unstable by itself.", f"{growth} Change the gains.")
    if analysis.agents == 1:
        headline = "Diverges: the agent's own surplus loop is unstable."
        return Explanation("bad", headline, f"{growth} Lower ε, or start without a surplus.")
    if analysis.critical_delay == 0 and not model.sample_period:
        return Explanation(
            "bad",
            "Diverges: even the shortest delay is too long.",
            f"{growth} These equations are stable at τ = 0, but τc is 0.",
        )
    if analysis.critical_delay == 0:
        headline = "Diverges: at this sampling rate it tolerates no delay."
        return Explanation("bad", headline, f"{growth} Sample faster, or lower {gains}.")
    if analysis.critical_delay is not None or _abscissa_at_zero(analysis) < 0:
        other = f", or set the gain near {_gain(overview, best[0])}" if overview and best else ""
        other = other or (", or lower the coupling" if analysis.assumptions else "")
        excess = "too long" if analysis.critical_delay is None else f"above {critical_delay_text(analysis)}"
        return Explanation("bad", f"Diverges: the delay is {excess}.", f"{growth} Shorten the delay{other}.")
    if (model.lag or model.sample_period) and analysis.spectrum.resolved.real.max(initial=-1) < 0:
        remedies = " or ".join(["cut the lag"] * bool(model.lag) + ["sample faster"] * bool(model.sample_period))
        headline = "Diverges even at τ = 0: the gains are too high."
        return Explanation("bad", headline, f"{growth} Lower {gains}, or {remedies}.")
    limit = overview.epsilon_limit if overview else None
    bound = f" below ε̄ = {number(limit)}" if limit is not None and limit < analysis.settings.epsilon else ""
    if overview and best:
        remedy = f"At this delay, {_gain(overview, best[0])} is fastest."
    else:
        further = ", so shorten that too" * model.equations.is_papers
        remedy = f"No gain in range is stable at this delay{further}." if overview else ""
    # Under other equations more gain may be the cure, or none at all.
    advice = f": lower the gain{bound}" * model.equations.is_papers
    return Explanation("bad", f"Diverges even with no delay{advice}.", f"{growth} {remedy}".strip())


def _undecided(analysis: Analysis, overview: MapOverview | None) -> Explanation:
    if analysis.obstacle:
        detail = f"{_as_sentence(analysis.obstacle)} The trajectories show what the agents do from this start."
        return Explanation("warning", "Undecided: the roots cannot tell.", detail)
    if agreement_oscillates(analysis):
        detail = (
            f"It has roots on the axis, at {number(abs(analysis.rightmost_root or 0))} rad/s, so roots cannot decide."
        )
        return Explanation("warning", "Undecided: the agreement itself oscillates.", detail)
    if analysis.critical_delay and math.isclose(analysis.tau, analysis.critical_delay, rel_tol=1e-3):
        headline = f"On the edge: the delay is τc = {number(analysis.critical_delay)} s."
        return Explanation("warning", headline, "Oscillations neither decay nor grow. Shorten the delay.")
    if abs(analysis.rightmost_root or 0) > 1e-3 * analysis.root_solver.system.norm:
        return Explanation(
            "warning", "On the edge of stability.", "Oscillations neither decay nor grow. Lower the gains."
        )
    best = overview.fastest_gain(analysis.tau) if overview else None
    remedy = f"{'No gain in range helps. ' * bool(overview)}{_MORE_LINKS}"
    if overview and best:
        remedy = f"It converges at {_gain(overview, best[0])}."
    detail = f"Stable or not, it would not settle in any useful time. {remedy}"
    return Explanation("warning", "Undecided: a root is too close to zero to tell its sign.", detail)
