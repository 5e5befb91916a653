"""The reader for link lists: tables with one link in each row."""

import re
import unicodedata
from dataclasses import replace
from functools import partial

from core.base.csv_text import without_formula_guard
from core.base.errors import InputError
from core.base.limits import MAX_LINKS, MAX_LOG_ROWS, check_size
from core.base.notes import Caution, Summary
from core.formats.delays.building import Link, build_network
from core.formats.offers import way_out
from core.formats.options import Reading, ReadOptions
from core.formats.tables.clock import clock_columns, row_times, unread_note
from core.formats.tables.columns import (
    Columns,
    column_with_units,
    durations,
    find_ends,
    find_weight,
    lists_delays,
    lists_measurements,
    named_column,
    option_value,
    spare_numbers,
    time_columns,
)
from core.formats.tables.delays import (
    check_spaced_widths,
    delay_numbers,
    find_delays,
    with_losses_joined,
    with_units_joined,
    with_units_row,
)
from core.formats.tables.direction import konect_kind, stated_directions
from core.formats.tables.grid import SAMPLE, Grid, Row, check_widths, column, ignored_note, shown
from core.formats.tables.header import has_header
from core.formats.tables.headings import is_delay, names_both_ends, weight_rank
from core.formats.tables.numbers import counts_up, is_number, is_whole, read_numbers, rough_value
from core.formats.tables.plausibility import check_ends, check_not_prose
from core.graph.builder import NetworkBuilder

_KONECT_COLUMNS = ["source", "target", "weight", "timestamp"]
_NOT_ZERO = re.compile(r"[0.,]*[1-9]")


def read_link_list(grid: Grid, options: ReadOptions) -> Reading:
    notes = list(grid.notes)
    guessing = not (options.table or konect_kind(grid) or names_both_ends(grid.rows[0].cells))
    if guessing:
        check_not_prose(grid)
    table = _split_header(grid, notes)
    ends = find_ends(table)
    sources, targets = (_names(table, index) for index in ends)
    check_size(len({*sources, *targets}))
    if guessing:
        check_ends(table, ends)
    if konect_kind(grid) == "bip":
        sources, targets = [f"L{name}" for name in sources], [f"R{name}" for name in targets]
        notes.append("The network is bipartite, so each column numbers its own agents: L1, L2, … and R1, R2, ….")
    agents = _agents(sources, targets, notes)
    named, weight = _delays_and_weights(table, ends, options, grid.preview)
    if weight is not None and len(sources) > MAX_LINKS:
        _check_link_count(sources, targets, column(table.rows, weight))
    spare = [index for index in range(len(table.header)) if index not in (*ends, weight, named)]
    has_delays = lists_delays(table, ends, named)
    guessed = weight is not None and not options.weight and weight_rank(table.header[weight]) != 0
    measured = weight is None and lists_measurements(table, ends, named)
    is_log = measured and len(set(zip(sources, targets, strict=True))) < len(sources)
    clocks = clock_columns(table, spare) if is_log and len(sources) <= MAX_LOG_ROWS else []
    times = row_times(table, clocks, grid.delimiter)
    notes += _column_notes(table, ends, weight, [index for index in spare if times is None or index not in clocks])
    if clocks and times is None:
        notes.append(unread_note(table, clocks[0]))
    if weight is not None and guessed:
        notes.append(_guess_note(table, weight, may_be_delays=not has_delays and options.delay is None))
    elif weight is None and not options.weight:
        notes += _column_offers(table, spare, ends, may_be_delays=not has_delays and options.delay is None)
    delays = find_delays(table, spare, named, options, notes)
    delays = delays and replace(delays, times=times)
    weights = [1.0] * len(sources) if weight is None else _weights(table, weight, grid.delimiter, notes)
    directions = stated_directions(grid, table, ends, spare, options, notes)
    builder = NetworkBuilder(adds_repeats=not (options.unweighted or measured))
    builder.notes += notes
    for name in agents:
        builder.add_agent(name)
    places = (f"Line {row.line}" for row in table.rows)
    links = map(Link, sources, targets, weights, places, (directed is not False for directed in directions))
    network = build_network(builder, links, delays, partial(delay_numbers, table.rows, grid.delimiter, builder.notes))
    return Reading(network, guessed_weights=guessed, states_direction=None not in directions)


def _split_header(grid: Grid, notes: list[str]) -> Columns:
    first = grid.rows[0]
    if max(len(first.cells), grid.width) < 2:
        raise InputError(f"Line {first.line} has one cell, but a link needs a source and a target.")
    if len(first.cells) < 2 or not has_header(grid.rows):
        check_widths(grid.rows, grid.width)
        konect = konect_kind(grid) and grid.width <= len(_KONECT_COLUMNS)
        return Columns(_KONECT_COLUMNS[: grid.width] if konect else [""] * grid.width, grid.rows)
    # Files that were joined end to end repeat their header.
    header, rows = first.cells, [row for row in grid.rows if row.cells != first.cells]
    if not rows:
        raise InputError("The file has a header but no links.")
    if len(rows) < len(grid.rows) - 1:
        notes.append("Skipped the lines that repeat the header.")
    if not names_both_ends(header):
        notes.append(f"Read line {first.line} as the header, not as a link.")
    if grid.delimiter == " ":
        header, rows = with_units_joined(header, rows)
        rows = with_losses_joined(header, rows)
    if _has_row_names(rows, len(header), grid.quoted):
        header = ["", *header]
    if grid.delimiter == " ":
        check_spaced_widths(header, rows)
    # Spreadsheets leave out empty cells at the end of a row.
    check_widths([row for row in rows if len(row.cells) > len(header)], len(header))
    return with_units_row(header, rows, notes)


