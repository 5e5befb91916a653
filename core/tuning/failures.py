"""What the loss of each link and of each agent would do."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from core.analysis import Analysis, Verdict
from core.errors import InputError
from core.network import Network
from core.progress import Progress, silent
from core.rounding import significant
from core.settings import Settings
from core.tuning.changes import without_agent, without_link
from core.tuning.steps import Steps
from core.words import count

MAX_LOSSES = 20_000

_MOST_SEARCHES = 150
_WITH_CRITICAL_DELAY = 10


@dataclass(frozen=True)
class LinkLoss:
    source: str
    target: str
    verdict: Verdict
    abscissa: float | None
    critical_delay: float | None


@dataclass(frozen=True)
class AgentLoss:
    agent: str
    verdict: Verdict
    abscissa: float | None
    critical_delay: float | None


@dataclass(frozen=True, repr=False)
class Failures:
    """Each list is worst first: what disconnects the network, then by the abscissa that is left."""

    links: tuple[LinkLoss, ...]
    agents: tuple[AgentLoss, ...]
    present: Analysis
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        worst = "".join(f"\n  {loss!r}" for loss in (*self.links[:3], *self.agents[:3]))
        return f"Failures of {count(len(self.links), 'link')} and {count(len(self.agents), 'agent')}, the worst:{worst}"


Figures = tuple[Verdict, float | None, float | None]


def failures(network: Network, settings: Settings, progress: Progress = silent, searches: bool = True) -> Failures:
    """Without `searches`, a critical delay that has no closed form is left out."""
    if (total := network.links + network.agents) > MAX_LOSSES:
        raise InputError(f"Each loss is a solve, and the limit is {MAX_LOSSES:,}. This network has {total:,} to try.")
    present, notes = Analysis(network, settings, quick=True), list(network.notes)
    present.response.check(settings.tau)
    steps = Steps(("failures", network.key, settings), progress)
    everywhere = present.has_one_delay or (searches and total <= _MOST_SEARCHES)
    steps.expected = total + (2 * _WITH_CRITICAL_DELAY if searches and not everywhere else 0)

    def ranked(losses: list[tuple[int, ...]], without: Callable[..., Network]) -> list[tuple[tuple[int, ...], Figures]]:
        def solved(lost: tuple[int, ...], search: bool) -> tuple[tuple[int, ...], Figures]:
            return lost, steps((lost, search), partial(_figures, present, without, lost, search))

        found = sorted((solved(lost, everywhere) for lost in losses), key=lambda each: -harm(*each[1][:2]))
        worst = _WITH_CRITICAL_DELAY if searches and not everywhere else 0
        return [solved(lost, True) for lost, _ in found[:worst]] + found[worst:]

    names = network.names
    links = ranked([(source, target) for source, target, _ in network.link_list()], without_link)
    agents = ranked([(agent,) for agent in range(network.agents)] if network.agents > 1 else [], without_agent)
    if searches and not everywhere:
        notes.append(
            f"With several delays, the critical delay is searched for only in the worst {_WITH_CRITICAL_DELAY}."
        )
    if settings.model.swing:
        notes.append("The figures are those of the mean delay.")
    return Failures(
        tuple(LinkLoss(names[source], names[target], *found) for (source, target), found in links),
        tuple(AgentLoss(names[agent], *found) for (agent,), found in agents),
        present,
        tuple(notes),
    )


def harm(verdict: Verdict, abscissa: float | None) -> float:
    """Higher is worse. Rounded, so that losses which symmetry makes equal keep their order."""
    if verdict == "disconnected":
        return math.inf
    return -math.inf if abscissa is None else significant(abscissa, 10)


def slowdown(loss: LinkLoss | AgentLoss, present: Analysis) -> float | None:
    """The share of the speed that goes with it: 1 if nothing is left, and below 0 if it gets faster."""
    if loss.verdict != "converges":
        return 1.0
    if loss.abscissa is None or present.verdict != "converges" or present.abscissa is None:
        return None
    return 1 - loss.abscissa / present.abscissa


def _figures(present: Analysis, without: Callable[..., Network], lost: tuple[int, ...], search: bool) -> Figures:
    analysis = replace(present, network=without(present.network, *lost), searches=search)
    # The error estimate takes three more solves, and matters only near zero.
    if abs(analysis.abscissa or math.inf) < 1e-3 * analysis.response.system.norm:
        analysis = replace(analysis, quick=False)
    return analysis.verdict, analysis.abscissa, analysis.critical_delay
