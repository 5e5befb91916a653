"""Ranks single links to add or remove, by the critical delay or the abscissa that results.

Up to 30 agents, every change is solved exactly. In a larger network only a shortlist is (see `screening`).
"""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations
from typing import Literal

from core.analysis.agreement import has_consensus_modes
from core.analysis.point import Analysis
from core.base.errors import InputError
from core.base.progress import Progress, silent
from core.base.rounding import significant
from core.base.table import Tabular
from core.base.wording import count, number
from core.graph.network import Network
from core.model.settings import Settings
from core.runtime.resumable import ResumableJob
from core.tuning.removals import after_change
from core.tuning.screening import Pair, screen, screening_scores, shortlist_size

Goal = Literal["margin", "speed"]

MOST_AGENTS_EXHAUSTIVE = 30
MAX_AGENTS_ADVISED = 500

_WITH_CRITICAL_DELAY = 10


@dataclass(frozen=True)
class Change:
    """One link to add or remove, with the figures of the network after that change.

    Attributes
    ----------
    action : {"add", "remove"}
        What to do. An added link has weight 1.
    source, target : str
        The names of the link's sender and receiver.
    critical_delay : float or None
        The critical delay in seconds. None if there is none, or if it was not searched for.
    abscissa : float or None
        The real part of the rightmost root at the present τ, in 1/s.
    stable_up_to : float
        The critical delay or, if there is none, the τ up to which the network is known to be stable. It uses the
        present network's τ, even if the change removes the slowest measured link and so redefines τ.
    delay : float or None
        The delay in seconds of an added link, which is that of the median link. None for a removal.
    """

    action: Literal["add", "remove"]
    source: str
    target: str
    critical_delay: float | None
    abscissa: float | None
    stable_up_to: float = field(default=0.0, repr=False)
    delay: float | None = None


@dataclass(frozen=True, repr=False)
class Advice(Tabular):
    """Single changes of a link, as `lab.advise` ranks them.

    Attributes
    ----------
    changes : tuple of Change
        The changes, best first.
    goal : {"margin", "speed"}
        Whether they are ranked by the critical delay or by the abscissa.
    screened : bool
        Whether only a shortlist was solved. The best change may then be missing.
    present : Analysis
        The analysis before any change.
    notes : tuple of str
        Remarks on the network and on the limits of this result.

    Examples
    --------
    >>> import consensus_lab as lab
    >>> advice = lab.advise(lab.example("ring", 6), goal="speed", epsilon=1.5, tau=0.05)
    >>> best = advice.changes[0]
    >>> best.action, advice.present.abscissa > 0 > best.abscissa
    ('add', True)
    """

    changes: tuple[Change, ...]
    goal: Goal
    screened: bool
    present: Analysis
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        best = "".join(f"\n  {change!r}" for change in self.changes[:5])
        return f"Advice for {self.goal}: {count(len(self.changes), 'change')}{', screened' * self.screened}{best}"