def _has_row_names(rows: list[Row], headings: int, quoted: bool) -> bool:
    """Whether the first column is R's row numbers, which have no heading, and not numbered sources."""
    if any(len(row.cells) != headings + 1 for row in rows):
        return False
    first = column(rows, 0)
    if quoted:
        return len(set(first)) == len(first) and all(map(is_whole, first))
    return counts_up(first) and not any(map(is_number, column(rows[:SAMPLE], 1)))


def _names(table: Columns, index: int) -> list[str]:
    names = column(table.rows, index)
    if "" in names:
        raise InputError(
            f"Line {table.rows[names.index('')].line} has no name in {table.title(index)}. "
            "A link needs a source and a target; list an agent without links as a link to itself."
        )
    for name in dict.fromkeys(names):
        if "\n" in name:
            raise InputError(f"Line {table.rows[names.index(name)].line}: the name {shown(name)} spans several lines.")
    return [without_formula_guard(name) if name[0] == "'" else name for name in names]


def _agents(sources: list[str], targets: list[str], notes: list[str]) -> list[str]:
    names = list(dict.fromkeys(name for pair in zip(sources, targets, strict=True) for name in pair))
    spellings: dict[str | float, str] = {}
    for name in names:
        twin = spellings.setdefault(rough_value(name) if is_number(name) else _folded(name), name)
        if twin != name:
            notes.append(Caution(f"Names are text, so {shown(twin)} and {shown(name)} are different agents."))
            break
    return sorted(names, key=int) if all(map(is_whole, names)) else names


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).strip(".,;")


def _check_link_count(sources: list[str], targets: list[str], weights: list[str]) -> None:
    """Refuse too many links early. The builder would do so only after parsing up to a million weights."""
    links = zip(sources, targets, weights, strict=True)
    check_size(
        0, len({(source, target) for source, target, cell in links if source != target and _NOT_ZERO.match(cell)})
    )


def _weights(table: Columns, index: int, delimiter: str, notes: list[str]) -> list[float]:
    cells = column(table.rows, index)
    first_lines = dict(zip(reversed(cells), (row.line for row in reversed(table.rows)), strict=True))
    distinct = sorted(Row(line, [cell]) for cell, line in first_lines.items())
    values = read_numbers(distinct, delimiter, notes)
    for line, (cell,) in distinct:
        if cell not in values:
            fault = f"{shown(cell)} is not a number" if cell else "is missing"
            raise InputError(
                f"Line {line}: the weight {fault}. "
                f"If {table.title(index)} holds no weights, {way_out('weight', 'none')}."
            )
    return [values[cell] for cell in cells]


def _delays_and_weights(
    table: Columns, ends: tuple[int, int], options: ReadOptions, preview: str
) -> tuple[int | None, int | None]:
    """Return the column that an option or a unit marks as the delays, and the column of weights. Either may be None."""
    named = named_column(table, ends, options.delay_name, "delays") if options.delay_name else None
    if options.delay is None and not lists_delays(table, ends, None):
        # A unit of time shows which column holds the delays, whether it stands in the cells or in the options.
        named = column_with_units(table, ends)
        if named is None and options.unit:
            later = [index for index in time_columns(table, ends) if index > max(ends)]
            named = next(iter(durations(table, ends) or later), None)
    weight = find_weight(table, ends, named, options, preview)
    unnamed = weight is not None and not options.weight and weight_rank(table.header[weight]) != 0
    if unnamed and options.unit and not options.undelayed and not lists_delays(table, ends, named):
        # A unit of delays was given, and this is the only column that it can belong to.
        return weight, None
    return named, weight


def _guess_note(table: Columns, weight: int, *, may_be_delays: bool) -> Caution:
    note = f"Guessed that {table.title(weight)} holds the weights. If not, {way_out('weight', 'none')}."
    return Caution(f"{note} {_offer(table, weight, 'delay')}" if may_be_delays else note)


def _column_offers(table: Columns, spare: list[int], ends: tuple[int, int], *, may_be_delays: bool) -> list[str]:
    """Offer the first ignored column that could hold the weights, and a time that could be a delay."""
    weights = [index for index in spare_numbers(table, spare, ends) if min(map(rough_value, table.sample(index))) >= 0]
    times = time_columns(table, ends) if may_be_delays else []
    notes: list[str] = [Summary(_offer(table, index, "weight")) for index in weights[:1]]
    if likely := [index for index in durations(table, ends) if index in times]:
        return [Caution(f"Read no delays. {_offer(table, likely[0], 'delay')}"), *notes]
    return [*notes, *(Summary(_offer(table, index, "delay")) for index in times[:1])]


def _offer(table: Columns, index: int, option: str) -> str:
    return f"If {table.title(index)} holds the {option}s, {way_out(option, option_value(table, index))}."


def _column_notes(table: Columns, ends: tuple[int, int], weight: int | None, spare: list[int]) -> list[str]:
    start = f"Read as a list of links from {table.title(ends[0])} to {table.title(ends[1])}"
    if weight is None:
        notes = [f"{start}.", Summary("Each link has weight 1.")]
    else:
        notes = [f"{start}, with the weights in {table.title(weight)}."]
    if others := [table.title(index) for index in spare if not is_delay(table.header[index])]:
        notes.append(ignored_note(others))
    return notes
