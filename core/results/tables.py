"""The table of each result that describes one network. A terminal, a notebook and a paper all show these."""

from dataclasses import replace

import numpy as np

from core.analysis.bounds import Bounds
from core.analysis.maps.result import StabilityMap
from core.analysis.point import Analysis
from core.analysis.trials.result import Trials
from core.base.table import BRIEF_ROWS, Table, table_of
from core.base.wording import listing, number
from core.graph.info import Info
from core.results.margin_text import margin_figure
from core.results.setting_text import caption_for
from core.results.trials_text import agreement_text, failure_text, final_text
from core.results.verdict_text import root_and_delay_text
from core.simulation.trajectory import Trajectory

BRIEF_AGENTS = 6

_AGREEMENTS = {"average": "on the average", "value": "on some value", "moving": "on a common motion"}
_NOT_SEARCHED = "not searched for yet"


@table_of.register
def _of_info(result: Info, brief: bool) -> Table:
    rows = [
        ("Agents", listing(result.names, most=8)),
        ("Links", result.links),
        ("Total weight", result.total_weight),
        ("Balanced", result.balanced),
        ("Largest component", result.largest_component),
        ("Links to connect it", result.links_to_connect),
    ]
    return Table(("", ""), rows, result.summary, result.notes)


@table_of.register
def _of_analysis(result: Analysis, brief: bool) -> Table:
    shown = replace(result, searches=False) if brief else result
    (root, limit), error = root_and_delay_text(shown, most=6), shown.error
    lacks_margin = shown.verdict == "converges" and shown.margin is None
    ideal = ", loss-free" * shown.is_lossy
    rows = [
        ("Agents, links", f"{shown.agents}, {shown.links}", ""),
        ("Verdict", shown.verdict, ""),
        *([("Agreement", _AGREEMENTS[shown.agreement], "")] if shown.agreement else []),
        (f"Rightmost root{ideal}", root, _error_text(error.rightmost_root)),
        (f"Critical delay{ideal}", limit if shown.crossing else _NOT_SEARCHED, _error_text(error.critical_delay)),
        *([("Safe varying delay", f"{number(safe, 6)} s", "")] if (safe := shown.safe_varying_delay) else []),
        ("Delay margin", _NOT_SEARCHED if lacks_margin else margin_figure(shown), ""),
    ]
    advice = ("Reading critical_delay or delay_margin starts its search.",) * (lacks_margin or not shown.crossing)
    caption = caption_for("Stability", shown.network, shown.settings)
    return Table(("", "", "Error"), rows, caption, (*shown.notes, *advice))


@table_of.register
def _of_bounds(result: Bounds, brief: bool) -> Table:
    return bounds_table(result, result.guaranteed_delay)


def bounds_table(result: Bounds, delay: float | str | None) -> Table:
    """Return the table of the bounds. `delay` is the guaranteed delay, as a number or with its reliable digits."""
    rows = [("Gain limit", result.epsilon_limit), ("Guaranteed delay", delay)]
    return Table(("", ""), rows, "The bounds of the network, with the delay in seconds.", result.notes)


@table_of.register
def _of_trajectory(result: Trajectory, brief: bool) -> Table:
    analysis = result.run.analysis
    protocol, names = analysis.model.equations, analysis.network.names
    state, shown = protocol.state_name, BRIEF_AGENTS if brief else len(names)
    header = ["t", *(f"{state} {name}" for name in names[:shown])]
    notes = (f"These are the first {shown} of {len(names):,} agents.",) * (shown < len(names))
    caption = caption_for("The states", analysis.network, analysis.settings)
    rows = list(np.column_stack([result.t, result.x[:, :shown]]))
    table = Table(header, rows, caption, (*result.notes, *notes))
    return table.thinned(BRIEF_ROWS) if brief else table


@table_of.register
def _of_map(result: StabilityMap, brief: bool) -> Table:
    columns = result.epsilons, result.critical_delay, np.fmin.reduce(result.abscissa, axis=0)
    first = not result.has_gain
    caption = f"{result.converges.sum():,} of {result.abscissa.size:,} settings converge."
    rows = np.column_stack(columns)[:, first:].tolist()
    table = Table(("Gain", "Critical delay", "Lowest abscissa")[first:], rows, caption, result.notes)
    return table.thinned(BRIEF_ROWS) if brief else table


@table_of.register
def _of_trials(result: Trials, brief: bool) -> Table:
    low, high = (f"{number(100 * end)}%" for end in result.converged_interval)
    rows = [
        (
            "Converged",
            f"{result.agreed:,} of {result.count:,}",
            f"{low} to {high}, with 95% confidence" * result.is_random,
        )
    ]
    if final := result.final_value:
        ends = f"{number(final.low, 6)} to {number(final.high, 6)} in 90% of the runs" * result.is_random
        rows += [("Average", number(result.average, 6), ""), ("Final value", final_text(result), ends)]
    if settling := result.settling_time:
        most = f"at most {number(settling.high)} s in 95% of the runs" * result.is_random
        rows.append(("Settling time", f"{number(settling.median)} s", most))
    caption = f"{agreement_text(result)}." if result.verdict == "converges" else failure_text(result)[0]
    return Table(("", "", ""), rows, caption, result.notes)


def _error_text(error: float | None) -> str:
    return number(error, 1) if error else ""
