"""The report's section on weak points: the links and agents whose loss would do the most harm."""

from dataclasses import dataclass, field

from components.report.named_figures import is_affordable
from core.analysis.point import Analysis
from core.base.errors import InputError
from core.base.progress import Progress
from core.base.wording import seconds
from core.tuning.failures import failures
from core.tuning.summaries import failures_text, loss_text, outage_text

_MOST_LOSSES = 300
_MOST_LOSSES_SIMULATED = 100
_LINKS_SHOWN, _AGENTS_SHOWN = 5, 3


@dataclass(frozen=True)
class WeakPoints:
    review: dict[str, str] = field(default_factory=dict)
    """The weakest link and agent, for the first page."""
    losses: dict[str, str] = field(default_factory=dict)
    """The worst few losses of a link and of an agent and the worst outages, with their effects."""


def weak_points(analysis: Analysis, progress: Progress) -> WeakPoints:
    """Find the weakest links and agents. The result is empty unless the system converges."""
    if analysis.verdict != "converges" or not analysis.links:
        return WeakPoints()
    most = _MOST_LOSSES_SIMULATED if analysis.roots_are_of else _MOST_LOSSES
    if not is_affordable(analysis) or analysis.agents + analysis.links > most:
        return WeakPoints(
            {"Weakest link": "Not computed at this size. Use the Failures tab, or consensus-lab failures."}
        )
    try:
        found = failures(analysis, progress, searches=False)
    except InputError as error:
        return WeakPoints({"Weakest link": f"Not computed. {error}"})
    links = {f"{loss.source} → {loss.target}": loss_text(loss, found) for loss in found.links[:_LINKS_SHOWN]}
    agents = {f"agent {loss.agent}": loss_text(loss, found) for loss in found.agents[:_AGENTS_SHOWN]}
    review = {
        title: "Without {}: {}.".format(*next(iter(losses.items())))
        for title, losses in (("Weakest link", links), ("Weakest agent", agents))
    }
    silent = {
        f"Agent {each.agent} silent for {seconds(found.outage.duration)}": outage_text(each)
        for each in found.outages[:_AGENTS_SHOWN]
    }
    return WeakPoints(
        review | {"Single losses": failures_text(found)},
        {f"Without {name}": effect for name, effect in (links | agents).items()} | silent,
    )
