"""Generates the ping log of the 12 drones, from their steady latencies."""

import csv
import random
from pathlib import Path

LATENCIES = Path(__file__).parents[1] / "data" / "fleet12_latency.csv"


def fleet_log(rounds=200, loss=0.08, jitter_ms=40, seed=1):
    """Return CSV text in which each link is probed ten times a second."""
    draw, lines = random.Random(seed).random, ["time,source,target,latency_ms"]
    _, *links = csv.reader(line for line in LATENCIES.read_text().splitlines() if not line.startswith("#"))
    for round_ in range(rounds):
        for sender, receiver, _, latency in links:
            delay = "timeout" if draw() < loss else f"{float(latency) + jitter_ms * draw():.1f}"
            lines.append(f"{round_ / 10},{sender},{receiver},{delay}")
    return "\n".join(lines) + "\n"
