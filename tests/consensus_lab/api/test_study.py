import csv
import dataclasses
import json
import math
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import consensus_lab as lab
from consensus_lab.cli.study_file import StudyFile
from core.analysis.point import Analysis
from tests.support import delay_oracles
from tests.support.oracles import block_matrix
from tests.support.server import ROOT

FAMILY = {"family": "random", "agents": 8, "count": 6, "seed": 3, "epsilon": 0.5, "tau": 0.1}


def read_rows(path):
    if path.suffix == ".json":
        return json.loads(path.read_text())["rows"]
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_rings_have_their_closed_form():
    """The plain ring's slowest mode has |λ| = 2·sin(π/n) and lies π/n from the axis."""
    sizes = 3, 7, 12
    rows = lab.study([f"example:ring:{n}" for n in sizes], protocol="plain", tau=0).rows
    for n, row in zip(sizes, rows, strict=True):
        assert row["critical_delay"] == pytest.approx(math.pi / n / (2 * math.sin(math.pi / n)))
        assert row["rightmost_root"] == pytest.approx(np.exp(2j * math.pi / n) - 1)
        assert 0 < row["error_critical_delay"] < 1e-9
        assert (row["agents"], row["verdict"], row["reason"], row["epsilon"]) == (n, "converges", None, None)


def test_a_row_of_a_family_names_its_graph():
    shares = []
    study = lab.study(**FAMILY | {"tau": 0}, progress=shares.append)
    assert [row["network"] for row in study.rows] == [f"example:random:8:{seed}" for seed in range(3, 9)]
    for row in study.rows:
        values = np.linalg.eigvals(block_matrix(lab.load_network(row["network"]), 0.5))
        assert row["abscissa"] == pytest.approx(values[np.abs(values) > 1e-9].real.max())
    assert shares == sorted(shares)
    assert shares[-1] == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        study.rows = ()


def test_every_null_has_its_reason(tmp_path):
    (tmp_path / "bad.csv").write_text("a,b,1\nb,a,-2\n")
    networks = {
        "disconnected": lab.Network.from_links([(1, 2)]),
        "unstable without delay": "example:ring:30",
        "one agent": lab.Network.from_links([], ["a"]),
        "unreadable": tmp_path / "bad.csv",
        "solver limit": lab.example("ring", 501).with_delays(np.linspace(0.1, 0.2, 501)),
        "no crossing": lab.Contents(lab.example("line", 2), model=lab.Model("plain", "messages")),
        "None": "example:paper",
    }
    study = lab.study(networks, epsilon=1, tau=0.1)
    assert [str(row["reason"]) for row in study.rows] == list(networks)
    assert all((row["critical_delay"] is None) == bool(row["message"]) for row in study.rows)
    assert "negative" in study.rows[3]["message"]
    assert len({tuple(row) for row in study.rows}) == 1
    assert study.reasons == dict.fromkeys(list(networks)[:-1], 1)
    assert "7 networks" in repr(study)
    assert "Missing in 6: disconnected 1," in repr(study)


def test_a_gain_on_the_edge_is_undecided():
    ring, low, high = lab.example("ring", 12), 0.001, 1.0
    for _ in range(60):
        values = np.linalg.eigvals(block_matrix(ring, middle := (low + high) / 2))
        low, high = (low, middle) if values[np.abs(values) > 1e-9].real.max() > 0 else (middle, high)
    assert lab.study(ring, epsilon=high + 1e-13, tau=0).reasons == {"undecided": 1}


def test_an_unforeseen_error_costs_one_row(monkeypatch):
    def solver(analysis):
        return 1 / 0 if analysis.agents == 5 else "dense"

    monkeypatch.setattr(Analysis, "solver", property(solver))
    rows = lab.study(["example:star:5", "example:paper"], epsilon=1, tau=0).rows
    assert [row["reason"] for row in rows] == ["failed", None]


