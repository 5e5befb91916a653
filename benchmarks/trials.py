"""Times trials over lossy links against a loop that handles one packet at a time, and measures how they scale."""

import statistics
import time
import tracemalloc
from dataclasses import dataclass

import numpy as np

import consensus_lab as lab
from core.analysis.packet_verdict import plan_for
from core.analysis.trials.batch import Plan
from core.analysis.trials.running import run_trials
from core.model.settings import Settings
from core.runtime.cache import CACHE
from tests.support.packet_oracle import packet_loop, random_fate, surplus_rule
from tests.support.probe_log import LATENCIES

TRIALS, TICKS, REPEATS = 1000, 1000, 5
GAIN, TAU, PERIOD, LOSS, JITTER = 4, 0.04, 0.02, 0.3, 0.04
MODEL = lab.Model(delay_model="messages", coupling=GAIN, sample_period=PERIOD, loss=LOSS, jitter=JITTER)
TARGET = 30


@dataclass(frozen=True, eq=False)
class FixedLength(Plan):
    """Real trials stop once the agents agree. These go on, so that both sides do the same work."""

    @property
    def span(self) -> tuple[float, float]:
        return TICKS, TICKS


def our_seconds(network: lab.Network, count: int) -> float:
    initial = {"x": np.arange(float(network.agents)), "z": np.zeros(network.agents)}
    CACHE.clear()
    plan = FixedLength(**vars(plan_for(network, Settings(GAIN, TAU, MODEL), initial)))
    began = time.perf_counter()
    run_trials(plan, count)
    return time.perf_counter() - began


def median_seconds(network: lab.Network) -> float:
    return statistics.median(our_seconds(network, TRIALS) for _ in range(REPEATS))


def loop_trials(network: lab.Network) -> tuple[float, list[float]]:
    links = [(source, target, GAIN * weight) for source, target, weight in network.link_list()]
    start, rule = [[float(x), 0.0] for x in range(network.agents)], surplus_rule(GAIN, PERIOD)
    began = time.perf_counter()
    finals = [
        packet_loop(rule, links, start, PERIOD, TICKS, random_fate(TAU, LOSS, JITTER, seed))[-1][0][0]
        for seed in range(TRIALS)
    ]
    return time.perf_counter() - began, finals


def peak_megabytes(network: lab.Network, count: int) -> float:
    tracemalloc.start()
    our_seconds(network, count)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    fleet = lab.Network.from_links((each[:2] for each in lab.load_network(LATENCIES).link_list()), range(12))
    final = lab.trials(fleet, epsilon=GAIN, tau=TAU, x0=range(12), count=TRIALS, **MODEL.stored()).final_value
    ours = median_seconds(fleet)
    theirs, finals = loop_trials(fleet)
    assert final
    assert abs(final.mean - statistics.mean(finals)) < 5 * final.sd * (2 / TRIALS) ** 0.5
    print(f"{TRIALS:,} trials of {TICKS:,} ticks: {ours:.2f} s, against {theirs:.1f} s for the loop")
    print(f"Ratio: {theirs / ours:.1f} (target: at least {TARGET})")
    print(f"Final value: {final.mean:.3f} ± {final.sd:.3f}, and by the loop", end=" ")
    print(f"{statistics.mean(finals):.3f} ± {statistics.stdev(finals):.3f}")
    small, large = (median_seconds(lab.example("random", agents, 1, 3)) for agents in (12, 120))
    print(f"Ten times the agents and links: {large:.2f} s against {small:.2f} s, a ratio of {large / small:.1f}")
    few, many = (peak_megabytes(fleet, count) for count in (TRIALS, 10 * TRIALS))
    print(f"Peak memory of the caller: {few:.1f} MB, and {many:.1f} MB for ten times the trials")


if __name__ == "__main__":
    main()
