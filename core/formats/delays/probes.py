"""Probe logs: link lists that give each link many times, with delays and without weights.

The rows of one link are measurements of it, and are not parallel links.
"""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from core.base.arrays import FloatArray
from core.base.notes import Caution
from core.base.wording import count, listing, number, seconds
from core.formats.options import Latency, ReadOptions
from core.formats.tables.grid import shown
from core.formats.tables.headings import is_delay, weight_rank
from core.graph.probes import Probes

LOSS_WORDS = re.compile(r"(?i)\b(lost|loss|drop(ped)?|time(d)?[ _-]?out|unreachable|no[ _-](reply|response)|fail\w*)\b")
_NO_MEASUREMENT = re.compile(r"\D*|[-−](1|99+)([.,]0*)?|>.*")
_FIGURES: dict[Latency, tuple[str, float | None]] = {
    "mean": ("mean", None),
    "median": ("median", 0.5),
    "p95": ("95th percentile", 0.95),
    "max": ("longest", 1.0),
}
"""The name of each figure, and the quantile that it is."""


def repeats_add(headings: Iterable[str], options: ReadOptions) -> bool:
    """Whether repeated edges with these attributes are parallel links, whose weights add up."""
    if options.weight is not None:
        return not options.unweighted
    names = [name for name in headings if name != options.delay_name]
    if any(weight_rank(name) is not None for name in names):
        return True
    return not (options.delay_name or any(map(is_delay, names)))


def is_lost(cell: str) -> bool:
    """Whether a cell marks a lost probe: it is empty, a word, a sign such as *, a limit such as >1000, −1 or −999."""
    return bool(_NO_MEASUREMENT.fullmatch(cell) or LOSS_WORDS.search(cell[:100]))


@dataclass
class Measurements:
    """The measurements of one link, which `name` gives as "a → b"."""

    name: str
    delays: list[float] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    """The index of each of its rows in the log, with those of the lost probes."""

    @property
    def sent(self) -> int:
        return len(self.rows)

    @property
    def lost(self) -> int:
        return self.sent - len(self.delays)

    def figure(self, latency: Latency) -> float:
        """Rounded, so that the mean of 0.095 and 0.105 is the float 0.1."""
        share = _FIGURES[latency][1]
        value = math.fsum(self.delays) / len(self.delays) if share is None else np.quantile(self.delays, share)
        return float(f"{value:.15g}")


def kept_probes(
    links: list[Measurements], delays: FloatArray, times: FloatArray | None, latency: Latency
) -> list[Probes | None]:
    """Return each link's rows for a replay, given the delay and the time of every row, or None if all were lost.

    The log repeats after its last time plus the median gap between two rows of a link.
    """
    rows, period = [np.array(link.rows) for link in links], 0.0
    if times is not None:
        rows = [own[np.argsort(times[own], kind="stable")] for own in rows]
        gaps = np.concatenate([np.diff(times[own]) for own in rows])
        period = round(float(times.max() + np.median(gaps[gaps > 0])), 12) if gaps.any() else 0.0
    return [
        Probes(delays[own], link.figure(latency), times[own] if times is not None and period else None, period)
        if link.delays
        else None
        for link, own in zip(links, rows, strict=True)
    ]


def probe_notes(links: list[Measurements], marks: Iterable[str], latency: Latency, *, measured: bool) -> list[str]:
    """Return the notes on a log's size, spread and losses.

    `marks` are the cells that stood for lost probes. `measured` says that the delays are seconds and not factors.
    """
    sent, lost = sum(link.sent for link in links), sum(link.lost for link in links)
    notes: list[str] = [
        Caution(
            f"Read {count(sent, 'measurement')} of {count(len(links), 'link')}. "
            f"Each link has weight 1 and the {_FIGURES[latency][0]} of its delays."
        )
    ]
    answered = [link for link in links if link.delays]
    widest = max(answered, key=lambda link: max(link.delays) - min(link.delays))
    if min(widest.delays) < max(widest.delays):
        low, high = map(seconds if measured else number, (min(widest.delays), max(widest.delays)))
        notes.append(f"The delays spread most on {widest.name}, from {low} to {high}.")
    if lost:
        worst = max(links, key=lambda link: link.lost / link.sent)
        words = listing([shown(mark) if mark else "an empty cell" for mark in marks], last="or")
        notes.append(
            Caution(
                f"Counted {count(lost, 'lost probe')} ({number(100 * lost / sent)}%), marked by {words}. "
                f"{worst.name} lost the largest share, {worst.lost:,} of {worst.sent:,}. "
                f"The {'means' if latency == 'mean' else 'delays'} leave them out."
            )
        )
    if silent := [link.name for link in links if not link.delays]:
        notes.append(Caution(f"Left out {count(len(silent), 'link')} that lost every probe: {listing(silent)}."))
    return notes
