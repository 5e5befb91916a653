"""The main uses of the page in Firefox and WebKit, over plain http at an address that is not a secure context."""

import os
import shutil

import pytest

from tests.support import webdriver
from tests.support.probe_log import fleet_log
from tests.support.webdriver import CLASSROOM

PROGRAMS = {"firefox": ["firefox-esr"], "webkit": ["WebKitWebDriver", "Xvfb"]}


@pytest.fixture(scope="module", params=PROGRAMS)
def started(request, address, tmp_path_factory):
    if not all(map(shutil.which, PROGRAMS[request.param])) and not os.environ.get("CI"):
        pytest.skip(f"It needs {' and '.join(PROGRAMS[request.param])}.")
    with getattr(webdriver, request.param)(address, tmp_path_factory.mktemp(request.param)) as window:
        window.send("window/rect", {"width": 1440, "height": 1000})
        yield window


@pytest.fixture
def window(started):
    yield started
    assert started.value("complaints") == []


def shown(window, name):
    return window.value(f"document.getElementById('verdict').dataset.{name}")


def test_the_sliders_and_the_map_move_the_verdict(window):
    window.open(f"{CLASSROOM}?example=paper")
    assert window.value("[isSecureContext, document.querySelectorAll('.js-plotly-plot').length]") == [False, 4]
    window.says("0.1976 s", "#verdict")
    window.drag(*(window.point("#tau input[type=range]", share) for share in (0.45, 0.6, 0.7, 0.8)))
    window.says("Diverges: the delay is above", "#headline")
    window.rest()
    window.drag(window.point("#map .js-plotly-plot", 0.4, 0.7))
    window.says("Converges to the average", "#headline")
    assert float(shown(window, "tau")) < 0.15


def test_a_drawn_link_outlasts_a_reload(window):
    window.open(f"{CLASSROOM}?example=ring&agents=5")
    window.click("[data-tool=link]")
    window.drag(window.agent("1"), window.point("#network"), window.agent("3"))
    window.says("6 links", "#network-summary")
    window.open(CLASSROOM)
    assert shown(window, "links") == "6"
    window.click("[aria-label=Import]")
    window.click("[data-action=recent]")
    window.says("6 links", "#recent")


def test_a_log_is_imported_and_played(window):
    window.open(f"{CLASSROOM}?example=paper")
    window.drop("pings.csv", fleet_log(rounds=20))
    window.click("[data-action=use-log][data-setting=replay]")
    window.says("Agrees in a simulation", "#headline")
    window.until("!document.querySelector('[role=dialog]')")
    window.click("#player")
    window.until("document.getElementById('film').dataset.time > 0")


def test_a_link_is_copied_and_plots_are_saved(window):
    window.open(f"{CLASSROOM}?example=paper")
    window.run("document.addEventListener('copy', ({target}) => (window.copied = target.value))")
    window.click("[data-action=share]")
    window.click("[data-action=copy-link]")
    window.says("Copied the link.")
    assert window.value("copied").startswith(f"{CLASSROOM}#scenario=")
    window.click("[role=dialog] [aria-label=Close]")
    window.until("!document.querySelector('[role=dialog]')")
    window.click("[data-dialog=export-dialog]")
    assert window.download("[data-name=map][data-kind=pdf]").startswith("%PDF")
    assert "PNG" in window.download("[data-name=states][data-kind=png]")[:5]


def test_a_lesson_hides_and_reveals(window):
    window.open(f"{CLASSROOM}?lesson=wrong-number")
    window.until("getComputedStyle(document.getElementById('headline')).visibility === 'hidden'")
    window.click("[data-choice='1']")
    window.says("Right.", "#step-reveal")
    window.says("not on the average", "#headline")
