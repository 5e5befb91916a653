"""Lays out a report as one HTML file. All text is escaped here."""

from dataclasses import dataclass
from html import escape

from components.figures.traces import Json
from components.report.document import document
from core.results.explanation import Explanation
from core.scenario.json_file import SUFFIX
from core.tuning.requirements import Check

FIGURE_WIDTH = 460
FIGURE_HEIGHT = 330


@dataclass(frozen=True)
class ReportFigure:
    """A Plotly figure with its title and caption."""

    name: str
    title: str
    caption: str
    figure: Json


@dataclass(frozen=True)
class Report:
    """Everything that a report shows."""

    subject: str
    check: Check
    words: Explanation
    review: dict[str, str]
    """What limits the margin, and the weakest link and agent."""
    results: dict[str, str]
    failures: dict[str, str]
    """The worst single losses and their effects, if they were computed."""
    assumptions: dict[str, str]
    notes: tuple[str, ...]
    figures: list[ReportFigure]
    inputs: dict[str, str]
    """The scenario in words, unless it is large."""
    scenario: str
    script: str
    """The Python script that reproduces the results. It is empty for a network with many links."""


def page(report: Report) -> str:
    """Return the report as an HTML document."""
    words, check = report.words, report.check
    notes = "".join(f"<li>{escape(note)}</li>" for note in report.notes)
    body = f"""<header><b>Consensus Lab report</b> · {escape(report.subject)}</header>
<section id="verdict" data-verdict="{check.verdict}" data-decision="{check.decision}"
  style="--tone: var(--{check.tone})">
<h1>{escape(check.headline)}</h1>
<p><b>{escape(words.headline)}</b> {escape(words.detail)}</p>
<p class="quiet">{escape(words.assumes or "Under the assumptions of the paper, arXiv:1502.04364.")}</p>
</section>
{_requirements(check)}
{_table("Reserves", report.review) * bool(report.review)}
<div class="columns">
{_table("Results", report.results)}
{_table("Assumptions", report.assumptions)}
</div>
{_table("Failures", report.failures) * bool(report.failures)}
{f'<section id="notes"><h2>Notes</h2><ul>{notes}</ul></section>' * bool(notes)}
<h2>Figures</h2>
<noscript><p>The figures need JavaScript.</p></noscript>
<div class="columns">
{"".join(_figure(number, figure) for number, figure in enumerate(report.figures, 1))}
</div>
{_table("Scenario", report.inputs)}
<p class="quiet">This report's HTML file holds the whole scenario, in full precision. To open it again, use
<i>Save the scenario</i>. Drop that file on the Consensus Lab page, or give it to any command as the network.</p>
{_source("scenario", f"scenario{SUFFIX}", report.scenario)}
{_source("script", "reproduce.py", report.script) * bool(report.script)}"""
    return document(f"Consensus Lab report: {report.subject}", body, [each.figure for each in report.figures])


def _table(title: str, rows: dict[str, str]) -> str:
    cells = "".join(
        f'<tr><th scope="row">{escape(name)}</th><td>{escape(text)}</td></tr>' for name, text in rows.items()
    )
    return f'<section id="{title.lower()}"><h2>{title}</h2><table>{cells}</table></section>'


def _requirements(check: Check) -> str:
    rows = "".join(
        f'<tr><th scope="row">{each.title}</th><td>{escape(each.found)}</td><td>{escape(each.wanted or "–")}</td>'
        f'<td class="{each.status.lower()}">{each.status or "not required"}</td></tr>'
        for each in check.criteria
    )
    head = "".join(f'<th scope="col">{name}</th>' for name in ("Criterion", "Found", "Required", "Result"))
    return f'<section id="requirements"><h2>Requirements</h2><table><tr>{head}</tr>{rows}</table></section>'


def _figure(number: int, figure: ReportFigure) -> str:
    caption = f"<figcaption><b>{number}. {escape(figure.title)}.</b> {escape(figure.caption)}</figcaption>"
    return f'<figure id="figure-{figure.name}"><div class="plot"></div>{caption}</figure>\n'


def _source(name: str, file: str, text: str) -> str:
    return (
        f'<button data-of="{name}-text" data-file="{file}">Save the {name}</button>'
        f'<button data-of="{name}-text">Copy the {name}</button>'
        f'<details><summary>{file}</summary><pre id="{name}-text">{escape(text)}</pre></details>'
    )
