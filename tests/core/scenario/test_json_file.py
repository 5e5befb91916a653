import base64
import contextlib
import gzip
import json
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import consensus_lab as lab
from core.base.errors import InputError
from core.formats.options import ReadOptions
from core.graph.network import Network
from core.scenario.json_file import read_link, read_scenario, write_link, write_scenario
from core.scenario.reading import read_contents
from core.scenario.schema import Agent, Link, Scenario, scenario_for
from tests.support.server import ROOT

RELEASED = ROOT / "tests/data/released"
TEXT = (RELEASED / "version1.lab.json").read_text("utf-8")
LINK = (RELEASED / "version1.link.txt").read_text().strip()


def read(data):
    return read_contents(data, "", ReadOptions())


def check_whole(found):
    assert found.network.names == ("Zürich", "=1+1", '<b>"007"</b>')
    assert found.network.link_list() == [(0, 1, 1), (1, 2, 2.5), (2, 0, 1 / 3), (0, 2, 1e-7)]
    assert found.network.positions.tolist() == [[0, -120.5], [110, 60], [-110, 60]]
    assert (found.epsilon, found.tau, list(found.x0), list(found.z0)) == (0.75, 0.125, [9, -1.5, 0.1], [0, 0.25, 0])


@pytest.mark.parametrize("name", ["version1.lab.json", "version1.link.txt"])
def test_what_was_released_opens_whole(name):
    check_whole(lab.load_scenario(RELEASED / name))


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.replace("\n", "\r\n").encode(encoding) for encoding in ("utf-8-sig", "utf-16", "cp1252")),
        f"```json\n// mine\n{TEXT}```\n".encode(),
        gzip.compress(TEXT.encode()),
        json.dumps(json.loads(TEXT), sort_keys=True).encode(),
        f"{LINK[:70]}\r\n {LINK[70:]}).".encode(),
    ],
    ids=["bom", "utf-16", "cp1252", "fenced", "gzip", "reordered", "wrapped link"],
)
def test_as_editors_and_mail_programs_leave_it(data):
    check_whole(read(data))


@pytest.mark.parametrize("name", ["version4.lab.json", "version4.link.txt"])
def test_a_typed_protocol_opens_whole(name):
    found = lab.load_scenario(RELEASED / name)
    check_whole(found)
    protocol = found.model.equations
    assert (protocol.name, protocol.variables, protocol.gains) == ("Flock <b>", ("x", "v"), {"alpha": 0.25})
    assert (found.model.lag, found.start) == (0.01, {"v": {"Zürich": -2}})


@pytest.mark.parametrize("name", ["version5.lab.json", "version5.link.txt"])
def test_imperfect_links_open_whole(name):
    found = lab.load_scenario(RELEASED / name)
    check_whole(found)
    links = {"loss": 0.25, "burst": 3, "jitter": 0.01, "resample": True, "running_sums": True, "seed": 7}
    events = ["1,silence,Zürich,=1+1", "2,shift,=1+1,-2.5"]
    assert found.model == lab.Model(delay_model="messages", sample_period=0.02, events=events, **links)
    probes = found.network.probes["Zürich", "=1+1"]
    assert (probes.answered.tolist(), probes.times.tolist(), probes.period) == ([0.1, 0.15], [0, 0.5, 1], 1.5)


@st.composite
def scenarios(draw):
    names = draw(st.lists(st.text(min_size=1, max_size=8).filter(str.strip), max_size=5, unique=True))
    number, positive = st.floats(-1e100, 1e100), st.floats(1e-100, 1e100)
    agents = [
        Agent(name=name, position=(draw(number), draw(number)), state=draw(number), surplus=draw(number))
        for name in names
    ]
    pairs = [(a, b) for a in range(len(names)) for b in range(len(names)) if a != b and draw(st.booleans())]
    links = [Link(source=a, target=b, weight=draw(positive)) for a, b in pairs]
    return Scenario(agents=agents, links=links, epsilon=draw(positive), tau=draw(st.floats(0, 1e100)))


@given(scenarios())
def test_write_then_read_is_the_identity(scenario):
    assert read_scenario(write_scenario(scenario)) == scenario == read_link(write_link(scenario))


@settings(max_examples=400)
@given(st.sampled_from([TEXT, LINK]), st.integers(0, 700), st.integers(0, 6), st.binary(max_size=3))
def test_mutated_bytes_give_a_network_or_a_clear_error(text, start, length, insert):
    data = text.encode()
    with contextlib.suppress(InputError):
        assert read(data[:start] + insert + data[start + length :]).network.agents > 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT[:300], "cut off at line 9"),
        (TEXT.replace('"version": 1', '"version": 9, "new": 1'), "version 9.*Upgrade"),
        (TEXT.replace("-1.5", "NaN"), r"agents\[1\].state.*finite"),
        (TEXT.replace("-1.5", '"x"'), r"agents\[1\].state"),
        (TEXT.replace("2.5", "-2.5"), "negative"),
        (TEXT.replace('"target": 1', '"target": 7'), "does not exist"),
        (TEXT.replace("0.75", "0"), "epsilon"),
        (TEXT.replace("0.75", "[" * 100_000), "damaged"),
        (TEXT.replace('"format"', '"fromat"'), 'lacks "format"'),
        (LINK[:-9], "cut off"),
        ("#scenario=" + base64.urlsafe_b64encode(zlib.compress(b" " * 2**26)).decode(), "32 MB"),
    ],
    ids=range(11),
)
def test_damage_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text.encode())


@pytest.mark.parametrize(("unit", "kept"), [(100, True), (0.01, False), (1e200, False)])
def test_a_files_picture_is_kept_and_rescaled_only_if_it_must_be(unit, kept):
    shape = np.array([[0, 0], [1, 0], [0, 2]])
    network = Network(("a", "b", "c"), [], [], [], unit * shape.astype(float))
    places = np.array([agent.position for agent in scenario_for(network).agents])
    size = places[1, 0] - places[0, 0]
    assert (places - places[0]) / size == pytest.approx(shape, abs=0.01)
    assert size == unit if kept else 60 < size < 200
