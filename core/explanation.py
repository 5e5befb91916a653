"""The verdict in words: what happens, why, and what to do about it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from core.analysis import Analysis
from core.connectivity import connecting_links, connectivity
from core.network import Network
from core.simulation.run import Run
from core.stability import rightmost_root
from core.survey import Survey
from core.words import among, complex_number, count, justified, listing, number

Tone = Literal["good", "warning", "bad"]

# A stable system is of little use if settling takes an hour, or 1,000 times as long as an agent takes to react.
_SLOW_SECONDS = 3600
_SLOW_REACTIONS = 1000


@dataclass(frozen=True)
class Explanation:
    tone: Tone
    headline: str
    detail: str


def explain(analysis: Analysis, goal: str = "the average", survey: Survey | None = None) -> Explanation:
    """`goal` names what the agents should reach. With a survey, remedies name a gain."""
    if analysis.verdict == "disconnected":
        return _disconnected(analysis.network)
    if (abscissa := analysis.abscissa) is None:
        return Explanation("good", "One agent alone is already at the average.", "Add another, and link them.")
    if analysis.verdict == "undecided":
        return _undecided(analysis)
    if analysis.verdict == "diverges":
        return _diverges(analysis, survey)
    settling = math.log(50) / -abscissa
    if settling > min(_SLOW_SECONDS, _SLOW_REACTIONS / analysis.network.in_degrees.mean()):
        headline = f"Stable, but very slow: settling can take {_time(50, analysis)}."
        return Explanation("warning", headline, _why_slow(analysis, abscissa, survey))
    detail = f"Errors halve every {_time(2, analysis)}. {_margin(analysis)}"
    return Explanation("good", f"Converges to {goal}.", detail)


def figures(analysis: Analysis, most: int) -> tuple[str | None, str | None]:
    """The rightmost root and the critical delay, to the digits that are justified."""
    root, limit, doubt = analysis.rightmost_root, analysis.critical_delay, analysis.doubt
    return (
        None if root is None else complex_number(root, (doubt.abscissa, doubt.rightmost_root), most),
        None if limit is None else f"{justified(limit, doubt.critical_delay, max(most, 4))} s",
    )


def _time(scale: float, analysis: Analysis) -> str:
    """How long the slowest mode takes to change by the factor `scale`."""
    rate = abs(analysis.abscissa or 1.0)
    time = math.log(scale) / rate
    return f"{justified(time, time * (analysis.doubt.abscissa or 0) / rate / 1.01, 2)} s"


def goal_words(run: Run) -> str:
    average, target = (among(value, run.x0.min(), run.x0.max()) for value in (run.average, run.target))
    if run.target == run.average:
        return f"the average, {average}"
    return f"{target}: the average, {average}, plus the mean initial surplus"


def _limit(analysis: Analysis) -> str:
    """τc, with enough digits to tell it from the present delay."""
    limit, tau = analysis.critical_delay or 0.0, analysis.tau
    digits = next((d for d in range(3, 8) if abs(limit - tau) > 10 ** (1 - d) * limit / 2), 8)
    return f"τc = {justified(limit, analysis.doubt.critical_delay, digits)} s"


def _margin(analysis: Analysis) -> str:
    limit = analysis.critical_delay or 0.0
    if limit > 3 * analysis.tau:
        return f"It tolerates any delay below {_limit(analysis)}."
    return f"The delay can grow by {number(100 * (limit / analysis.tau - 1), 2)}%, to {_limit(analysis)}."


def _why_slow(analysis: Analysis, abscissa: float, survey: Survey | None) -> str:
    if rightmost_root(analysis.spectrum.values, 0).real < 3 * abscissa:
        return f"The delay is just under {_limit(analysis)}, so oscillations barely fade. Shorten it."
    best = survey.fastest_gain(analysis.tau) if survey else None
    if best and best[1] < 2 * abscissa:
        way = "low" if best[0] > analysis.epsilon else "high"
        return f"The gain is too {way}: ε = {number(best[0], 2)} is {number(best[1] / abscissa, 2)} times as fast."
    if survey:
        return "No gain helps much: news crosses this network too slowly. Add shortcuts, or strengthen weak links."
    return "Try another gain, add shortcuts, or strengthen weak links."


def _diverges(analysis: Analysis, survey: Survey | None) -> Explanation:
    growth = f"Errors double every {_time(2, analysis)}."
    best = survey.fastest_gain(analysis.tau) if survey else None
    if analysis.critical_delay is not None:
        other = f", or set the gain near ε = {number(best[0], 2)}" if best else ""
        cause = f"Diverges: the delay is above {_limit(analysis)}."
        return Explanation("bad", cause, f"{growth} Shorten the delay{other}.")
    limit = survey.epsilon_limit if survey else None
    bound = f" below ε̄ = {number(limit)}" if limit is not None and limit < analysis.epsilon else ""
    if best:
        remedy = f"At this delay, ε = {number(best[0], 2)} is fastest."
    else:
        remedy = "No gain in range is stable at this delay, so shorten that too." if survey else ""
    return Explanation("bad", f"Diverges even with no delay: lower the gain{bound}.", f"{growth} {remedy}".strip())


def _undecided(analysis: Analysis) -> Explanation:
    if analysis.critical_delay and math.isclose(analysis.tau, analysis.critical_delay, rel_tol=1e-3):
        headline = f"On the edge: the delay is τc = {number(analysis.critical_delay)} s."
        return Explanation("warning", headline, "Oscillations neither fade nor grow. Shorten the delay.")
    return Explanation(
        "warning",
        "Undecided: a mode is too slow to tell from zero.",
        "Stable or not, it would not settle in any useful time. Try another gain, or strengthen the weak links.",
    )


def _disconnected(network: Network) -> Explanation:
    parts, names = connectivity(network), list(map(_short, network.names))
    links = connecting_links(network)
    arrows = listing([f"{names[sender]} → {names[receiver]}" for sender, receiver in links], most=3)
    remedy = f"Not strongly connected, so the average is out of reach. Add {count(len(links), 'link')}: {arrows}."
    alone = np.flatnonzero(network.in_degrees + network.out_degrees == 0)
    if alone.size:
        cause = f"{_agents(network, alone.tolist())} {'has' if alone.size == 1 else 'have'} no links"
    else:
        source, sink = (min(map(parts.members, ends), key=len).tolist() for ends in (parts.sources, parts.sinks))
        if len(source) == 1:
            cause = f"{_agents(network, source)} hears from nobody"
        elif len(sink) == 1:
            cause = f"nobody hears {_agents(network, sink)}"
        elif len(source) <= len(sink):
            cause = f"{_agents(network, source)} hear only one another"
        else:
            cause = f"nobody else hears {_agents(network, sink)}"
    return Explanation("warning", f"{cause[0].upper()}{cause[1:]}.", remedy)


def _agents(network: Network, indices: list[int]) -> str:
    return (
        f"agent{'s' if len(indices) > 1 else ''} {listing([_short(network.names[index]) for index in indices], most=3)}"
    )


def _short(name: str) -> str:
    return name if len(name) <= 16 else f"{name[:8]}…{name[-6:]}"
