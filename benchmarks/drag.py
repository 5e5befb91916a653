"""Measures the frame rate while a slider is dragged, against its ceiling: the same page painting stored frames."""

import argparse
import asyncio
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from playwright.async_api import Browser, Page, async_playwright

from benchmarks.release import ROOT
from core.model.settings import symbol_for
from tests.support.chromium import launch_options
from tests.support.server import serving


class Case(NamedTuple):
    name: str
    query: str
    sliders: tuple[str, ...]
    target: float
    added_ms: int = 0
    file: Path | None = None


_RADIO, _FLEET = "delay_model=messages&sample_period=0.02", ROOT / "tests/data/fleet12_latency.csv"
_SMALL = [
    Case("paper, 6 agents", "example=paper", ("tau", "epsilon", "coupling"), 0.9),
    Case("fleet, messages at 50 Hz", "example=paper", ("tau", "epsilon"), 0.9, file=_FLEET),
    Case("double integrators", "example=paper&protocol=double-integrator", ("gain:alpha",), 0.9),
]
CASES = [
    *_SMALL,
    *(each._replace(added_ms=300, sliders=each.sliders[:1]) for each in _SMALL),
    Case("random, 100 agents", "example=random&agents=100", ("tau", "epsilon"), 0.7),
    Case("the same, only messages late", "example=random&agents=100&delay_model=messages", ("tau", "epsilon"), 0.7),
]
SECONDS = 3
MOUSE_HZ = 60


async def sweep(page: Page, slider: str, repeat: int) -> None:
    """From 15% to 75% of the track. Like a real mouse, and unlike Playwright's, it does not wait for a busy page."""
    box = await page.locator(f"[id='{slider}'] input[type=range]").bounding_box()
    assert box
    session = await page.context.new_cdp_session(page)

    def send(kind: str, share: float) -> asyncio.Task[object]:
        place = {"x": box["x"] + box["width"] * (0.15 + 0.6 * share) + repeat, "y": box["y"] + box["height"] / 2}
        state = {"button": "left", "buttons": int(kind != "mouseReleased"), "clickCount": int(kind != "mouseMoved")}
        event = {"type": kind, "timestamp": time.time(), **place, **state}
        return asyncio.create_task(session.send("Input.dispatchMouseEvent", event))

    sent, began = [send("mousePressed", 0)], time.monotonic()
    while (share := (time.monotonic() - began) / SECONDS) < 1:
        sent.append(send("mouseMoved", share))
        await asyncio.sleep(1 / MOUSE_HZ)
    await asyncio.gather(*sent, send("mouseReleased", 1))


async def at_rest(page: Page) -> None:
    await page.wait_for_selector("#map .hm", state="attached", timeout=120_000)
    for _ in range(2):
        await page.wait_for_function("!document.querySelector('.stale, [data-survey=running]')", timeout=300_000)
        await asyncio.sleep(0.3)


async def opened(browser: Browser, address: str, case: Case, slider: str) -> Page:
    page = await browser.new_page(viewport={"width": 1440, "height": 900})
    await page.add_init_script(path=Path(__file__).with_name("drag-probe.js"))
    await page.goto(f"{address}?{case.query}")
    await page.wait_for_selector("#map .hm", state="attached", timeout=120_000)
    if case.file:
        await page.set_input_files("#upload input[type=file]", case.file)
        await page.wait_for_selector("#verdict[data-agents='12']")
        # An import goes back to the paper's model. The address sets the model of the autosaved network.
        await page.goto(f"{address}?{_RADIO}")
        await page.wait_for_selector("#verdict[data-agents='12'] #assumes:has-text('50 Hz')")
    if slider == "coupling":
        await page.click("#model-opener")
    await at_rest(page)
    session = await page.context.new_cdp_session(page)
    await session.send("Network.enable")
    conditions = {"offline": False, "latency": case.added_ms, "downloadThroughput": -1, "uploadThroughput": -1}
    await session.send("Network.emulateNetworkConditions", conditions)
    return page


async def measured(page: Page, slider: str, repeat: int) -> tuple[float, float, float, float]:
    """Frames a second, their ceiling, the server's answers a second, and milliseconds from release to rest."""
    await page.evaluate("bench.record()")
    await sweep(page, slider, repeat)
    await page.wait_for_function("bench.log.rest")
    log = await page.evaluate("bench.log")
    await page.keyboard.press("Control+z")
    await at_rest(page)
    await page.evaluate("bench.replay()")
    await sweep(page, slider, repeat)
    stored = await page.evaluate("bench.log")
    await page.close()
    seconds, stored_seconds = ((each["pointerup"] - each["pointerdown"]) / 1000 for each in (log, stored))
    rest = log["rest"] - log["pointerup"]
    return log["frames"] / seconds, stored["frames"] / stored_seconds, log["answers"] / seconds, rest


async def main(repeats: int, cases: list[Case]) -> None:
    columns = ["Network", "Slider", "Added", "Frames/s", "Ceiling", "Share", "Target", "Answers/s", "Release to rest"]
    print(f"| {' | '.join(columns)} |\n{'|---' * len(columns)}|")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(**launch_options())
        for case in cases:
            with serving() as address:
                for slider in case.sliders:
                    runs = []
                    for repeat in range(repeats):
                        runs.append(await measured(await opened(browser, address, case, slider), slider, repeat))
                    frames, ceiling, answers, rest = map(median, zip(*runs, strict=True))
                    target = f"{case.target:.0%}" + ", **missed**" * (frames < case.target * ceiling)
                    cells = [case.name, symbol_for(slider), f"{case.added_ms} ms", f"{frames:.0f}", f"{ceiling:.0f}"]
                    cells += [f"{frames / ceiling:.0%}", target, f"{answers:.0f}", f"{rest:.0f} ms"]
                    print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="of each drag")
    parser.add_argument("--case", type=int, action="append", help="by its place in CASES (default: each)")
    options = parser.parse_args()
    asyncio.run(main(options.repeats, [CASES[place] for place in options.case or range(len(CASES))]))
