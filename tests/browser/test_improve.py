"""The Improve drawer."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.tab import CY

PAIR = "?example=ring&agents=2&protocol=plain&tau=0.5"  # One mode, λ = −2K.


def names(tab, panel):
    return tab.plot(panel, "plot.data.map(trace => trace.name)")


def test_optimise_marks_the_map_and_applies_in_one_step(visit):
    tab = visit(PAIR)
    tab.press("Improve")
    tab.says("Fastest at τ = 0.5, K = 0.3678", "#improve")
    tab.page.wait_for_function("document.querySelector('#map .js-plotly-plot').data.at(-1).name === 'optimum'")
    assert tab.plot("map", "[plot.data.at(-1).x[0], plot.data.at(-1).y[0]]") == pytest.approx([1 / np.e, 0.5], rel=1e-4)
    tab.press("Apply")
    tab.says("These are the present settings", "#improve")
    assert tab.shown("coupling") == pytest.approx(1 / np.e, rel=1e-4)
    tab.press("Undo")
    tab.expect(coupling=1)


def test_advice_is_previewed_and_applied(visit):
    tab = visit("?example=ring&agents=4&epsilon=0.3&tau=0.1")
    tab.press("Improve")
    tab.press("Advise")
    row = tab.page.locator("#improve-table .applies").first
    _, source, _, target = row.locator("button").inner_text().split()
    limit = float(row.locator("td").nth(1).inner_text().split()[0])
    row.hover()
    tab.page.wait_for_function(f"{CY}.edges('[preview = \"add\"]').length === 1")
    assert (source, target) in tab.links()
    assert len(tab.scenario()["links"]) == 4
    row.click()
    tab.page.mouse.move(0, 0)
    tab.expect(links=5)
    tab.says(f"{limit} s", "[data-fact=limit]")


def test_failures_colour_the_graph_until_the_drawer_closes(tab):
    tab.upload("net.csv", "from,to\na,b\nb,c\nc,a\na,c\n")
    tab.expect(agents=3)
    tab.press("Improve")
    tab.press("Failures")
    tab.says("is fatal for 3 links", "#improve")
    tab.page.wait_for_function(f"{CY}.edges('[harm = 1]').length === 3")
    tab.press("Close Improve")
    tab.page.wait_for_function(f"{CY}.edges('[harm >= 0]').length === 0")


def test_the_weakest_links_stand_out_though_none_is_fatal(tab):
    tab.press("Improve")
    tab.press("Failures")
    tab.says("The agents still agree", "#improve")
    slower = tab.page.locator("#improve-table tr", has_text="slower").locator("td:first-child").all_inner_texts()
    deep = f"{CY}.edges('[harm > 0.7][harm < 1]')"
    tab.page.wait_for_function(f"{deep}.length")
    names = tab.page.evaluate(
        f"{deep}.map(edge => `${{edge.source().data('label')}} → ${{edge.target().data('label')}}`)"
    )
    assert sorted(names) == sorted(slower)


def test_go_or_no_go_follows_the_sliders(visit):
    tab = visit(PAIR)
    tab.press("Improve")
    tab.press("Check")
    tab.says("Go: every requirement is met.The delay can grow by 57%", "#improve")
    tab.type("tau", "0.7")
    tab.says("No-go: it misses the delay margin", "#improve")
    tab.page.fill("[data-ask=required] input", "10%")
    tab.page.fill("[data-ask=settling] input", "500 ms")
    tab.keys("Enter")
    tab.says("No-go: it misses the settling time", "#improve")
    tab.press("Export")
    report = tab.download(lambda: tab.press("Save report")).decode()
    assert "<h1>No-go: it misses the settling time.</h1>" in report
    assert "margin=0.1, settling_time=0.5" in tab.download(lambda: tab.press("Save script")).decode()


def test_a_double_click_applies_one_change(visit):
    tab = visit("?example=ring&agents=4&epsilon=0.3&tau=0.1")
    tab.press("Improve")
    tab.press("Advise")
    tab.page.locator("#improve-table .applies").first.hover()
    for count in 1, 2:  # The second click lands on the advice for the changed network.
        tab.page.wait_for_selector("#improve[data-state=''] #improve-table:not([inert]) .applies")
        tab.page.mouse.down(click_count=count)
        tab.page.mouse.up(click_count=count)
        tab.page.wait_for_selector("#verdict[data-links='5']")
    assert len(tab.scenario()["links"]) == 5


def test_a_pinned_result_stays_as_a_ghost(visit):
    tab = visit(PAIR)
    tab.press("Improve")
    tab.press("Compare")
    tab.press("Pin this result")
    tab.says("Pinned", "#improve-table")
    tab.press("Model")
    tab.type("coupling", "0.5")
    tab.expect(coupling=0.5)
    expect(tab.page.locator("#improve-table tr", has_text="Critical delay")).to_have_text(
        "Critical delay0.7854 s1.571 s"
    )
    assert all("pinned" in names(tab, panel) for panel in ("trajectories", "map", "curves"))
    tab.press("Unpin")
    tab.page.wait_for_function(
        "!document.querySelector('#map .js-plotly-plot').data.some(trace => trace.name === 'pinned')"
    )


def test_long_work_shows_progress_and_can_be_cancelled(visit):
    tab = visit("?example=random&agents=60")
    tab.press("Improve")
    tab.press("Advise")
    tab.says("Working…", "#improve")
    tab.page.locator("[data-action=stop-improve]").click()
    tab.says("Stopped.", "#improve")
    tab.press("Run")
    tab.says("Screened by eigenvalue sensitivity", "#improve")