def test_settings_come_from_flags_then_scenarios_then_measurements(cli):
    Path("fleet.csv").write_text("source,target,delay\na,b,0.02\nb,a,0.05\n")
    Path("bare.csv").write_text("source,target\na,b\nb,a\n")
    cli("convert example:paper saved.lab.json")
    saved = lab.load_scenario("saved.lab.json")
    rows = cli("study saved.lab.json fleet.csv bare.csv --epsilon 0.4 --coupling 2 --json").json["rows"]
    assert [(row["epsilon"], row["tau"]) for row in rows] == [(0.4, saved.tau), (0.4, 0.05), (0.4, None)]
    assert rows[2]["verdict"] is None and rows[2]["critical_delay"] > 0
    assert cli("study saved.lab.json bare.csv --json").json["rows"][1]["reason"] == "missing setting"
    wanted = delay_oracles.rightmost(delay_oracles.terms(lab.load_network("fleet.csv"), 0.4, 0.05, coupling=2))
    assert rows[1]["abscissa"] == pytest.approx(wanted.real)
    alone = cli("analyze fleet.csv --epsilon 0.4 --coupling 2 --json").json
    assert all(rows[1][name] == alone[name] for name in alone.keys() & rows[1].keys() - {"notes"})


def test_reading_options_and_patterns(cli):
    Path("b.csv").write_text("source,target,weight\n1,2,5\n2,1,5\n2,3,5\n")
    Path("a.csv").write_text("source,target,weight\n1,2,5\n")
    line = "study '*.csv' --protocol ratio --tau 0 --weight none --json"
    assert cli(line).json["reasons"] == {"disconnected": 2}
    assert [row["agents"] for row in cli(f"{line} --largest-component").json["rows"]] == [1, 2]
    assert cli(f"{line} --connect").json["rows"][0]["abscissa"] == pytest.approx(-2)


@pytest.mark.parametrize("name", ["rows.csv", "rows.json"])
def test_a_bad_file_does_not_end_the_run(cli, name):
    result = cli(f"study lost-é.csv example:paper --epsilon 1.3 --tau 0.18 --out {name}")
    assert result.status == 0
    assert "unreadable 1" in result.out
    assert "no such file" in result.err
    lost, paper = read_rows(Path(name))
    assert (lost["network"], lost["reason"], paper["verdict"]) == ("lost-é.csv", "unreadable", "converges")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--epsilon 1 --tau 0", "nothing to study"),
        ("example:paper --tau 0", "ε (epsilon) is missing"),
        ("--family random --agents 4,8 --degree 5 --epsilon 1", "from 1 to 3"),
        ("--family star --degree 2 --epsilon 1", "fixed degree"),
        ("--family random --agents 10.5 --epsilon 1", "whole number"),
        ("--family random --protocol plain --epsilon 1,2", "would change nothing"),
        ("--family random --protocol vehicle --gain alpha=1,2", "The gains are T"),
        ("--family random --protocol vehicle --gain T=0,1", "zero"),
        ("--family random --agents 3:300:200 --epsilon 1:2:200", "combinations"),
        ("--family random --epsilon 1,2 --across degree --plot a.pdf", "It sweeps epsilon"),
        ("example:paper --epsilon -1 --tau 0", "above 0"),
        ("example:paper --epsilon 1 --tau 0 --protocol fast", "protocol must be"),
        ("example:paper --count 3 --epsilon 1 --tau 0", "describe a family"),
        ("--family blob --epsilon 1 --tau 0", "no example"),
        ("--family random --count 0 --epsilon 1 --tau 0", "count must be"),
        ("--family random --agents 1 --epsilon 1 --tau 0", "2 or more"),
        ("example:paper --epsilon 1 --tau 0 --out rows.mat", ".csv, .json"),
        ("example:paper --epsilon 1 --tau 0 --out folder.csv", "Cannot write"),
        ("own.csv --epsilon 1 --tau 0 --out ./own.csv", "overwrite"),
        ("- - --epsilon 1 --tau 0", "only once"),
    ],
)
def test_bad_input_is_refused(cli, line, words):
    Path("own.csv").write_text("1,2\n")
    Path("folder.csv").mkdir()
    result = cli(f"study {line}")
    assert result.status == 2
    assert words in result.err


