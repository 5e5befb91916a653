"""How the page's waits and the server's memory grow with the network, and whether memory stays flat in use."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from statistics import median
from threading import Event, Thread

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from tests.support.chromium import launch_options
from tests.support.server import serving

NETWORKS = [("random", 20), ("random", 200), ("random", 2000), ("ring", 2000)]
PATIENCE_MS = 300_000

# Frames as a drag asks for them, each at a new gain, as fast as they are answered.
MOVES = """async ([first, last]) => {
    const [{scenario}, {shownAxes}, {post}] = await Promise.all(
        ['store', 'sync', 'server'].map(name => import(`/assets/js/${name}.js`)));
    const {epsilon, tau} = scenario(), {token} = await post('frame', {scenario: scenario(), epsilon, tau});
    for (let move = first; move < last; move++) {
        await post('frame', {token, epsilon: epsilon * (1 + move / 5000), tau, live: true, axes: shownAxes()});
    }
}"""


def server_megabytes() -> float:
    """Of the server and its worker together."""
    total = 0
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if "app.py" in child.cmdline():
                total += sum(process.memory_info().rss for process in [child, *child.children(recursive=True)])
    return total / 1e6


@contextmanager
def watching_memory() -> Iterator[list[float]]:
    samples: list[float] = []
    stop = Event()

    def watch() -> None:
        while not stop.wait(0.1):
            samples.append(server_megabytes())

    Thread(target=watch, daemon=True).start()
    yield samples
    stop.set()


@contextmanager
def opened(browser: Browser, family: str, agents: int) -> Iterator[tuple[Page, float]]:
    with serving() as address:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.set_default_timeout(PATIENCE_MS)
        began = time.perf_counter()
        page.goto(f"{address}?example={family}&agents={agents}", wait_until="commit")
        yield page, began
        page.close()


def growth_row(browser: Browser, family: str, agents: int) -> list[str]:
    with watching_memory() as memory, opened(browser, family, agents) as (page, began):
        waits = []
        for selector in "#verdict:is([data-tone=good], [data-tone=bad], [data-tone=warning])", "#trajectories .js-line":
            page.wait_for_selector(selector, state="attached")
            waits.append(f"{time.perf_counter() - began:.1f} s")
        if agents <= 400:
            for selector, state in ("#map .hm", "attached"), ("[data-survey=running]", "detached"):
                page.wait_for_selector(selector, state=state)  # type: ignore[arg-type]
                waits.append(f"{time.perf_counter() - began:.1f} s")
        else:
            waits += ["on request"] * 2
    return [f"{family}, {agents:,}", *waits, f"{max(memory):.0f} MB"]


def memory_in_use(browser: Browser) -> list[str]:
    with opened(browser, "random", 20) as (page, _):
        page.wait_for_selector("#map .hm", state="attached")
        sizes = []
        for first in range(0, 5000, 1000):
            page.evaluate(MOVES, [first, first + 1000])
            sizes.append(f"{server_megabytes():.0f}")
    return sizes


def command_seconds(*words: str) -> float:
    def once() -> float:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "consensus_lab", *words], check=True, capture_output=True)
        return time.perf_counter() - began

    return median(once() for _ in range(5))


def main() -> None:
    print("| Network | Verdict | Trajectories | First map | Whole map | Peak memory |\n|---|---|---|---|---|---|")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(**launch_options())
        for family, agents in [("paper", 6), *NETWORKS]:
            print("|", " | ".join(growth_row(browser, family, agents)), "|", flush=True)
        print("\nServer memory after each 1,000 slider moves, 20 agents:", ", ".join(memory_in_use(browser)), "MB")
    for words in ["--help"], ["info", "tests/data/paper.csv"]:
        print(f"consensus-lab {' '.join(words)}: {command_seconds(*words):.2f} s")


if __name__ == "__main__":
    main()
