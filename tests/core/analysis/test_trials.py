"""Many runs over lossy links: their statistics, their independence of the workers, and the words for them."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import binomtest

import consensus_lab as lab
from core.analysis.trials import running
from core.results.verdict_text import explain
from core.runtime.cache import CACHE
from core.simulation.assessment import Assessment
from core.tuning.summaries import failures_text
from tests.support.delay_oracles import rightmost, terms
from tests.support.packet_oracle import packet_loop, random_fate, surplus_rule

PAPER, X0 = lab.example("paper"), np.arange(6.0)
IDEAL = {"epsilon": 3, "tau": 0.04, "coupling": 3, "x0": X0, "delay_model": "messages", "sample_period": 0.02}
LOSSY = IDEAL | {"loss": 0.3, "jitter": 0.04}


def loop(count, fate, **options):
    links = [(source, target, 3.0) for source, target, _ in PAPER.link_list()]
    return np.array(packet_loop(surplus_rule(3, 0.02), links, [[x, 0] for x in X0], 0.02, count, fate, **options))[
        ..., 0
    ]


def test_the_spread_of_the_results_is_that_of_the_loop():
    runs = np.array([loop(350, random_fate(0.04, 0.3, 0.04, seed)) for seed in range(120)])
    finals = runs[:, -1].mean(axis=1)
    errors = np.abs(runs - finals[:, None, None]).max(axis=2)
    settling = [0.02 * (np.flatnonzero(each > 0.02 * each[0])[-1] + 0.5) for each in errors]
    found = lab.trials(PAPER, count=1000, **LOSSY)
    assert found.converged == 1
    assert found.final_value.mean == pytest.approx(finals.mean(), abs=4 * finals.std() / 120**0.5)
    assert found.final_value.sd == pytest.approx(finals.std(), rel=0.2)
    assert found.settling_time.median == pytest.approx(np.median(settling), rel=0.05)


def test_the_simulated_run_is_the_first_trial_and_lies_in_the_band():
    found = lab.trials(PAPER, count=30, seed=4, **LOSSY)
    run = lab.simulate(PAPER, seed=4, times=found.t, **LOSSY)
    assert run.final_value == pytest.approx(found.runs["final"][0], abs=1e-4)
    assert run.settling_time == pytest.approx(found.runs["settling"][0], abs=1e-3)
    assert (run.x.min(axis=1) >= found.low - 1e-4).all()
    assert (run.x.max(axis=1) <= found.high + 1e-4).all()


def test_one_seed_gives_one_result_on_any_workers_and_in_any_order_of_links():
    alone = lab.trials(PAPER, count=250, burst=3, **LOSSY)
    CACHE.clear()
    with ThreadPoolExecutor(3) as executor:
        np.testing.assert_array_equal(
            lab.trials(PAPER, count=250, burst=3, executor=executor, **LOSSY).runs, alone.runs
        )
    links = [(PAPER.names[source], PAPER.names[target]) for source, target, _ in reversed(PAPER.link_list())]
    fewer = lab.trials(lab.Network.from_links(links, PAPER.names), count=7, burst=3, **LOSSY)
    np.testing.assert_allclose(fewer.runs["final"], alone.runs["final"][:7], atol=1e-12)
    assert lab.trials(PAPER, count=7, burst=3, seed=1, **LOSSY).final_value != fewer.final_value


def test_a_job_that_fails_loses_no_finished_trial(monkeypatch):
    started, real = [], running.run_batch

    def dying(plan, numbers):
        started.append(numbers.start)
        if started == [0, 100]:
            raise MemoryError
        return real(plan, numbers)

    monkeypatch.setattr(running, "run_batch", dying)
    with pytest.raises(MemoryError):
        lab.trials(PAPER, count=200, seed=99, **LOSSY)
    assert lab.trials(PAPER, count=200, seed=99, **LOSSY).count == 200
    assert started == [0, 100, 100]


@pytest.mark.parametrize(
    "protocol", ["surplus", "ratio", "x' = -L*x + epsilon*s\ns' = L*x - (D_out - A)*s - epsilon*s"]
)
def test_running_sums_make_it_exact(protocol):
    found = lab.trials(PAPER, count=40, running_sums=True, protocol=protocol, lag=0.01, **LOSSY)
    np.testing.assert_allclose(found.runs["final"], 2.5, atol=2e-4)
    assert found.largest_error == 0


def test_the_interval_is_wilsons():
    found = lab.trials(PAPER, count=50, **LOSSY)
    for failed in 0, 7, 50:
        runs = found.runs.copy()
        runs["ending"][:failed] = 0
        some = lab.Trials(runs, found.average, found.t, found.low, found.high, is_random=True)
        assert some.converged_interval == pytest.approx(binomtest(50 - failed, 50).proportion_ci(method="wilson"))
        assert some.verdict == ("undecided" if failed else "converges")


def test_stable_roots_of_loss_free_links_do_not_pass_for_a_proof():
    """Double integrators bear 0.52 s. The jitter takes most packets past that."""
    given = {"protocol": "double-integrator", "epsilon": 0.3, "tau": 0.5, "delay_model": "messages"}
    given["sample_period"] = 0.02
    assert lab.analyze(PAPER, **given).verdict == "converges"
    lossy = lab.analyze(PAPER, jitter=1, **given)
    assert (lossy.abscissa < 0, lossy.verdict) == (True, "diverges")
    assert any("those of loss-free links" in note for note in lossy.notes)
    assert lab.check(PAPER, jitter=1, count=5, **given).decision == "no-go"


def test_agents_that_agree_on_a_growing_value_do_not_converge():
    assert lab.trials(PAPER, count=3, protocol="x' = -L*x + now(0.2*x)", **LOSSY).converged == 0


def test_agents_that_start_in_agreement_show_nothing():
    assert lab.simulate(PAPER, **LOSSY | {"x0": np.ones(6), "epsilon": 500}).verdict == "undecided"


def test_the_verdict_and_the_check_word_the_same_trials():
    found, check = lab.trials(PAPER, **LOSSY), lab.check(PAPER, accuracy=1e-3, settling_time=60, **LOSSY)
    worst = np.abs(found.runs["final"] - 2.5).max()
    words = explain(Assessment.of(check.run))
    assert words.headline == f"Agrees in 200 of 200 runs, within ±{worst:.2g} of the average."
    assert words.detail.startswith("Running sums would make it exact.")
    assert (check.failed, check.accuracy) == (("accuracy",), pytest.approx(worst / 5))
    assert check.settling_time == found.runs["settling"].max()
    assert lab.check(PAPER, accuracy=1e-3, running_sums=True, count=20, **LOSSY)
    plain = lab.simulate(PAPER, protocol="plain", **LOSSY)
    assert "sums" not in explain(Assessment.of(plain.run)).detail


def test_a_link_that_stays_silent_is_never_called_convergent():
    found = lab.simulate(PAPER, events=["0.2,silence,3,2"], **IDEAL)
    assert found.verdict in ("undecided", "disagrees")
    assert "A link stays silent" in explain(Assessment.of(found.run)).detail


def test_failures_give_the_lasting_error_of_each_outage():
    found = lab.failures(PAPER, **IDEAL)
    for outage in found.outages:
        agent = PAPER.names.index(outage.agent)
        events = [(0.2, "silence", agent, None), (2.2, "restore", agent, None)]
        assert outage.error == pytest.approx(loop(800, lambda *_: 0.04, events=events)[-1, 0] - 2.5, abs=1e-4)
    errors = [abs(outage.error) for outage in found.outages]
    assert errors == sorted(errors, reverse=True)
    assert f"agent {found.outages[0].agent} is silent for 2 s, they end {errors[0]:.2g} from" in failures_text(found)
    assert {outage.error for outage in lab.failures(PAPER, running_sums=True, **IDEAL).outages} == {0}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"count": 0}, "from 1 to 100,000"),
        ({"count": 100_001}, "from 1 to 100,000"),
        ({"events": ["1e6,shift,1,1"]}, "The limit for a trial is 100,000"),
        ({"sample_period": None}, "Trials can only be simulated with packets. Give a sample period"),
    ],
)
def test_trials_past_a_limit_are_refused(given, message):
    with pytest.raises(lab.InputError, match=message):
        lab.trials(PAPER, **IDEAL | given)


REPLAYED = {"epsilon": 4, "coupling": 4, "delay_model": "messages", "sample_period": 0.02, "replay": True, "x0": X0}


def log_of(folder, delays):
    """A log with one row a second, in which all of the paper's links have these delays, in milliseconds."""
    ends = [(PAPER.names[source], PAPER.names[target]) for source, target, _ in PAPER.link_list()]
    rows = [f"{time},{source},{target},{delay}" for time, delay in enumerate(delays) for source, target in ends]
    (path := folder / "log.csv").write_text("\n".join(["time,from,to,delay_ms", *rows]))
    return lab.load_network(path)


