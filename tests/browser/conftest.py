"""These tests never skip: without a browser they fail, and `make test` installs one."""

import pytest
from playwright.sync_api import sync_playwright

from tests.support.chromium import launch_options
from tests.support.server import serving
from tests.support.tab import Tab


@pytest.fixture(scope="session")
def address():
    with serving() as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(**launch_options())


@pytest.fixture
def visit(browser, address):
    """Opens the page in a new profile, or in `context`. A script error or a request to another host fails the test."""
    tabs = []

    def open_tab(query="", size=(1440, 900), context=None, base=address, **options):
        context = context or browser.new_context(viewport={"width": size[0], "height": size[1]}, **options)
        tabs.append(Tab(context.new_page(), base))
        tabs[-1].open(query)
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.context.close()
    assert [complaint for tab in tabs for complaint in tab.complaints] == []


@pytest.fixture
def tab(visit):
    return visit()
