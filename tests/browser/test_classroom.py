"""A lesson as a class uses it: on phones, with a clicker, over a network that drops, and on another day."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.tab import CY

PHONE = {"size": (390, 664), "has_touch": True, "is_mobile": True}
OWN = """format = "consensus-lab-lesson"
version = 1
title = "Mine"
[[steps]]
title = "Grow"
scenario = { example = "ring", size = 3, epsilon = 0.5, tau = 0.1 }
controls = ["agents", "links", "epsilon"]
goals = [{ text = "Four agents converge", when = "agents == 4 and verdict == converges" }]
solution = { add = ["3 -> new", "new -> 1"] }
reveal = "Your gain is {{epsilon}}, and at another delay still {{at(tau=0.2).epsilon}}."
"""


def is_in_sight(tab, selector):
    """Whether a tap at its middle would hit it."""
    hits = "([x, y, selector]) => Boolean(document.elementFromPoint(x, y)?.closest(selector))"
    return tab.page.evaluate(hits, [*tab.point(selector), selector])


def link(tab, sender, receiver):
    tab.press("Link")
    tab.page.locator("#canvas").scroll_into_view_if_needed()
    tab.drag(tab.places()[sender], tab.places()[receiver])


@pytest.mark.parametrize("query", ["?lesson=challenge-ring", "?panel=network"])
def test_a_swipe_or_the_wheel_over_the_graph_leaves_it_in_place(visit, query):
    tab = visit(query, **PHONE)
    tab.page.locator("#canvas").scroll_into_view_if_needed()
    view, scrolled = f"[{CY}.pan(), {CY}.zoom()]", tab.page.evaluate("scrollY")
    before, (x, y) = tab.page.evaluate(view), tab.point("#canvas")
    tab.swipe((x, y), (x, y - 120))
    if "lesson" in query:
        tab.page.wait_for_function(f"scrollY > {scrolled} + 50")
    wheel = "canvas => canvas.dispatchEvent(new WheelEvent('wheel', {deltaY: 100, bubbles: true, cancelable: true}))"
    assert tab.page.locator("#network canvas").first.evaluate(wheel)
    assert tab.page.evaluate(view) == before


def test_on_a_phone_the_figures_an_agents_fields_and_play_are_in_sight(visit):
    tab = visit(**PHONE)
    assert is_in_sight(tab, "[data-fact=limit]")
    tab.page.touchscreen.tap(*tab.places()["1"])
    tab.until(lambda: tab.page.is_visible("#inspector") and is_in_sight(tab, "#inspector"))
    assert is_in_sight(tab, "#player")


def test_on_a_phone_many_assumptions_leave_the_sliders_on_the_screen(visit):
    tab = visit("?tau=0.04&delay_model=messages&sample_period=50Hz&loss=0.3&running_sums=true", **PHONE)
    for name in "epsilon", "tau":
        assert tab.point(f"#{name} .slider-field input", 1)[0] <= tab.page.viewport_size["width"]


def test_on_a_low_projector_the_right_answer_stays_beside_its_explanation(visit):
    tab = visit(viewport={"width": 1024, "height": 768})
    tab.page.goto(f"{tab.address}?lesson=lost-packet&step=4")
    tab.says("Where do they end now?", "#step")
    tab.press("Present")
    tab.keys("PageDown")
    for part in '.choice[data-result="right"]', "#step-reveal":
        expect(tab.page.locator(part)).to_be_in_viewport(ratio=0.9)


def test_the_header_fits_every_width_with_buttons_for_a_finger(visit):
    tab = visit(**PHONE)
    boxes = "all => all.filter(each => each.offsetWidth).map(each => each.getBoundingClientRect().toJSON())"
    for width in 360, 390, 430, 480, 620, 667, 768, 860, 900, 915, 980, 1024:
        tab.page.set_viewport_size({"width": width, "height": 700})
        buttons = tab.page.eval_on_selector_all(".header .button", boxes)
        assert max(box["right"] for box in buttons) <= width
        assert width >= 900 or min(min(box["width"], box["height"]) for box in buttons) >= 44


@pytest.mark.parametrize("size", [(1440, 900), (1024, 768), (390, 664)])
def test_the_links_table_shows_whole_names(visit, size):
    tab = visit(size=size)
    tab.upload("fleet.csv", "from,to,latency_ms\nUAV-01,UAV-02,20\nUAV-02,UAV-01,37.5\n")
    tab.expect(agents=2)
    tab.press("Links")
    cut = "fields => fields.filter(each => each.value && each.scrollWidth > each.clientWidth).map(each => each.value)"
    assert tab.page.eval_on_selector_all("#links-table input:not([type=checkbox])", cut) == []


def test_on_a_short_screen_the_model_leaves_the_graph_its_room(visit):
    tab = visit(size=(1366, 640))
    before = tab.page.locator("#canvas").bounding_box()
    tab.press("Model")
    assert tab.page.locator("#canvas").bounding_box()["height"] >= before["height"]
    assert is_in_sight(tab, "#coupling")


def test_a_challenge_says_how_it_stands_and_its_marks_do_not_go_stale(visit):
    tab = visit("?lesson=challenge-ring", size=(390, 664))
    link(tab, "1", "3")
    tab.says("Solved.", "#challenge")
    assert is_in_sight(tab, "#challenge")
    tab.page.route("**/_lab/*", lambda route: route.fulfill(status=200, body=""))
    link(tab, "2", "4")
    expect(tab.page.get_by_label("Met:", exact=True)).to_have_count(0)
    expect(tab.page.locator("#challenge")).not_to_contain_text("Solved")
    tab.page.unroute("**/_lab/*")
    tab.says("Not solved yet", "#challenge")


def test_progress_outlasts_another_lesson_and_the_tab(visit):
    tab = visit("?lesson=challenge-ring")
    link(tab, "1", "3")
    tab.says("Solved.", "#challenge")
    tab.menu("Lessons", "Agreeing on a number")
    tab.page.click("[data-choice='0']")
    tab.press("Next")
    later = visit("?lesson=wrong-number", context=tab.page.context)
    later.says("2 of 4", "#step-count")
    later.press("Lessons")
    expect(later.page.get_by_role("menuitem", name="Agreeing on a number")).to_contain_text("2 of 4")
    later.page.get_by_role("menuitem", name=re.compile("Rescue the ring.*Done")).click()
    later.expect(links=7)
    later.press("Restart lesson")
    later.expect(links=6)


def test_a_double_tap_on_next_does_not_answer_the_next_question(visit):
    tab = visit("?lesson=overshoot")
    tab.page.dblclick("#step-on")
    tab.says("2 of 4", "#step-count")
    expect(tab.page.locator("#step-on")).to_have_text("Reveal")


def test_finishing_offers_the_way_back(visit):
    tab = visit("?example=star&agents=7")
    tab.menu("Lessons", "Rescue the ring")
    tab.press("Finish")
    tab.press("Back to your network")
    tab.expect(agents=7)


def test_the_clicker_reveals_and_solves_only_in_a_card_that_is_shown(visit):
    tab = visit("?lesson=be-heard")
    tab.page.click("[data-card=editor] [data-action=enlarge]")
    tab.keys("PageDown")
    expect(tab.page.locator("#step-on")).to_be_visible()
    expect(tab.page.locator("#step-on")).to_have_text("Reveal")
    tab.keys("PageDown", "PageDown")
    tab.idle()
    assert "3 → 1" not in tab.page.inner_text("main")
    tab.keys("PageDown", "PageDown")
    tab.says("Solved.", "#challenge")


def test_a_teachers_challenge_adds_an_agent_and_reveals_the_students_gain(tab):
    tab.upload("mine.lesson.toml", OWN)
    tab.expect(agents=3)
    tab.press("Agent")
    tab.page.mouse.click(*tab.point("#canvas", 0.1, 0.1))
    tab.expect(agents=4)
    tab.press("Show a solution")
    tab.says("Solved.", "#challenge")
    assert ("3", "new") in tab.links()
    tab.type("epsilon", "0.3")
    tab.says("Your gain is 0.3, and at another delay still 0.3.", "#step-reveal")


def test_an_exercise_sheet_of_the_present_and_of_generated_networks(tab):
    tab.menu("Lessons", "Exercise sheet")
    tab.press("Add this scenario")
    tab.page.get_by_label("How many").fill("2")
    sheet, key = (tab.download(lambda name=name: tab.press(name)).decode() for name in ("Save sheet", "Save key"))
    assert sheet.count("<h2>Exercise") == key.count("<h2>Exercise") == 3
    assert "0.1976 s" in key
    assert "0.1976 s" not in sheet
