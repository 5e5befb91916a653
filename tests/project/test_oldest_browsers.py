"""The page uses nothing that the oldest supported browsers lack, by MDN's compatibility data."""

import json
import re

import pytest

from tests.support.server import ROOT

OLDEST = {"chrome": 111, "firefox": 128, "safari": 16.4, "safari_ios": 16.4}
DATA = ROOT / ".venv/node_modules/@mdn/browser-compat-data/data.json"
NAMESAKES = {"changed", "difference", "draw", "restore", "union"}
"""Methods of the page's own, or of Cytoscape's."""
OPTIONAL = {"-moz-range-thumb", "-webkit-slider-thumb", "resize", "scrollbar-width", "fromBase64"}
"""Styles that a browser may ignore, and a function that the page first tests for."""


def is_missing(feature):
    """Whether some oldest browser lacks it. A partial implementation counts as one."""

    def has(statement, oldest):
        since = str(statement["version_added"]).lstrip("≤")
        is_plain = not {"prefix", "alternative_name", "flags"} & statement.keys()
        return is_plain and since[0].isdigit() and float(".".join(since.split(".")[:2])) <= oldest

    support = {name: feature["__compat"]["support"][name] for name in OLDEST}
    listed = {name: each if isinstance(each, list) else [each] for name, each in support.items()}
    return not all(any(has(each, OLDEST[name]) for each in statements) for name, statements in listed.items())


def features(group):
    return {name: each for name, each in group.items() if name != "__compat" and "__compat" in each}


@pytest.fixture(scope="module")
def data():
    return json.loads(DATA.read_text("utf-8"))


def newer_in_script(data, text):
    """A method counts if every class that has one of its name is too new. A call with ?. is guarded."""
    owners = features(data["api"]) | features(data["javascript"]["builtins"])
    members = {}
    for owner, each in owners.items():
        for name, feature in features(each).items():
            members.setdefault(name.removesuffix("_static"), {})[owner] = is_missing(feature)
    called = {name for name in re.findall(r"\.(\w+)\(", text) if all(members.get(name, {"": False}).values())}
    static = {name for owner, name in re.findall(r"\b([A-Z]\w+)\.(\w+)", text) if members.get(name, {}).get(owner)}
    names = re.findall(r"(?<![.\w])(?:new (\w+)|(\w+)\()", text)
    made = {name for name, _ in names if name in owners and is_missing(owners[name])}
    return called | static | made | {name for _, name in names if members.get(name, {}).get("Window")}


def newer_in_style(data, text):
    css, text = data["css"], re.sub(r'/\*.*?\*/|"[^"]*"', "", text, flags=re.DOTALL)
    used = [
        (css["properties"], r"[{;]\s*([a-z][a-z-]*):"),
        (css["selectors"], r"\S:([a-z-]+)"),
        (css["at-rules"], r"@([a-z-]+)"),
        (css["types"] | css["types"]["color"], r"([a-z-]+)\("),
    ]
    return {
        name
        for group, pattern in used
        for name in re.findall(pattern, text)
        if name in features(group) and is_missing(group[name])
    }


def test_it_catches_what_once_broke_safari(data):
    script = "part.checkVisibility(); Map.groupBy(a, b); Promise.withResolvers(); requestIdleCallback(f); a.at(-1)"
    assert newer_in_script(data, script) == {"checkVisibility", "groupBy", "withResolvers", "requestIdleCallback"}
    style = "a:popover-open { field-sizing: content; color: light-dark(red, blue); top: 0 } @starting-style {}"
    assert newer_in_style(data, style) == {"popover-open", "field-sizing", "light-dark", "starting-style"}


def test_the_page_uses_nothing_newer(data):
    scripts = "".join(path.read_text("utf-8") for path in (ROOT / "assets").rglob("*.*js"))
    styles = "".join(path.read_text("utf-8") for path in (ROOT / "assets/css").glob("*.css"))
    assert newer_in_script(data, scripts) | newer_in_style(data, styles) <= NAMESAKES | OPTIONAL


def test_the_readme_states_these_versions():
    stated = f"Chrome or Edge {OLDEST['chrome']}, Firefox {OLDEST['firefox']} or Safari {OLDEST['safari']}"
    assert stated in (ROOT / "README.md").read_text("utf-8")
