"""The verdict in words: what happens, why, and what to do about it."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.analysis import Analysis
from core.assumptions import assumptions
from core.disconnection import why_disconnected
from core.settings import SYMBOLS
from core.simulation.conserved import end_weights
from core.simulation.run import Run
from core.simulation.swing import BLOWN_UP, Outcome
from core.surveys.survey import Survey
from core.words import among, complex_number, justified, number

Tone = Literal["good", "warning", "bad"]

# A stable system is of little use if settling takes an hour, or 1,000 times as long as an agent takes to react.
_SLOW_SECONDS = 3600
_SLOW_REACTIONS = 1000


@dataclass(frozen=True)
class Explanation:
    tone: Tone
    headline: str
    detail: str
    assumes: str = ""
    """Empty under the paper's assumptions."""


def explain(analysis: Analysis, survey: Survey | None = None) -> Explanation:
    """For any initial states, at the mean delay. With a survey, remedies name a gain."""
    words = _by_roots(analysis, "the average", survey)
    if words.tone == "good" and np.ptp(weights := end_weights(analysis)[: analysis.agents]) > 1e-12 * weights.max():
        words = replace(words, tone="warning", headline="The agents agree on a weighted average, not on the average.")
    return replace(words, assumes=_sentence(analysis.assumptions))


def explain_run(run: Run, survey: Survey | None = None) -> Explanation:
    """The same for given initial states, and so with the value that they end at."""
    analysis = run.analysis
    average, target = (among(value, run.x0.min(), run.x0.max()) for value in (run.average, run.target))
    goal = f"the average, {average}"
    if run.z0.any() and run.target != run.average:
        in_flight = ", in flight too" * (analysis.model.delay_model == "messages")
        goal = f"{target}: the average, {average}, plus the mean initial surplus{in_flight}"
    words = _by_simulation(run.outcome, analysis, goal) if run.outcome else _by_roots(analysis, goal, survey)
    if run.verdict == "converges" and not run.knows_target:
        words = replace(words, tone="warning", headline=f"The agents draw together, but not at the average, {average}.")
    elif run.verdict == "converges" and run.target != run.average and not run.z0.any():
        target, average = _apart(run.target, run.average, run), _apart(run.average, run.target, run)
        slow = "" if words.tone == "good" else f"{words.headline} "
        words = Explanation(
            "warning", f"The agents agree on {target}, not on the average, {average}.", slow + words.detail
        )
    return replace(words, assumes=_sentence(tuple(assumptions(analysis.network, analysis.model).values())))


def with_growth(words: Explanation, run: Run) -> Explanation:
    """The pieces of a disconnected network have their own stability."""
    if run.verdict != "disconnected" or not run.grows:
        return words
    return replace(words, tone="bad", headline=f"{words.headline} It also diverges.")


def figures(analysis: Analysis, most: int) -> tuple[str | None, str | None]:
    """The rightmost root and the critical delay, to the digits that are justified."""
    root, limit, doubt = analysis.rightmost_root, analysis.critical_delay, analysis.doubt
    searched = analysis.crossing.searched if analysis.crossing else 0
    beyond = "no limit" if math.isinf(searched) else f"over {number(searched, 2)} s" if searched else None
    return (
        None if root is None else complex_number(root, (doubt.abscissa, doubt.rightmost_root), most),
        beyond if limit is None else f"{justified(limit, doubt.critical_delay, max(most, 4))} s",
    )


def _sentence(assumed: tuple[str, ...]) -> str:
    return f"Unlike the paper: {', '.join(assumed)}." if assumed else ""


def _apart(value: float, other: float, run: Run) -> str:
    """With enough digits to tell the two from one another."""
    low, high = float(run.x0.min()), float(run.x0.max())
    if among(value, low, high) != among(other, low, high):
        return among(value, low, high)
    return next((number(value, d) for d in range(4, 15) if number(value, d) != number(other, d)), number(value, 15))


