"""The rows that a probe log keeps for a replay: their times, their losses and the figure that becomes the latency."""

import numpy as np
import pytest

import consensus_lab as lab
from core.formats.delays import building
from core.scenario.json_file import read_link, write_link
from core.scenario.schema import scenario_for

ROWS = [("a", "b", "10"), ("b", "a", "20"), ("a", "b", "lost"), ("b", "a", "40"), ("a", "b", "70"), ("b", "a", "90")]


def load(tmp_path, heading, times, **options):
    lines = [f"{time},{','.join(row)}" for time, row in zip(times, ROWS, strict=True)]
    (path := tmp_path / "log.csv").write_text("\n".join([f"{heading},from,to,latency_ms", *reversed(lines)]))
    return lab.load_network(path, **options)


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("time", lambda t: f"{t + 5:.2f}"),
        ("time_ms", lambda t: f"{1000 * t:.0f}"),
        ("time_boot_ms", lambda t: f"{1000 * t:.0f}"),
        ("millis", lambda t: f"{1000 * t:.0f}"),
        ("seconds", str),
        ("sent_at", str),
        ("time (min)", lambda t: repr(t / 60)),
        ("t", lambda t: f"{1000 * t:.0f} ms"),
        ("timestamp", lambda t: f"{1767000000.13 + t:.2f}"),
        ("timestamp", lambda t: str(1767000000130 + round(1000 * t))),
        ("stamp", lambda t: str(1767000000130000000 + round(1e9 * t))),
        ("Date time", lambda t: f"2026-03-01T10:00:{7 + t:06.3f}Z"),
        ("time", lambda t: f"9:15:{t:06.3f}"),
    ],
)
def test_times_count_from_the_earliest_row_however_they_are_written(tmp_path, heading, written):
    probes = load(tmp_path, heading, map(written, [0, 0.05, 0.1, 0.15, 0.2, 0.25])).probes
    assert probes["b", "a"].times.tolist() == [0.05, 0.15, 0.25]
    assert probes["a", "b"].period == pytest.approx(0.35)
    np.testing.assert_array_equal(probes["a", "b"].delays, [0.01, np.nan, 0.07])
    assert probes["a", "b"].loss == pytest.approx(1 / 3)


@pytest.mark.parametrize(("times", "line"), [(["noon"] * 6, 2), ([0, 1, "", 3, 4, 5], 5), ([0, "inf", 2, 3, 4, 5], 6)])
def test_times_that_cannot_be_read_are_named_and_each_row_then_lasts_a_tick(tmp_path, times, line):
    network = load(tmp_path, "time", times)
    assert network.probes["a", "b"].times is None
    assert any(f"line {line} has" in note and "each row lasts one tick" in note for note in network.notes)


@pytest.mark.parametrize(("latency", "longest"), [("mean", 0.05), ("median", 0.04), ("p95", 0.085), ("max", 0.09)])
def test_the_latency_is_the_chosen_figure_and_does_not_change_a_replay(tmp_path, latency, longest):
    network = load(tmp_path, "time", range(6), latency=latency)
    assert network.measured_tau == pytest.approx(longest)
    given = {"protocol": "plain", "delay_model": "messages", "sample_period": 0.01, "replay": True, "times": [1.5]}
    usual = load(tmp_path, "time", range(6))
    np.testing.assert_allclose(lab.simulate(network, **given).x, lab.simulate(usual, **given).x)


def test_a_share_link_keeps_the_rows(tmp_path):
    network = load(tmp_path, "time", range(6))
    assert read_link(write_link(scenario_for(network))).network().full_key == network.full_key


def test_a_log_past_the_limit_is_still_a_network(tmp_path, monkeypatch):
    monkeypatch.setattr(building, "MAX_LOG_ROWS", 5)
    network = load(tmp_path, "time", range(6))
    assert (network.measured_tau, network.probes) == (0.05, {})
    assert any("cannot be replayed" in note for note in network.notes)