@pytest.mark.parametrize("delay", [200, 2000])
def test_a_replay_does_not_pass_because_the_agents_agree_before_the_logs_bad_stretch(tmp_path, delay):
    grows = rightmost(terms(PAPER, 4, delay / 1000, coupling=4, delay_model="messages"), nodes=40).real > 0
    assert grows == (delay == 2000)
    network = log_of(tmp_path, [20] * 900 + [delay] * 400)
    found = lab.trials(network, **REPLAYED)
    assert (found.verdict, found.log_start > 0) == ("diverges" if grows else "converges", grows)
    if grows:
        check = lab.check(network, **REPLAYED)
        assert check.decision == "no-go"
        assert "s into the log" in check.detail


def test_a_replay_waits_for_the_end_of_an_outage_in_the_log(tmp_path):
    found = lab.trials(log_of(tmp_path, ["lost"] * 200 + [20] * 30), running_sums=True, **REPLAYED | {"count": 1})
    assert found.verdict == "converges"
    assert found.settling_time.longest > 200


def test_a_log_whose_loss_is_not_simulated_says_so(tmp_path):
    network = log_of(tmp_path, [20, "lost", 20])
    for replay in False, True:
        notes = lab.check(network, **REPLAYED | {"replay": replay}).notes
        assert any("Only the log's latencies" in note for note in notes) != replay


