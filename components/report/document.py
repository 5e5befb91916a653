"""An HTML file that works offline and prints well, with Plotly embedded if it has figures."""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from components.figures.palette import FONT, PALETTES
from components.figures.traces import Json

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"

_STYLE = """
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font-size: 15px; line-height: 1.5; }
main { max-width: 1040px; margin: 24px auto; padding: 32px 44px 40px; border: 1px solid var(--border);
  border-radius: 12px; background: var(--card); overflow-wrap: anywhere; }
h1 { margin: 0 0 4px; font-size: 24px; line-height: 1.25; }
h2 { margin: 28px 0 8px; font-size: 17px; break-after: avoid; }
p, ul { margin: 4px 0; }
ul { padding-left: 20px; }
header, th, figcaption, .quiet { color: var(--muted); }
header b { color: var(--ink); }
#verdict { margin-top: 16px; padding: 4px 0 2px 16px; border-left: 5px solid var(--tone); }
#verdict h1 { color: var(--tone); }
.columns { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--figure)), 1fr)); gap: 0 28px; }
table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 5px 0; border-top: 1px solid var(--border); text-align: left; vertical-align: top; }
th { padding-right: 16px; font-weight: 400; white-space: nowrap; }
#requirements td { padding-right: 12px; }
#requirements td:last-child { color: var(--muted); }
#requirements :is(td.pass, td.fail, td.undecided) { font-weight: 600; white-space: nowrap; }
#requirements td.pass { color: var(--good); }
#requirements td.fail { color: var(--bad); }
#requirements td.undecided { color: var(--warning); }
section { break-inside: avoid; }
figure { margin: 8px 0 20px; break-inside: avoid; }
figcaption { margin-top: 6px; font-size: 13px; }
figcaption b { color: var(--ink); }
.plot { width: var(--figure); height: var(--tall); zoom: var(--fit, 1); }
button { margin: 8px 6px 8px 0; padding: 6px 14px; border: 1px solid var(--border); border-radius: 8px;
  background: var(--page); color: inherit; font: inherit; cursor: pointer; }
summary { color: var(--accent); cursor: pointer; }
pre { max-height: 420px; overflow: auto; padding: 12px; border-radius: 8px; background: var(--page); font-size: 12px; }
@media screen and (max-width: 640px) { main { margin: 0; padding: 16px; border: 0; border-radius: 0; } }
@page { margin: 16mm; }
@media print {
  body { background: none; font-size: 10pt; }
  main { margin: 0; padding: 0; border: 0; }
  h1 { font-size: 16pt; }
  h2 { margin-top: 14pt; font-size: 12pt; }
  table, figcaption { font-size: 8.5pt; }
  .columns { grid-template-columns: 1fr 1fr; gap: 0 16px; }
  figure { margin: 4px 0 10px; }
  .plot { zoom: 0.71; }
  button, details:not([open]) { display: none; }
  pre { max-height: none; padding: 0; background: none; white-space: pre-wrap; font-size: 7.5pt; }
}
"""

_SCRIPT = """
const config = {displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: 'reset'};
const figures = JSON.parse(document.getElementById('figures').textContent), plots = document.querySelectorAll('.plot');
const fit = () => {
  const share = plots[0].parentNode.clientWidth / figures[0].layout.width;
  document.body.style.setProperty('--fit', Math.min(1, share));
};
// Plotly measures its text, so it draws at full size first.
Promise.all([...plots].map((plot, index) => Plotly.newPlot(plot, {...figures[index], config}))).then(() => {
  fit();
  addEventListener('resize', fit);
  document.body.dataset.drawn = 'true';
});
document.addEventListener('click', async ({target}) => {
  const {of, file} = target.dataset ?? {}, source = of && document.getElementById(of);
  if (!source) return;
  if (file) {
    const href = URL.createObjectURL(new Blob([source.textContent]));
    return Object.assign(document.createElement('a'), {href, download: file}).click();
  }
  if (await navigator.clipboard?.writeText(source.textContent).then(() => true, () => false)) {
    target.textContent = 'Copied';
  } else {
    source.parentNode.open = true;
    getSelection().selectAllChildren(source);
    target.textContent = 'Selected: press Ctrl+C';
  }
});
"""


def document(title: str, body: str, figures: Sequence[Json], style: str = "") -> str:
    """Return the document. `body` is HTML, with an element of the class `plot` for each figure. All have one size."""
    sizes = scripts = ""
    if figures:
        plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")
        # Escaping "<" keeps the data from closing its script element.
        data = json.dumps(figures, allow_nan=False).replace("<", "\\u003c")
        scripts = f'<script type="application/json" id="figures">{data}</script>\n'
        scripts += f"<script>{plotly}</script>\n<script>{_SCRIPT}</script>"
        sizes = "--figure:{width}px;--tall:{height}px;".format_map(figures[0]["layout"])
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<link rel="icon" href="data:,">
<style>:root {{ {PALETTES["light"].css()}{sizes} font-family: {FONT}; }}{_STYLE}{style}</style>
</head>
<body>
<main>
{body}
</main>
{scripts}
</body>
</html>
"""
