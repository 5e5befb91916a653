"""The last step of reading links: it parses their delays, averages a probe log, and builds the network."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.base.errors import InputError
from core.base.limits import MAX_LOG_ROWS, check_link_delay, check_size
from core.base.notes import Caution, Summary
from core.base.units import SECONDS, Unit, split_unit
from core.base.wording import listing, number
from core.formats.delays.columns import DelayColumn
from core.formats.delays.names import is_factor
from core.formats.delays.probes import Measurements, is_lost, kept_probes, probe_notes
from core.formats.offers import way_out
from core.formats.options import Latency
from core.formats.tables.grid import shown
from core.formats.tables.numbers import is_missing, plain_number
from core.graph.builder import NetworkBuilder
from core.graph.network import Network, assemble
from core.graph.probes import Probes

_LONG_DELAY = 1.0
"""From this many seconds on, numbers without a unit may well be milliseconds."""

Numbers = Callable[[dict[str, int]], dict[str, float]]
"""Gives the values of those texts that are numbers. Each text comes with the index of the first link that has it."""


class Link(NamedTuple):
    source: Hashable
    target: Hashable
    weight: float
    where: str = ""
    directed: bool = True

    @property
    def ends(self) -> Hashable:
        """The same for all rows of one link."""
        return (self.source, self.target) if self.directed else frozenset((self.source, self.target))

    @property
    def kept(self) -> bool:
        return self.weight != 0 and self.source != self.target


def plain_numbers(texts: dict[str, int]) -> dict[str, float]:
    return {text: value for text in texts if (value := plain_number(text)) is not None}


def build_network(
    builder: NetworkBuilder,
    links: Iterable[Link],
    column: DelayColumn | None,
    numbers: Numbers = plain_numbers,
    option: str | None = None,
) -> Network:
    """Add the links to `builder`, with their delays from `column` if there is one, and return the network.

    `option` is how a refusal tells the user to do without delays, if that is not `--delay-column none`.
    """
    if column is None:
        for source, target, weight, where, directed in links:
            builder.add_link(source, target, weight, where=where, directed=directed)
        return assemble(builder.build())
    links = list(links)
    is_log = not builder.adds_repeats and _is_probe_log(links, column)
    cells = column.outcomes() if is_log else column.cells
    reader = _Reader(column, links, cells, numbers)
    lost = [cell for cell in reader.first_links if is_log and is_lost(cell)]
    delays: dict[str, float] = {}
    for cell, index in reader.first_links.items():
        source, target, _, where, _ = links[index]
        try:
            if not (is_log and is_lost(cell)):
                delays[cell] = reader.delay(cell, builder.subject(reader.noun, source, target, where))
        except InputError as error:
            remedy = f"choose {option}" if option else way_out("delay", "none")
            raise InputError(f"{error} To do without delays, remove {column.title} or {remedy}.") from None
    groups = _add_measured(builder, links, cells, delays, column.latency) if is_log else []
    if is_log:
        builder.notes += probe_notes([each for _, each in groups], lost, column.latency, measured=not reader.factors)
    else:
        for (source, target, weight, where, directed), cell in zip(links, cells, strict=True):
            builder.add_link(source, target, weight, where=where, directed=directed, delay=delays.get(cell, 1.0))
    network = assemble(builder.build(), measured=bool(delays) and not reader.factors)
    if is_log and not reader.factors:
        network = _with_probes(network, builder, groups, [delays.get(cell, np.nan) for cell in cells], column)
    # The weights may have given the same note on decimal marks.
    return replace(network, notes=tuple(dict.fromkeys([*network.notes, *reader.notes(network, delays)])))


def _is_probe_log(links: list[Link], column: DelayColumn) -> bool:
    """Whether a link is listed more than once, and any probe arrived."""
    kept = [link.ends for link in links if link.kept]
    if len(set(kept)) == len(kept):
        return False
    return any(link.kept and not is_lost(cell) for link, cell in zip(links, column.outcomes(), strict=True))


def _with_probes(
    network: Network,
    builder: NetworkBuilder,
    groups: list[tuple[Link, Measurements]],
    delays: list[float],
    column: DelayColumn,
) -> Network:
    """Return the network with the rows of its log, if they are few enough to keep."""
    if len(delays) > MAX_LOG_ROWS:
        note = f"The log has {len(delays):,} rows, so it cannot be replayed: the limit for that is {MAX_LOG_ROWS:,}."
        return replace(network, notes=(*network.notes, note))
    probes: dict[tuple[str, str], Probes] = {}
    kept = kept_probes([each for _, each in groups], np.array(delays), column.times, column.latency)
    for (link, _), own in zip(groups, kept, strict=True):
        if own:
            sender, receiver = (network.names[builder.add_agent(end)] for end in link[:2])
            probes |= dict.fromkeys([(sender, receiver), (receiver, sender)][: 2 - link.directed], own)
    return replace(network, probes=probes)


def _add_measured(
    builder: NetworkBuilder, links: list[Link], cells: list[str], delays: dict[str, float], latency: Latency
) -> list[tuple[Link, Measurements]]:
    """Add each link once, with one figure for its delays. A cell that has no delay is a lost probe."""
    groups: dict[Hashable, tuple[Link, Measurements]] = {}
    for row, (link, cell) in enumerate(zip(links, cells, strict=True)):
        if not link.kept:
            builder.add_link(link.source, link.target, link.weight)
            continue
        if (ends := link.ends) not in groups:
            check_size(0, len(groups) + 1)
            groups[ends] = link, Measurements(builder.link_name(link.source, link.target))
        probes = groups[ends][1]
        probes.rows.append(row)
        if cell in delays:
            probes.delays.append(delays[cell])
    for link, probes in groups.values():
        if probes.delays:
            builder.add_link(
                link.source, link.target, where=link.where, directed=link.directed, delay=probes.figure(latency)
            )
    return list(groups.values())


class _Reader:
    """A parser of delay cells. It reads each distinct cell once, and only for links that stay in the network."""

    def __init__(self, column: DelayColumn, links: list[Link], cells: list[str], numbers: Numbers) -> None:
        self._title, self._unit = column.title, column.unit
        self.factors = is_factor(column.heading)
        self.noun = "delay factor" if self.factors else "latency" if "laten" in column.heading.lower() else "delay"
        self.first_links: dict[str, int] = {}
        for index, (link, cell) in enumerate(zip(links, cells, strict=True)):
            if link.kept:
                self.first_links.setdefault(cell, index)
        self._parts: dict[str, tuple[str, Unit | None]] = {
            cell: (cell, None) if self.factors else split_unit(cell) for cell in self.first_links
        }
        texts: dict[str, int] = {}
        for cell, index in self.first_links.items():
            texts.setdefault(self._parts[cell][0], index)
        self._values = numbers(texts)

    def delay(self, cell: str, subject: str) -> float:
        text, unit = self._parts[cell]
        if is_missing(cell):
            check_link_delay(float("nan"), subject)
        if text not in self._values:
            example = "1.5" if self.factors else "20 or 20 ms" if self._unit else "0.02 or 20 ms"
            raise InputError(f"{subject} is {shown(cell)}, not a number such as {example}.")
        check_link_delay(value := self._values[text], subject)
        # Adding zero turns −0 into 0.
        return (unit or self._unit or SECONDS).seconds(value) + 0.0

    def notes(self, network: Network, used: Iterable[str]) -> list[str]:
        """Return the notes on the column and its unit. `used` are the cells that gave a delay."""
        if not (parts := [self._parts[cell] for cell in used]):
            return []
        if network.measured_tau is None:
            low, high = (number(float(value), 6) for value in (network.factors.min(), network.factors.max()))
            span = f"from {low} to {high}" if low != high else f"all {low}"
            return [f"Read the delays in {self._title} as factors of τ, {span}."]
        units = dict.fromkeys((unit or self._unit or SECONDS).name for _, unit in parts)
        bare = [self._values[text] for text, unit in parts if not (unit or self._unit)]
        note = f"Read the delays in {self._title} as {listing(list(units), 5)}."
        return [unit_doubt(note, max(bare, default=0)), longest_note(network)]


def unit_doubt(note: str, largest: float) -> str:
    """Add an offer of milliseconds to the note if `largest`, the largest delay without a unit, is 1 or more."""
    if largest < _LONG_DELAY:
        return note
    return Caution(f"{note} If the numbers without a unit are milliseconds, {way_out('delay_unit', 'ms')}.")


def longest_note(network: Network) -> Summary:
    return Summary(f"The longest is τ = {number(network.measured_tau or 0, 6)} s.")
