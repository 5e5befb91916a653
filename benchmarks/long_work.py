"""Times the longest waits of the API against the release. Each run has a new process, and the answers must agree."""

import json
import subprocess
from statistics import median

import numpy as np

from benchmarks.release import COMMIT, PRESENT, ROOT, Version, release

_ROUNDS = 3
_PROGRAM = """
import json, time
import numpy as np
import consensus_lab as lab
fleet = lab.load_network({fleet!r})
radio = dict(delay_model="messages", sample_period=0.02, lag=0.015)
large = lab.example("random", 120)
large = large.with_delays(np.random.default_rng(0).uniform(0.02, 0.2, large.links))
lab.analyze(fleet, epsilon=1.1, **radio).verdict
lab.optimize, lab.failures, lab.stability_map  # Their modules are loaded at first use.
began = time.perf_counter()
answer = {work}
print(json.dumps([time.perf_counter() - began, np.array(answer, float).ravel().tolist()]))
"""
_WORK = {
    "Optimise the fleet": (5, "lab.optimize(fleet, free_coupling=True, margin=0.3, **radio).abscissa"),
    "Failures of the fleet": (5, "[each.critical_delay for each in lab.failures(fleet, epsilon=1, **radio).links]"),
    "The fleet's default map": (4, "lab.stability_map(fleet, delay_model='messages').abscissa"),
    "Critical delay, 120 agents with latencies": (4, "lab.analyze(large, epsilon=1).critical_delay"),
    "The same, only messages late": (4, "lab.analyze(large, epsilon=1, delay_model='messages').critical_delay"),
}


def _run(version: Version, work: str) -> tuple[float, list[float]]:
    program = _PROGRAM.format(fleet=str(ROOT / "tests/data/fleet12_latency.csv"), work=work)
    seconds, answer = json.loads(subprocess.check_output([version.python, "-c", program], cwd=version.folder))
    return seconds, answer


def main() -> None:
    versions = PRESENT, release()
    print(f"| Work | Now | {COMMIT} | Ratio | Target | Answers differ by |\n|---|---|---|---|---|---|")
    for name, (target, work) in _WORK.items():
        rounds = [[_run(version, work) for version in versions] for _ in range(_ROUNDS)]
        now, before = (median(each[side][0] for each in rounds) for side in (0, 1))
        ours, theirs = (np.nan_to_num(answer, nan=-1) for _, answer in rounds[0])
        gap = np.abs(ours - theirs).max()
        assert gap < 1e-6, f"{name}: the answers differ by {gap}"
        verdict = f"{target}" + ", **missed**" * (before / now < target)
        print(f"| {name} | {now:.1f} s | {before:.1f} s | {before / now:.1f} | {verdict} | {gap:.0e} |", flush=True)


if __name__ == "__main__":
    main()
