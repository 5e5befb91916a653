"""The recipes of the architecture page work as written: a new setting, protocol, file format and plot."""

import json
import math
import re
import shutil
import subprocess
import sys

import pytest

from tests.support.server import ROOT

GUIDE = (ROOT / "docs/architecture.md").read_text("utf-8")
LINES = {
    "core/formats/reading.py": (
        "FORMATS = (\n",
        "from core.formats.graphs.arrows import is_arrows, read_arrows\n"
        'FORMATS = (\n    Format("arrows", is_arrows, read_arrows),\n',
    ),
    "components/panels.py": ('"protocols"]', '"protocols", "spread"]'),
}
PLACES = {
    "core/model/model_settings.py": "\n    def __post_init__",
    "core/model/system.py": "    return System(pattern.filled",
    "core/model/protocols/gallery.py": '    "plain": ',
}
"""The recipe's lines go into these files before this text. Every other recipe is a new file."""
SETTING = """
import json
import consensus_lab as lab
from app import server
from core.scenario.json_file import read_scenario, write_scenario
from core.scenario.schema import Scenario
client = server.test_client()
asked = client.post("/_lab/open", json={"search": "?example=paper&overhead=25%25"}).json["asked"]
stored = write_scenario(Scenario.model_validate_json(json.dumps(asked)))
pair = lab.simulate(lab.example("ring", 2), protocol="plain", tau=0.2, overhead=0.5, x0=[1, -1], times=[0, 0.3])
found = json.loads(stored)["version"], read_scenario(stored).model.overhead, pair.x[-1, 0]
print(json.dumps([client.get("/_dash-layout").text, *found]))
"""
PAGE = """
import json
from app import server
client = server.test_client()
ask = lambda route, **body: client.post(f"/_lab/{route}", json=body).json
scenario = ask("open", search="?example=paper&protocol=eager")["asked"]
setting = {"scenario": scenario, "epsilon": 1.0, "tau": 0.05}
frames = [ask("frame", views={"trajectories": view}, **setting) for view in ("spread", "protocols")]
data = ask("plot", panel="trajectories", view="spread", kind="csv", **setting)
print(json.dumps([client.get("/_dash-layout").text, [each["summaries"]["trajectories"] for each in frames], data]))
"""


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    copy = tmp_path_factory.mktemp("extended")
    for folder in "assets", "components", "consensus_lab", "core":
        shutil.copytree(ROOT / folder, copy / folder)
    shutil.copy(ROOT / "app.py", copy)
    for code, name in re.findall(r"```py\n(# (\S+\.py).*?)```", GUIDE, re.S):
        if name in PLACES:
            code = (copy / name).read_text("utf-8").replace(PLACES[name], code + PLACES[name], 1)
        (copy / name).write_text(code, "utf-8")
    for name, (old, new) in LINES.items():
        (copy / name).write_text((copy / name).read_text("utf-8").replace(old, new), "utf-8")
    (copy / "pair.txt").write_text("ARROWS a>b b>a")
    return lambda *words: subprocess.check_output([sys.executable, *words], cwd=copy, encoding="utf-8")


def test_on_the_command_line(python):
    found = json.loads(
        python(*["-m", "consensus_lab", "analyze", "pair.txt", "--protocol", "eager", "--tau", "0", "--json"])
    )
    assert (found["abscissa"], found["critical_delay"]) == pytest.approx((-4, math.pi / 8))
    assert re.search(r"eager.*spread|spread.*eager", python("-m", "consensus_lab", "plot", "--help"), re.S)


def test_in_the_page(python):
    layout, (spread, protocols), data = json.loads(python("-c", PAGE))
    assert '"Eager"' in layout and '"Spread"' in layout
    assert spread.startswith("Spread. It starts at") and data["name"] == "spread.csv"
    assert "Plain ends at 4.94." in protocols and "Eager ends at 4.94." in protocols


def test_a_setting_reaches_every_surface_from_two_files(python):
    flags = ["--protocol", "plain", "--tau", "0", "--overhead", "25%", "--json"]
    found = json.loads(python("-m", "consensus_lab", "analyze", "pair.txt", *flags))
    assert found["critical_delay"] == pytest.approx(math.pi / 4 / 1.25)
    layout, version, overhead, state = json.loads(python("-c", SETTING))
    assert "Overhead" in layout and (version, overhead) == (6, 0.25)
    # Until the delay of 0.3 s has passed, the first agent moves at the constant rate −2.
    assert state == pytest.approx(1 - 2 * 0.3)


def test_the_page_names_only_files_that_exist():
    paths = re.findall(r"`((?:assets|components|consensus_lab|core|tests)/[\w/.-]*)`", GUIDE)
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_each_step_from_a_slider_to_a_root_names_code_in_its_file():
    steps = re.findall(r"^\| \d+ \| `(\S+)` \| [^`|]*`(\w+)`", GUIDE, re.MULTILINE)
    assert len(steps) >= 10
    assert [name for path, name in steps if name not in (ROOT / path).read_text("utf-8")] == []
