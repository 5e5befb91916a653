"""The report, and the script that reproduces a scenario."""

import html
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import consensus_lab as lab
from components.report.script import script_for
from core.scenario.inputs import Contents
from core.scenario.schema import scenario_from_contents
from tests.support.delay_oracles import rightmost, terms

NAMES = '</script><img src=x onerror="alert(1)">', 'it\'s """ {x}\\\n\u2028ü', "007"
TRIANGLE = lab.Network(NAMES, [0, 1, 2, 1], [1, 2, 0, 0], [1, 2, 0.5, 1 / 3])
PAIR = lab.Network.from_links([("a", "b"), ("b", "a")])


def figures(path):
    return re.findall(r'<figure id="figure-(\w+)"', Path(path).read_text("utf-8"))


def test_the_report_states_the_closed_form_and_its_scenario_opens_again(cli):
    lab.save_network(PAIR, "pair.csv")
    done = cli("report pair.csv --protocol plain --coupling 2 --tau 0.05 --x0 1,4 --out r.html")
    text = Path("r.html").read_text("utf-8")
    assert (done.status, len(figures("r.html")), "Chose" in done.err) == (0, 11, False)
    for wanted in "Converges to the average, 2.5.", f"<td>{np.pi / 8:.6f} s</td>", "K = 2", "a → b; b → a":
        assert wanted in text
    Path("again.lab.json").write_text(html.unescape(re.search(r'id="scenario-text">(.*?)</pre>', text, re.S)[1]))
    again = lab.load_scenario("again.lab.json")
    assert (again.network, again.tau, list(again.x0)) == (PAIR, 0.05, [1, 4])
    assert again.model == lab.Model("plain", coupling=2)


@pytest.mark.parametrize(
    ("model", "missing"),
    [
        ({"protocol": "ratio"}, 0),
        ({"sample_period": 0.05, "lag": 0.01}, 0),
        ({"swing": 0.3}, 0),
        ({"delay_model": "messages", "protocol": "plain"}, 1),
        ({"tau": 5}, 0),
    ],
)
def test_every_model(tmp_path, model, missing):
    notes = lab.report(PAIR, tmp_path / "r.html", **{"epsilon": 1, "tau": 0.1} | model)
    assert len(figures(tmp_path / "r.html")) == 11 - missing
    assert sum(note.startswith("Left out") for note in notes) == missing


@pytest.mark.parametrize("network", [lab.Network.from_links([], ["a"]), lab.Network.from_links([("a", "b")], "abc")])
def test_networks_without_a_map(tmp_path, network):
    notes = lab.report(network, tmp_path / "r.html")
    assert "map" not in figures(tmp_path / "r.html")
    assert notes[0].startswith("Chose ε")
    assert "links that let them agree" in notes[-1]


def test_a_large_network_leaves_out_what_is_costly(tmp_path):
    notes = lab.report(lab.example("random", 61, 5), tmp_path / "r.html", epsilon=0.5, tau=0.02, delay_model="messages")
    assert figures(tmp_path / "r.html") == ["network", "states", "error", "sum", "roots"]
    assert "Left out: Protocols, Stability map" in " ".join(notes)
    assert "critical delay takes a long search" in " ".join(notes)


def test_a_result_brings_its_own_settings(tmp_path):
    assert lab.report(lab.simulate(PAIR, epsilon=0.7, tau=0.12, x0=[0, 3]), tmp_path / "r.html") == ()
    text = (tmp_path / "r.html").read_text("utf-8")
    assert "ε = 0.7, τ = 0.12 s" in text
    assert "Converges to the average, 1.5." in text


def test_bad_input(cli):
    assert "written as .html" in cli("report example:paper --out r.pdf").err
    assert "The swing must be" in cli("report example:paper --out r.html --swing 2").err
    with pytest.raises(lab.InputError, match="load_network"):
        lab.report("fleet.csv", "r.html")


@pytest.mark.parametrize(
    ("factors", "model"),
    [(None, {}), ([1, 0.5, 0.25, 1], {"coupling": 1.5, "lag": 0.01}), (None, {"sample_period": 0.025})],
)
def test_the_script_reproduces_the_numbers(capsys, factors, model):
    network = replace(TRIANGLE, delay_factors=factors)
    contents = Contents(network, 0.8, 0.1, np.array([1, 2, 6.5]), np.array([0, 0.5, 2]), model=lab.Model(**model))
    exec(script_for(scenario_from_contents(contents)), variables := {})
    printed = dict(line.split(": ", 1) for line in capsys.readouterr().out.splitlines())
    root = rightmost(terms(network, 0.8, 0.1, **model), model.get("sample_period"))
    assert variables["network"] == network
    assert printed["verdict"] == "converges"
    assert complex(printed["rightmost root"]) == pytest.approx(root, abs=1e-7)
    assert float(printed["final value"]) == pytest.approx((9.5 + 2.5) / 3)


def test_the_report_gives_the_delay_margin_and_the_fatal_links(cli):
    lab.save_network(lab.Network.from_links(["ab", "ba", "bc", "cb"]), "line.csv")
    cli("report line.csv --protocol plain --tau 0.4 --out r.html")
    text = Path("r.html").read_text("utf-8")
    # The Laplacian's largest eigenvalue is 3, so τc = π/6. Without b, nothing links a and c.
    assert f"Delay margin</th><td>{100 * (np.pi / 6 / 0.4 - 1):.0f}%" in text
    assert "Weakest agent</th><td>Without agent b: disconnects." in text
    assert "Without agent b</th><td>disconnects" in text


def test_the_report_opens_with_the_no_go_and_each_requirement(cli):
    lab.save_network(PAIR, "pair.csv")
    cli("report pair.csv --protocol plain --tau 500ms --margin 60% --peak 2 --out r.html")
    text = Path("r.html").read_text("utf-8")
    assert "<h1>No-go: it misses the delay margin.</h1>" in text  # The pair tolerates π/4, which is 57% more.
    assert 'Delay margin</th><td>57%</td><td>at least 60%</td><td class="fail">' in text
    assert 'at most 2-fold</td><td class="pass">' in text


def test_the_report_makes_as_many_trials_as_it_is_told(cli):
    lab.save_network(PAIR, "pair.csv")
    links = "--delay-model messages --sample-period 20Hz --loss 20%"
    cli(f"report pair.csv --protocol plain --tau 0.1 {links} --count 7 --out r.html")
    assert "yes, in 7 of 7 runs" in Path("r.html").read_text("utf-8")
