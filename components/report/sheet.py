"""Lays out exercises as two HTML files to print: the sheet for the students, and the key with the working."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape
from typing import NamedTuple

from components.figures.network import labelled_links, network_figure
from components.figures.print_layout import for_print
from components.figures.traces import Json
from components.report.document import document
from components.report.named_figures import PAPER
from core.base.arrays import FloatArray
from core.base.wording import capitalized, number
from core.lessons.exercises import Exercise, Part
from core.model.assumptions import assumptions
from core.results.setting_text import equations_in_one_line, setting_in_words
from core.scenario.schema import Scenario

DEFAULT_TITLE = "Consensus with delays"

_WIDTH, _HEIGHT = 330, 260
_STYLE = """
.exercise { display: flex; flex-wrap: wrap; align-items: start; gap: 0 24px; }
.exercise > div { flex: 1 1 300px; }
.exercise figure { flex: 0 1 var(--figure); margin: 0; }
section { border-top: 1px solid var(--border); margin-top: 14px; }
section h2 { margin-top: 10px; }
ol { margin: 6px 0; padding-left: 22px; list-style: lower-alpha; }
.matrices { display: flex; flex-wrap: wrap; gap: 6px 28px; margin: 6px 0; }
.matrices > div { display: flex; align-items: center; gap: 6px; white-space: nowrap; }
.matrices table { width: auto; border-collapse: separate; border-inline: 1px solid var(--ink); border-radius: 8px; }
.matrices td { padding: 0 6px; border: 0; text-align: right; }
@media print { .exercise figure { flex-basis: auto; } .plot { zoom: 0.85; } }
"""


class Sheets(NamedTuple):
    sheet: str
    key: str


def sheets(exercises: Sequence[Exercise], title: str = DEFAULT_TITLE) -> Sheets:
    """Return both documents. The sheet holds nothing from which a script could read an answer."""
    rule = "An arrow points from the sender to the receiver. All values are constant before t = 0."
    problems = "".join(_problem(place, each) for place, each in enumerate(exercises, 1))
    answers = "".join(_answer(place, each) for place, each in enumerate(exercises, 1))
    figures, key_title = [_drawing(each.scenario) for each in exercises], f"{title}: key"
    return Sheets(
        document(title, f"<h1>{escape(title)}</h1><p>{rule}</p>{problems}", figures, _STYLE),
        document(key_title, f"<h1>{escape(key_title)}</h1>{answers}", [], _STYLE),
    )


def _drawing(scenario: Scenario) -> Json:
    figure = network_figure(scenario.network(), scenario.initial_states()[0], scenario.tau, PAPER, _WIDTH, _HEIGHT)
    return for_print(replace(figure, caption=""), PAPER, _WIDTH, _HEIGHT)


def _problem(place: int, exercise: Exercise) -> str:
    questions = "".join(f"<li>{_words(part.question)}</li>" for part in exercise.parts)
    text = f"<div>{_given(exercise.scenario)}<ol>{questions}</ol></div>"
    figure = '<figure><div class="plot"></div></figure>'
    return f'<section><h2>Exercise {place}</h2><div class="exercise">{figure}{text}</div></section>'


def _answer(place: int, exercise: Exercise) -> str:
    parts = "".join(map(_working, exercise.parts))
    given = f'<div class="quiet">{_given(exercise.scenario)}</div>'
    return f"<section><h2>Exercise {place}</h2>{given}<ol>{parts}</ol></section>"


def _given(scenario: Scenario) -> str:
    """List all that the answers depend on, since a small drawing may leave labels out."""
    network, settings, (x0, z0) = scenario.network(), scenario.settings(), scenario.initial_states()
    names, model = network.names, settings.model
    links = labelled_links(network, settings.tau, arrow="\u00a0→\u00a0")
    starts = {model.equations.variables[0]: x0.tolist()} | ({"z": z0.tolist()} if z0.any() else {})
    starts |= {name: [own.get(each, 0) for each in names] for name, own in scenario.contents().own_start.items()}
    late = (
        "Every term outside now() is delayed by τ" if "now" in model.equations.parts else "Every term is delayed by τ"
    )
    departures = [each for name, each in assumptions(network, model).items() if name not in ("protocol", "events")]
    is_plain = model.delays_own_state and network.delay_factors is None
    sentences = [
        f"{capitalized(', '.join([late] * is_plain + departures + list(map(str, model.events))))}.",
        f"{setting_in_words(settings)}.",
        f"Agents {', '.join(names)} start at "
        + " and ".join(f"{name} = ({', '.join(number(v, 6) for v in values)})" for name, values in starts.items())
        + ".",
        f"Links{', of weight 1' * bool((network.weights == 1).all())}: {', '.join(links) or 'none'}.",
    ]
    return f"<p><code>{escape(equations_in_one_line(settings))}</code></p><p>{escape(' '.join(sentences))}</p>"


def _working(part: Part) -> str:
    matrices = "".join(f"<div><span>{_words(name)} =</span>{_matrix(values)}</div>" for name, values in part.matrices)
    block = f'<div class="matrices">{matrices}</div>' * bool(matrices)
    return f"<li><b>{_words(part.question)}</b> {_words(' '.join(part.working))}{block}</li>"


def _matrix(values: FloatArray) -> str:
    rows = ("".join(f"<td>{number(value + 0.0, 4)}</td>" for value in row) for row in values.tolist())
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def _words(text: str) -> str:
    return (
        escape(text)
        .replace("L_in", "L<sub>in</sub>")
        .replace("L_out", "L<sub>out</sub>")
        .replace("τc", "τ<sub>c</sub>")
    )
