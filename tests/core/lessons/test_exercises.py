"""The key of an exercise sheet, against eigenvalues and closed forms worked out here."""

import re

import numpy as np
import pytest

import consensus_lab as lab
from consensus_lab.cli.main import main
from core.lessons.exercises import exercise_for, family_scenarios
from core.model.model_settings import Model
from core.model.settings import Settings
from core.results.setting_text import equations_in_one_line
from core.scenario.schema import scenario_for


def last_number(part):
    return float(re.findall(r"\d+(?:\.\d+)?", part.working[-1])[-1])


def test_a_familys_key_has_the_true_laplacians_limit_and_final_value():
    scenarios, converging = list(family_scenarios("random", 5, 8, 3, Model())), 0
    assert scenarios == list(family_scenarios("random", 5, 8, 3, Model()))
    for scenario in scenarios:
        laplacians, _, limit, outcome = exercise_for(scenario).parts
        weights, gain = np.zeros((5, 5)), scenario.epsilon * np.eye(5)
        for link in scenario.links:
            weights[link.target, link.source] = link.weight
        inward, outward = (np.diag(weights.sum(axis)) - weights for axis in (1, 0))
        assert [each.tolist() for _, each in laplacians.matrices] == [inward.tolist(), outward.tolist()]
        values = np.linalg.eigvals(np.block([[-inward, gain], [inward, -outward - gain]]))
        critical = min((abs(np.angle(each)) - np.pi / 2) / abs(each) for each in values if abs(each) > 1e-9)
        assert last_number(limit) == pytest.approx(critical, rel=1e-3)
        if scenario.tau < critical:
            converging += 1
            assert last_number(outcome) == pytest.approx(np.mean([agent.state for agent in scenario.agents]))
        else:
            assert "Diverges" in outcome.working[-1]
    assert 0 < converging < len(scenarios)


def test_plain_consensus_ends_at_the_weighted_average():
    scenario = scenario_for(lab.Network.from_links([("a", "b", 3), ("b", "a", 1)]), Settings(1, 0.1, Model("plain")))
    *_, limit, outcome = exercise_for(scenario).parts
    assert last_number(limit) == pytest.approx(np.pi / 8, rel=1e-3)
    assert "w = (0.75, 0.25)" in outcome.working[-1]
    assert last_number(outcome) == pytest.approx(scenario.initial_states()[0] @ [0.75, 0.25], rel=1e-3)


def test_the_command_writes_two_files_and_keeps_names_as_text(tmp_path, capsys):
    (tmp_path / "own.csv").write_text("from,to\n<b>,c\nc,d\n")
    with pytest.raises(SystemExit, match="0"):
        main(
            ["sheet", str(tmp_path / "own.csv"), "--family", "ring", "--count", "1", "--out", str(tmp_path / "a.html")]
        )
    key = (tmp_path / "a-key.html").read_text("utf-8")
    assert "&lt;b&gt; hears from nobody" in key
    assert (tmp_path / "a.html").read_text("utf-8").count("<h2>Exercise") == 2
    with pytest.raises(SystemExit, match="2"):
        main(["sheet", "example:ring:500", "--out", str(tmp_path / "b.html")])
    assert "2 to 12 agents" in capsys.readouterr().err


@pytest.mark.parametrize("agents", [4, 5, 6])
def test_the_key_lists_a_repeated_eigenvalue_as_often_as_it_occurs(agents):
    for scenario in family_scenarios("random", agents, 8, 0, Model()):
        listed = exercise_for(scenario).parts[1].working[0].partition("they are ")[2].split(", ")
        assert sum(1 + ("±" in each) for each in listed) == 2 * agents - 1


def test_an_exercise_says_which_system_its_roots_are_of():
    model = Model(delay_model="messages", sample_period=0.05, loss=0.2, events=["1,remove,6,5"])
    question = exercise_for(scenario_for(lab.example("paper"), Settings(1, 0.05, model))).parts[1].question
    assert "take the network after the last event and loss-free links" in question


def test_the_printed_equations_have_the_present_gains():
    protocol = lab.Protocol.from_text("α = 1; ε = 1.5  # defaults\n\nx' = now(v)\nv' = -L*(α*x + ε*v)")
    line = equations_in_one_line(Settings(3, 0.1, Model(protocol, gains={"alpha": 2})))
    assert line == "α = 2; ε = 3; x' = now(v); v' = -L*(α*x + ε*v)"