def test_wrong_types_are_refused():
    with pytest.raises(lab.InputError, match="number 1 is a DiGraph"):
        lab.study(nx.cycle_graph(3, nx.DiGraph), epsilon=1, tau=0)
    with pytest.raises(lab.InputError, match="Executor"):
        lab.study(**FAMILY, executor=4)


@pytest.mark.parametrize("name", ["rows.csv", "rows.json"])
def test_the_file_is_whole_and_in_order_after_every_row(tmp_path, name):
    file, labels, added = StudyFile(tmp_path / name), ["a", "b,c", "τ", "d", "e"], []
    for index in 3, 4, 1, 2, 0:
        file.add(index, {"network": labels[index], "rightmost_root": 1j})
        added.append(index)
        assert [row["network"] for row in read_rows(tmp_path / name)] == [labels[each] for each in sorted(added)]
    file.close({"complete": True})
    assert len(read_rows(tmp_path / name)) == 5


@pytest.mark.parametrize(("name", "sent"), [("rows.csv", signal.SIGINT), ("rows.json", signal.SIGKILL)])
def test_an_interrupted_run_keeps_its_rows(tmp_path, name, sent):
    out = tmp_path / name
    words = "-m consensus_lab study --family random --count 100000 --epsilon 1 --tau 0 --out"
    with subprocess.Popen(
        [sys.executable, *words.split(), out],
        cwd=ROOT,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits "ignore".
    ) as run:
        while run.poll() is None and not (out.exists() and out.read_bytes().count(b"\n") > 30):
            time.sleep(0.05)
        run.send_signal(sent)
        run.wait(timeout=60)
        # After a kill, a worker holds the pipe open until it has noticed.
        message = run.stderr.read() if sent == signal.SIGINT else ""
    seeds = [int(row["network"].split(":")[-1]) for row in read_rows(out)]
    assert len(seeds) >= 29
    assert seeds == sorted(set(seeds))
    if sent == signal.SIGINT:
        assert run.returncode == 130
        assert message.splitlines()[-1].startswith("Interrupted after")  # On a slow machine, progress comes first.
    else:
        assert json.loads(out.read_text())["complete"] is False


def test_any_executor_gives_the_same_rows():
    wanted = lab.study(**FAMILY).rows
    for executor in ThreadPoolExecutor(3), ProcessPoolExecutor(1, get_context("spawn")):
        with executor:
            assert lab.study(**FAMILY, executor=executor).rows == wanted
            assert executor.submit(abs, -1).result() == 1


@pytest.mark.parametrize(
    "model",
    [{}, {"lag": 0.02}, {"delay_model": "messages"}, {"delay_model": "messages", "sample_period": 0.1}],
    ids=str,
)
def test_any_executor_gives_the_same_map(model):
    network, axes = lab.example("ring", 3), {"epsilons": [1.5, 0.5], "taus": [0.3, 0, 0.22, 0.25, 0.1, 0.3, 0.15]}
    with ThreadPoolExecutor(2) as executor:
        found = lab.stability_map(network, **axes, executor=executor, **model)
    local = lab.stability_map(network, **axes, **model)
    for name in "abscissa", "critical_delay", "undecided":
        np.testing.assert_array_equal(getattr(found, name), getattr(local, name))
    for row in 2, 5:
        terms = delay_oracles.terms(network, 0.5, axes["taus"][row], **model)
        assert found.abscissa[row, 1] == pytest.approx(delay_oracles.rightmost(terms, model.get("sample_period")).real)