def test_a_shift_at_the_start_counts_as_an_initial_state():
    shifted = lab.trials(PAPER, **IDEAL | {"x0": np.full(6, 2.0), "events": ["0,shift,1,3"]})
    course = lab.simulate(
        PAPER, **IDEAL | {"x0": np.full(6, 2.0), "events": ["0,shift,1,3"]}, times=np.arange(500) / 50
    )
    errors = np.abs(course.x - 2.5).max(axis=1)
    assert shifted.settling_time.longest == pytest.approx(np.flatnonzero(errors > 0.05)[-1] / 50, abs=0.02)


def test_one_run_that_ends_near_the_average_by_chance_does_not_speak_for_all_states():
    setting = {"epsilon": 1, "tau": 0.04, "delay_model": "messages", "sample_period": 0.02, "lag": 0.04}
    setting |= {"running_sums": True, "events": ["0.3,remove,2,1"]}
    assert abs(lab.simulate(PAPER, x0=[1, -2, 4, 0, 3, 6], times=[100], **setting).x[0, 0] - 2) > 0.005
    assert lab.analyze(PAPER, **setting).agreement == "value"


def test_a_design_that_converges_only_while_packets_are_lost_says_so():
    setting = IDEAL | {"epsilon": 20, "coupling": 12, "loss": 0.4, "burst": 5, "running_sums": True, "count": 10}
    assert rightmost(terms(PAPER, 20, 0.04, coupling=12, delay_model="messages", sample_period=0.02), 0.02).real > 0
    found = lab.check(PAPER, **setting)
    assert found.caveats[0] == "needs_bad_links"
    for headline in found.headline, explain(found.assessment).headline:
        assert "but on steady, loss-free links it diverges" in headline