def _by_simulation(outcome: Outcome, analysis: Analysis, goal: str) -> Explanation:
    basis = f"This rests on a simulation of {number(outcome.time, 2)} s"
    if outcome.verdict == "undecided" and outcome.peak > BLOWN_UP:
        headline = f"Blows up: errors grow {number(outcome.peak, 1)}-fold while the delay is long."
        return Explanation("bad", headline, f"{basis}. Round-off would decide whether it ever recovers.")
    if outcome.verdict == "undecided" and outcome.windows < 2:
        way = "long" if analysis.model.swing_period * analysis.response.system.norm > 10 else "short"
        return Explanation("warning", f"Undecided: the swing's period is too {way} to follow.", f"{basis} only.")
    if outcome.verdict == "undecided":
        return Explanation("warning", "Undecided: no clear trend.", f"{basis}. Under a swing, roots prove nothing.")
    pace = f"about every {number(math.log(2) / abs(outcome.rate), 2)} s"
    if outcome.verdict == "converges" and outcome.peak > 100:
        return Explanation("warning", f"Converges, but errors first grow {number(outcome.peak, 1)}-fold.", f"{basis}.")
    if outcome.verdict == "converges":
        return Explanation("good", f"Converges to {goal}.", f"{basis}, in which errors halve {pace}.")
    cause = ", though the mean delay is stable" if analysis.verdict == "converges" else " in simulation"
    return Explanation("bad", f"Diverges{cause}.", f"{basis}, in which errors double {pace}.")


def _by_roots(analysis: Analysis, goal: str, survey: Survey | None) -> Explanation:
    if analysis.verdict == "disconnected":
        return Explanation("warning", *why_disconnected(analysis.network, analysis.response.protocol))
    if (abscissa := analysis.abscissa) is None:
        return Explanation("good", "One agent alone is already at the average.", "Add another, and link them.")
    if analysis.verdict == "undecided":
        return _undecided(analysis)
    if analysis.verdict == "diverges":
        return _diverges(analysis, survey)
    settling = math.log(50) / -abscissa
    if settling > min(_SLOW_SECONDS, _SLOW_REACTIONS / analysis.response.network.in_degrees.mean()):
        headline = f"Stable, but very slow: settling can take {_time(50, analysis)}."
        return Explanation("warning", headline, _why_slow(analysis, abscissa, survey))
    detail = f"{_errors(analysis)} halve every {_time(2, analysis)}. {_margin(analysis)}"
    return Explanation("good", f"Converges to {goal}.", detail.strip())


def _errors(analysis: Analysis) -> str:
    """The roots of the ratio protocol describe p and q, not x."""
    return "Errors in p and q" if analysis.response.protocol.divides else "Errors"


def _time(scale: float, analysis: Analysis) -> str:
    """How long the slowest mode takes to change by the factor `scale`."""
    rate = abs(analysis.abscissa or 1.0)
    time = math.log(scale) / rate
    return f"{justified(time, time * (analysis.doubt.abscissa or 0) / rate / 1.01, 2)} s"


def _limit(analysis: Analysis) -> str:
    """τc, with enough digits to tell it from the present delay."""
    limit, tau = analysis.critical_delay or 0.0, analysis.tau
    digits = next((d for d in range(3, 8) if abs(limit - tau) > 10 ** (1 - d) * limit / 2), 8)
    return f"τc = {justified(limit, analysis.doubt.critical_delay, digits)} s"


def _margin(analysis: Analysis) -> str:
    crossing, tau, sampled = analysis.crossing, analysis.tau, analysis.model.sample_period
    if crossing is None:
        return ""
    unequal = np.ptp(analysis.network.factors) > 0  # They keep their ratios, so other delays below τc may diverge.
    if crossing.delay is None:
        if math.isinf(crossing.searched):
            return "No delay makes it unstable."
        if crossing.searched:
            end = f"up to {number(crossing.searched, 2)} s, where the search ends"
            return f"The delays can grow in proportion, {end}." if unequal else f"It tolerates any delay {end}."
        return "This is a stable window: without delay it diverges."
    if sampled and math.isclose(crossing.delay, tau, rel_tol=1e-9):
        return f"Any more delay adds a tick, and it diverges: {_limit(analysis)}."
    if crossing.delay < tau:
        return f"This is a stable window above {_limit(analysis)}: some shorter delays diverge."
    if crossing.delay > 3 * tau and unequal:
        return f"The delays can grow in proportion, to {_limit(analysis)}."
    if crossing.delay > 3 * tau:
        return f"It tolerates any delay {'up to' if sampled else 'below'} {_limit(analysis)}."
    growth = number(100 * (crossing.delay / tau - 1), 2)
    return f"{'Every' if unequal else 'The'} delay can grow by {growth}%, to {_limit(analysis)}."


