import pytest
from playwright.sync_api import expect

from tests.support.server import ROOT

AXE = ROOT / ".venv/node_modules/axe-core/axe.min.js"  # `make test` fetches it.
OVERLAY = "[role=menu], [role=dialog]"
RUN = """async () => (await axe.run()).violations.filter(found => ['serious', 'critical'].includes(found.impact))
    .flatMap(found => found.nodes.map(node => `${node.html.slice(0, 150)} ${node.failureSummary}`))"""


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_serious_fault(visit, scheme):
    tab, faults = visit(color_scheme=scheme, reduced_motion="reduce"), {}
    tab.page.evaluate(AXE.read_text("utf-8"))

    def look(*presses, overlay=False):
        for name in presses:
            tab.press(name)
        if overlay:
            expect(tab.page.locator(OVERLAY)).to_have_css("opacity", "1")  # It fades in.
        tab.idle()
        faults.update(dict.fromkeys(tab.page.evaluate(RUN), presses))
        if overlay:
            tab.keys("Escape")
            expect(tab.page.locator(OVERLAY)).to_have_count(0)

    look()
    for name in "Examples", "Import", "Export", "Share", "Lessons":
        look(name, overlay=True)
    look("Model", "Gallery", overlay=True)
    tab.menu("Gallery", "Vehicles with engine lag")
    look("Agents", "Improve", "Protocols")
    look("Edit", "Study")
    tab.menu("Gallery", "The paper's protocol:")
    look("Done", "Matrices", "Model", "Failures")
    tab.type("tau", "0.3")
    look("Close Improve", "Graph", "Play", "Pause")
    tab.menu("Lessons", "Who hears whom")
    tab.says("A chain")
    look()
    look("A At the average, 3")
    look("Next", "Next", "Present")
    assert not faults, "\n".join(f"After {presses}: {fault}" for fault, presses in faults.items())


def test_the_verdict_is_announced_when_a_drag_ends(tab):
    tab.says("Converges to the average", "#announcer")
    tab.drag(tab.point("#tau input[type=range]", 0.45), tab.point("#tau input[type=range]", 0.8), release=False)
    tab.says("Diverges", "#headline")
    assert "Converges" in tab.page.text_content("#announcer")
    tab.page.mouse.up()
    tab.says("Diverges: the delay is above τc = 0.198 s", "#announcer")
    summaries = [plot.get_attribute("aria-label") for plot in tab.page.locator(".plot[role=img]").all()]
    assert [summary.split(".")[0] for summary in summaries] == ["States", "Stability map", "Eigenvalues", "Speed vs ε"]
    assert "outside the stable region" in summaries[2] and "none lies" not in summaries[2]


def test_a_challenge_by_keyboard_alone(tab):
    def go_to(selector):
        for _ in range(80):
            if tab.page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
            tab.keys("Tab")
        pytest.fail(f"Tab does not reach {selector}.")

    go_to("[aria-label=Lessons]")
    tab.keys("Enter")
    tab.page.wait_for_function("document.activeElement.matches('[role=menuitem]')")
    tab.keys(*["ArrowDown"] * 11, "Enter")
    tab.says("Rescue the ring", "#lesson-title")
    tab.expect(links=6)
    go_to("#canvas")
    tab.keys("ArrowRight", "l", "ArrowRight", "ArrowRight", "l")
    tab.says("Solved.", "#step-reveal")
    go_to("#step-on")
    tab.keys("Enter")
    assert tab.page.locator("#lesson").is_hidden()
