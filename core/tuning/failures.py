"""Single-failure analysis: the stability of the network after the loss of each link, and of each agent.

A loss is a removal, of which the neighbours know. With packets, `outages` adds a silence that passes.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from core.analysis.point import Analysis
from core.base.errors import InputError
from core.base.progress import Progress, silent, stage
from core.base.rounding import significant
from core.base.table import Tabular
from core.base.verdict import Verdict
from core.base.wording import count, number
from core.graph.network import Network
from core.runtime.resumable import ResumableJob
from core.tuning.outages import RUNS_PER_CASE, Outage, OutageSpan, outage_of
from core.tuning.removals import after_change, without_agent

MAX_LOSSES = 20_000

_MOST_SEARCHES = 150
_MOST_OUTAGES = 200
_WITH_CRITICAL_DELAY = 10


@dataclass(frozen=True)
class LinkLoss:
    """The network after the loss of one link.

    Attributes
    ----------
    source, target : str
        The names of the link's sender and receiver.
    verdict : str
        One of "converges", "diverges", "disagrees", "disconnected" and "undecided".
    abscissa : float or None
        The real part of the rightmost root, in 1/s. None if the network is disconnected.
    critical_delay : float or None
        The critical delay in seconds. None if there is none, or if it was not searched for.
    rate : float or None
        The rate at which errors grow, in 1/s: the abscissa or, where that does not decide, the rate in the simulation.
    """

    source: str
    target: str
    verdict: Verdict
    abscissa: float | None
    critical_delay: float | None
    rate: float | None = field(default=None, repr=False)


@dataclass(frozen=True)
class AgentLoss:
    """The network after the loss of the agent named `agent`, with its links. The rest is as in `LinkLoss`."""

    agent: str
    verdict: Verdict
    abscissa: float | None
    critical_delay: float | None
    rate: float | None = field(default=None, repr=False)


@dataclass(frozen=True, repr=False)
class Failures(Tabular):
    """The effect of every single loss, as `lab.failures` returns it.

    The worst losses come first: those that leave the agents apart, and then the rest by the rate of their errors.

    Attributes
    ----------
    links : tuple of LinkLoss
        One entry for each link.
    agents : tuple of AgentLoss
        One entry for each agent.
    present : Analysis
        The analysis before any loss.
    notes : tuple of str
        Remarks on the network and on the limits of this result.
    outages : tuple of Outage
        If the agents exchange packets and converge, the lasting `error` after each agent was silent for a while.
    outage : OutageSpan
        The `duration` and the `start` of that silence.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> result = lab.failures(lab.example("ring", 3), epsilon=0.5, tau=0.1)
    >>> [loss.verdict for loss in result.links]
    ['disconnected', 'disconnected', 'disconnected']
    """

    links: tuple[LinkLoss, ...]
    agents: tuple[AgentLoss, ...]
    present: Analysis
    notes: tuple[str, ...] = ()
    outages: tuple[Outage, ...] = ()
    outage: OutageSpan = field(default_factory=OutageSpan)

    def __repr__(self) -> str:
        worst = "".join(f"\n  {loss!r}" for loss in (*self.links[:3], *self.agents[:3]))
        return f"Failures of {count(len(self.links), 'link')} and {count(len(self.agents), 'agent')}, the worst:{worst}"


Figures = tuple[Verdict, float | None, float | None, float | None]
"""The verdict, the abscissa, the critical delay and the rate after a loss."""


def failures(
    present: Analysis, progress: Progress = silent, searches: bool = True, outage: OutageSpan | None = None
) -> Failures:
    """Analyse the network without each link and each agent in turn, at the settings of `present`.

    Unless `searches` is set, critical delays that have no closed form are left out.
    """
    network, settings = present.network, present.settings
    if (total := network.links + network.agents) > MAX_LOSSES:
        raise InputError(f"The network has {total:,} links and agents to remove in turn; the limit is {MAX_LOSSES:,}.")
    present, notes = _confirmed_near_zero(present), list(network.notes)
    present.root_solver.check(settings.tau)
    present.run_trials(stage(progress, 0, 0))
    starts = tuple(values.tobytes() for values in (present.initial or {}).values())
    job = ResumableJob(("failures", network.full_key, settings, starts, present.count), progress, isolated=True)
    span = outage or OutageSpan()
    silenced = network.names * (settings.model.sends_packets and network.agents > 1 and present.verdict == "converges")
    everywhere = present.has_one_delay or (searches and total <= _MOST_SEARCHES)
    job.expected = (
        total + min(len(silenced), _MOST_OUTAGES) + (2 * _WITH_CRITICAL_DELAY if searches and not everywhere else 0)
    )

    def ranked(losses: list[tuple[int, ...]], without: Callable[..., Network]) -> list[tuple[tuple[int, ...], Figures]]:
        def solved(lost: tuple[int, ...], search: bool) -> tuple[tuple[int, ...], Figures]:
            return lost, job.step((lost, search), partial(_figures, present, without, lost, search))

        found = sorted((solved(lost, everywhere) for lost in losses), key=lambda each: -_harm(each[1]))
        worst = _WITH_CRITICAL_DELAY if searches and not everywhere else 0
        return [solved(lost, True) for lost, _ in found[:worst]] + found[worst:]

    names = network.names
    links = ranked([(source, target) for source, target, _ in network.link_list()], Network.without_link)
    agents = ranked([(agent,) for agent in range(network.agents)] if network.agents > 1 else [], without_agent)
    if searches and not everywhere:
        notes.append(
            f"With several delays, the critical delay is searched for only in the worst {_WITH_CRITICAL_DELAY}."
        )
    if len(silenced) > _MOST_OUTAGES:
        busiest = np.argsort(-(network.in_degrees + network.out_degrees), kind="stable")[:_MOST_OUTAGES]
        silenced = tuple(names[agent] for agent in busiest)
        notes.append(f"Outages were tried only for the {_MOST_OUTAGES} agents with the most weight on their links.")
    outages = [job.step((agent, span), partial(outage_of, agent, present, span)) for agent in silenced]
    notes += _basis_notes(present, span, bool(outages))
    return Failures(
        tuple(LinkLoss(names[source], names[target], *found) for (source, target), found in links),
        tuple(AgentLoss(names[agent], *found) for (agent,), found in agents),
        present,
        tuple(notes),
        tuple(sorted(outages, key=lambda each: -each.harm)),
        span,
    )


def _basis_notes(present: Analysis, span: OutageSpan, has_outages: bool) -> Iterator[str]:
    if present.is_lossy:
        runs = count(min(RUNS_PER_CASE, present.count) if present.model.is_random else 1, "run")
        yield f"Each verdict rests on {runs}, and is no proof. Roots are those of loss-free links."
    elif present.swings:
        yield f"Each verdict rests on a simulation of the swing, or a theorem. Roots are of {present.roots_are_of}."
    if has_outages:
        instead = ", in place of the scenario's events" * bool(present.model.events)
        yield f"An outage is a silence from {number(span.start)} s to {number(span.start + span.duration)} s{instead}."
    elif not present.model.sends_packets:
        yield (
            "These are removals, of which the neighbours know. What a silent radio does can only be simulated with "
            "packets: a sample period, and only messages late."
        )


def _harm(figures: Figures) -> float:
    """The key for ranking: higher is worse. It is rounded, so that losses equal by symmetry keep their order."""
    verdict, *_, rate = figures
    if verdict in ("disconnected", "disagrees"):
        return math.inf
    return -math.inf if rate is None else significant(rate, 10)


def is_fatal(loss: LinkLoss | AgentLoss) -> bool:
    """Whether the loss keeps the agents from agreeing. An undecided loss is not fatal."""
    return loss.verdict in ("disconnected", "diverges", "disagrees")


def slowdown(loss: LinkLoss | AgentLoss, present: Analysis) -> float | None:
    """Return the share of the decay rate that is lost: 1 for a fatal loss, and negative if the network gets faster.

    Return None if it is not known, as under a swing or loss: simulated rates are too rough to compare.
    """
    if is_fatal(loss):
        return 1.0
    if (
        present.roots_are_of
        or {loss.verdict, present.verdict} != {"converges"}
        or not (loss.abscissa and present.abscissa)
    ):
        return None
    return 1 - loss.abscissa / present.abscissa


def _figures(present: Analysis, without: Callable[..., Network], lost: tuple[int, ...], search: bool) -> Figures:
    remaining = after_change(present, without(present.network, *lost))
    analysis = _confirmed_near_zero(replace(remaining, searches=search, count=min(RUNS_PER_CASE, present.count)))
    return analysis.verdict, analysis.abscissa, analysis.critical_delay, analysis.rate


def _confirmed_near_zero(analysis: Analysis) -> Analysis:
    """Turn the error estimate on only if the abscissa is near zero, since it costs three more solves."""
    is_clear = analysis.abscissa is None or abs(analysis.abscissa) >= 1e-3 * analysis.root_solver.system.norm
    return analysis if analysis.quick == is_clear else replace(analysis, quick=is_clear)