def _abscissa_at_zero(analysis: Analysis) -> float:
    return float(analysis.response.modes(0.0).resolved.real.max(initial=-np.inf))


def _why_slow(analysis: Analysis, abscissa: float, survey: Survey | None) -> str:
    by_delay = _abscissa_at_zero(analysis) < 3 * abscissa
    if by_delay and analysis.critical_delay and 0.7 < analysis.tau / analysis.critical_delay <= 1:
        return f"The delay is just under {_limit(analysis)}, so oscillations barely fade. Shorten it."
    best = survey.fastest_gain(analysis.tau) if survey else None
    if survey and best and best[1] < 2 * abscissa:
        way = "low" if best[0] > analysis.settings.value_of(survey.gain) else "high"
        return f"The gain is too {way}: {_gain(survey, best[0])} is {number(best[1] / abscissa, 2)} times as fast."
    if by_delay:
        return "The delay slows it down. Shorten it."
    if survey:
        return "No gain helps much: news crosses this network too slowly. Add shortcuts, or strengthen weak links."
    return "Try another gain, add shortcuts, or strengthen weak links."


def _gain(survey: Survey, value: float) -> str:
    return f"{SYMBOLS[survey.gain]} = {number(value, 2)}"


def _diverges(analysis: Analysis, survey: Survey | None) -> Explanation:
    growth, model = f"{_errors(analysis)} double every {_time(2, analysis)}.", analysis.model
    best = survey.fastest_gain(analysis.tau) if survey else None
    gains = "the coupling K" + " together with ε" * model.has_gain
    if analysis.critical_delay == 0:
        headline = "Diverges: at this sampling rate it tolerates no delay."
        return Explanation("bad", headline, f"{growth} Sample faster, or lower {gains}.")
    if analysis.critical_delay is not None or _abscissa_at_zero(analysis) < 0:
        other = f", or set the gain near {_gain(survey, best[0])}" if survey and best else ""
        other = other or (", or lower the coupling" if analysis.assumptions else "")
        excess = "too long" if analysis.critical_delay is None else f"above {_limit(analysis)}"
        return Explanation("bad", f"Diverges: the delay is {excess}.", f"{growth} Shorten the delay{other}.")
    if (model.lag or model.sample_period) and analysis.spectrum.resolved.real.max(initial=-1) < 0:
        remedies = " or ".join(["cut the lag"] * bool(model.lag) + ["sample faster"] * bool(model.sample_period))
        headline = "Diverges even at τ = 0: the gains are too high."
        return Explanation("bad", headline, f"{growth} Lower {gains}, or {remedies}.")
    limit = survey.epsilon_limit if survey else None
    bound = f" below ε̄ = {number(limit)}" if limit is not None and limit < analysis.settings.epsilon else ""
    if survey and best:
        remedy = f"At this delay, {_gain(survey, best[0])} is fastest."
    else:
        remedy = "No gain in range is stable at this delay, so shorten that too." if survey else ""
    return Explanation("bad", f"Diverges even with no delay: lower the gain{bound}.", f"{growth} {remedy}".strip())


def _undecided(analysis: Analysis) -> Explanation:
    if analysis.critical_delay and math.isclose(analysis.tau, analysis.critical_delay, rel_tol=1e-3):
        headline = f"On the edge: the delay is τc = {number(analysis.critical_delay)} s."
        return Explanation("warning", headline, "Oscillations neither fade nor grow. Shorten the delay.")
    if abs(analysis.rightmost_root or 0) > 1e-3 * analysis.response.system.norm:
        return Explanation(
            "warning", "On the edge of stability.", "Oscillations neither fade nor grow. Lower the gains."
        )
    return Explanation(
        "warning",
        "Undecided: a mode is too slow to tell from zero.",
        "Stable or not, it would not settle in any useful time. Try another gain, or strengthen the weak links.",
    )
