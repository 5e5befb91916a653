"""The tables of `optimize`, `advise`, `failures` and `check`. A terminal, a notebook and a paper all show these."""

from typing import Any

from core.base.table import MAX_LATEX_ROWS, Table, table_of
from core.model.protocols.typesetting import symbol_of
from core.results.setting_text import caption_for
from core.tuning.advice import Advice
from core.tuning.failures import Failures
from core.tuning.optimum import Optimum
from core.tuning.requirements import Check
from core.tuning.summaries import advice_text, failures_text, optimum_text

_BRIEF_RANKS = 8


@table_of.register
def _of_optimum(result: Optimum, brief: bool) -> Table:
    values = {"Gain ε": result.epsilon, "Delay τ": result.tau, "Coupling K": result.coupling}
    values |= {f"Gain {symbol_of(name)}": value for name, value in result.gains.items()}
    rows = [row for row in (values | {"Abscissa": result.abscissa}).items() if row[1] is not None]
    return Table(("", ""), rows, " ".join(filter(None, optimum_text(result))), result.notes)


@table_of.register
def _of_advice(result: Advice, brief: bool) -> Table:
    shown, present = result.changes[: _BRIEF_RANKS if brief else MAX_LATEX_ROWS], result.present
    rows = [(each.action, each.source, each.target, each.critical_delay, each.abscissa, each.delay) for each in shown]
    header = "Action", "From", "To", "Critical delay", "Abscissa", "Link delay"
    caption = f"{caption_for('Single changes', present.network, present.settings)} {advice_text(result)}"
    return Table(header, rows, caption, (*result.notes, *_left_out("best", len(rows), len(result.changes))))


@table_of.register
def _of_failures(result: Failures, brief: bool) -> Table:
    most, present = _BRIEF_RANKS if brief else MAX_LATEX_ROWS // 2, result.present
    losses: list[tuple[str, Any]] = [(f"link {each.source} → {each.target}", each) for each in result.links[:most]]
    losses += [(f"agent {each.agent}", each) for each in result.agents[:most]]
    rows = [(name, each.verdict, each.abscissa, each.critical_delay) for name, each in losses]
    caption = f"{caption_for('Single losses', present.network, present.settings)} {failures_text(result)}"
    notes = *result.notes, *_left_out("worst", len(rows), len(result.links) + len(result.agents))
    ideal = ", loss-free" * present.is_lossy
    header = "Lost", "Verdict", f"Abscissa{ideal}", f"Critical delay{ideal}"
    if not result.outages:
        return Table(header, rows, caption, notes)
    silences = [(f"outage of {each.agent}", each.verdict, "", "", each.error) for each in result.outages[:most]]
    return Table((*header, "Lasting error"), [*((*row, "") for row in rows), *silences], caption, notes)


@table_of.register
def _of_check(result: Check, brief: bool) -> Table:
    rows = [(each.title, each.found, each.wanted, each.status) for each in result.criteria]
    return Table(("", "Found", "Required", ""), rows, result.headline, result.notes)


def _left_out(which: str, shown: int, total: int) -> tuple[str, ...]:
    return (f"These are the {which} {shown:,} of {total:,}.",) * (shown < total)
