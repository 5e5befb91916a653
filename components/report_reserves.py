"""What a report says of a design's reserves: its delay margin, and the losses that would hurt most."""

import math
from dataclasses import dataclass, field

from components.gallery import is_affordable
from core.analysis import Analysis
from core.errors import InputError
from core.progress import Progress, stage
from core.tuning.failures import failures
from core.tuning.margin import delay_margin
from core.tuning.words import failures_words, loss_words
from core.words import number

_MOST_LOSSES = 300
_LINKS_SHOWN, _AGENTS_SHOWN = 5, 3


@dataclass(frozen=True)
class Reserves:
    results: dict[str, str] = field(default_factory=dict)
    failures: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def reserves(analysis: Analysis, progress: Progress) -> Reserves:
    """Empty unless the agents converge, and under a swing, where roots prove nothing."""
    if analysis.verdict != "converges" or analysis.model.swing or not analysis.links:
        return Reserves()
    if not is_affordable(analysis) or analysis.agents + analysis.links > _MOST_LOSSES:
        return Reserves(notes=("Left out at this size: the delay margin and the failures. See check and failures.",))
    try:
        margin = delay_margin(analysis, 0, stage(progress, 0, 0.5))
        found = failures(analysis.network, analysis.settings, stage(progress, 0.5, 1), searches=False)
    except InputError as error:
        return Reserves(notes=(f"Left out: the delay margin and the failures. {error}",))
    share = f"{'at least ' * margin.is_bound}{number(100 * margin.share)}%"
    losses = {f"Without {loss.source} → {loss.target}": loss_words(loss, found) for loss in found.links[:_LINKS_SHOWN]}
    losses |= {f"Without agent {loss.agent}": loss_words(loss, found) for loss in found.agents[:_AGENTS_SHOWN]}
    return Reserves(
        {"Delay margin": share} if math.isfinite(margin.share) else {}, losses | {"In all": failures_words(found)}
    )
