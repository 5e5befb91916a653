from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.support.server import serving


@pytest.mark.parametrize("size", [(1440, 900), (1024, 768)])
def test_it_opens_computed_and_whole(visit, size):
    tab = visit(size=size)
    tab.expect(verdict="converges", epsilon=1.3, tau=0.18, agents=6, links=14)
    for panel in "network", "verdict", "epsilon", "tau", "trajectories", "spectrum", "map", "curves":
        expect(tab.page.locator(f"#{panel}")).to_be_in_viewport(ratio=0.99)
    assert tab.page.evaluate("[document.documentElement.scrollWidth, document.documentElement.scrollHeight]") == list(
        size
    )


def test_a_phone_keeps_the_sliders_in_view(visit):
    tab = visit(size=(390, 844), has_touch=True, is_mobile=True)
    assert tab.page.evaluate("document.documentElement.scrollWidth") == 390
    tab.page.locator("#curves").scroll_into_view_if_needed()
    for panel in "epsilon", "tau", "verdict":
        expect(tab.page.locator(f"#{panel}")).to_be_in_viewport(ratio=0.99)
    tab.swipe(tab.point("#tau input[type=range]", 0.45), tab.point("#tau input[type=range]", 0.8))
    tab.expect(verdict="diverges")


def test_the_theme_follows_the_system_and_then_the_user(visit):
    tab = visit(color_scheme="dark")
    dark = tab.plot("map", "plot.layout.paper_bgcolor")
    assert int(dark[1:3], 16) < 64
    tab.press("Theme")
    tab.rest()
    assert tab.plot("map", "plot.layout.paper_bgcolor") == "#ffffff"
    tab.open()
    expect(tab.page.locator(".editor")).to_have_css("background-color", "rgb(255, 255, 255)")


def test_the_menus_keep_the_theme_of_the_page(visit):
    tab = visit(color_scheme="dark")
    root = tab.page.locator("html")
    expect(root).to_have_attribute("data-mantine-color-scheme", "dark")
    tab.page.emulate_media(color_scheme="light")
    tab.frames(5)
    expect(root).to_have_attribute("data-mantine-color-scheme", "dark")
    tab.page.emulate_media(color_scheme="dark")
    tab.press("Theme")
    tab.open()
    expect(root).to_have_attribute("data-mantine-color-scheme", "light")


def test_the_address_is_applied_and_cleared(visit):
    tab = visit("?example=paper&epsilon=nan&tau=0.21")
    tab.expect(verdict="diverges", epsilon=1.3, tau=0.21)
    tab.says("must be a finite number")
    assert tab.page.url == tab.address


def test_the_page_waits_out_a_restart_of_the_server(visit):
    with serving() as address:
        tab = visit(base=address)
    tab.type("tau", "0.3")
    tab.says("The server does not answer", "#verdict")
    with serving(port=urlsplit(address).port):
        tab.expect(verdict="diverges", tau=0.3, agents=6)
    tab.complaints = [text for text in tab.complaints if "net::ERR_" not in text]