def advise(
    network: Network, settings: Settings, goal: Goal, progress: Progress = silent, exhaustive: bool = False
) -> Advice:
    """Rank the addition of each absent link at weight 1, and the removal of each link that consensus does not need."""
    if goal not in ("margin", "speed"):
        raise InputError(f"The goal must be margin or speed, not “{goal}”.")
    if network.agents > MAX_AGENTS_ADVISED:
        raise InputError(f"Advice is for up to {MAX_AGENTS_ADVISED} agents, and this network has {network.agents:,}.")
    present, notes = Analysis(network, settings, quick=True), list(network.notes)
    present.root_solver.check(settings.tau)
    job = ResumableJob(
        ("advice", network.key, network.measured_tau, network.names, settings, goal, exhaustive),
        progress,
        isolated=True,
    )
    screened = network.agents > MOST_AGENTS_EXHAUSTIVE and not exhaustive
    searches, total = goal == "margin" or present.has_one_delay, network.agents * (network.agents - 1)
    job.expected = (shortlist_size(present) if screened else total) + (0 if searches else _WITH_CRITICAL_DELAY)
    tried: dict[Pair, Change | None] = {}

    def solve(pair: Pair) -> tuple[float, ...]:
        change = tried[pair] = job.step(pair, partial(_solved, present, *pair, searches))
        return rank(change, goal) if change else (math.inf,)

    if not screened:
        for pair in permutations(range(network.agents), 2):
            solve(pair)
    elif has_consensus_modes(network, settings.model):
        screen(
            network,
            job.step("scores", partial(screening_scores, present, goal == "margin")),
            shortlist_size(present),
            solve,
        )
        notes.append(f"Screened by eigenvalue sensitivity: {len(tried):,} of {total:,} changes were solved exactly.")
    ranked = sorted(
        ((pair, found) for pair, found in sorted(tried.items()) if found), key=lambda each: rank(each[1], goal)
    )
    changes = [change for _, change in ranked]
    if not searches and changes:
        for index, (pair, change) in enumerate(ranked[:_WITH_CRITICAL_DELAY]):
            changes[index] = job.step((pair, "whole"), partial(_solved, present, *pair, True)) or change
        notes.append(
            f"With several delays, the critical delay is searched for only in the best {_WITH_CRITICAL_DELAY}."
        )
    if not has_consensus_modes(network, settings.model) and not changes:
        linked = "the agents cannot agree as they are linked. Connect the network first"
        notes.append(f"There is no advice: {present.obstacle or linked}.")
    if network.measured_tau and network.delay_factors is not None and (network.factors == 1).sum() == 1:
        notes.append(
            "If the slowest link is removed, τ and τc refer to the next slowest. So the ranking compares "
            "how much the delays can grow."
        )
    if present.roots_are_of:
        subject = "lost and late packets" if present.is_lossy else "the swing"
        notes.append(f"The figures are those of {present.roots_are_of}, and prove nothing about {subject}.")
    return Advice(tuple(changes), goal, screened, present, tuple(notes))


def rank(change: Change, goal: Goal) -> tuple[float, ...]:
    """The key for ranking: lower is better. It is rounded, so that changes equal by symmetry keep their order."""
    speed = math.inf if change.abscissa is None else significant(change.abscissa, 10)
    margin = -significant(change.stable_up_to, 10)
    return (margin, speed) if goal == "margin" else (speed, margin)


def baseline(advice: Advice) -> Change:
    """Return the figures of the unchanged network in the form of a `Change`, for comparison."""
    return _figures(advice.present, "add", "", "")


def improvement_text(change: Change, before: Change, goal: Goal) -> str:
    """Say how a change affects the goal's figure, as in "+12%" or "stable". It is empty if there is no comparison."""
    old, new = ((each.stable_up_to if goal == "margin" else -(each.abscissa or 0)) for each in (before, change))
    if (
        not 0 < old < math.inf
        or math.isinf(new)
        or (goal == "margin" and None in (before.critical_delay, change.critical_delay))
    ):
        if not old <= 0 < new:
            return ""
        return "stable" if (change.abscissa or 0) < 0 else "stable at short τ"
    return "unstable" if new <= 0 else f"{'+' * (new >= old)}{number(round(100 * (new / old - 1), 2), 2)}%"


def _solved(present: Analysis, source: int, target: int, searches: bool) -> Change | None:
    """Add this link, or remove it if it exists, and solve. Return None if the agents then cannot agree."""
    network = present.network
    exists = bool(((network.sources == source) & (network.targets == target)).any())
    changed = network.without_link(source, target) if exists else network.with_links([(source, target)], 1.0)
    if not has_consensus_modes(changed, present.model):
        return None
    analysis = replace(after_change(present, changed), searches=searches)
    if analysis.steady_verdict == "disagrees":
        return None
    found = _figures(analysis, "remove" if exists else "add", network.names[source], network.names[target])
    if exists:
        return replace(found, stable_up_to=found.stable_up_to / (changed.tau_from(network, 1.0) or 1.0))
    return replace(found, delay=present.tau * network.usual_factor)


def _figures(analysis: Analysis, action: Literal["add", "remove"], source: str, target: str) -> Change:
    crossing = analysis.crossing
    reach = crossing.stable_to if crossing else 0.0
    return Change(action, source, target, analysis.critical_delay, analysis.abscissa, reach)
