import os

import pytest
from playwright.sync_api import expect

from tests.browser import driver

expect.set_options(timeout=30_000)

_NAVIGATE = (
    "link => { history.pushState({}, '', link); dispatchEvent(new Event('popstate')); scrollTo(0, 0); }"
)

WINDOWS_REGISTRY = """
import mimetypes
for extension in (".js", ".css", ".svg", ".json"):
    mimetypes.add_type("text/plain", extension)
"""
"""Many computers say this of these files, and every page must draw all the same."""


@pytest.fixture(scope="package")
def browser():
    if not driver.find_chromium():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is not on PATH or in GERMON_CHROMIUM"
        )
    with driver.chromium() as running:
        yield running


@pytest.fixture(scope="package")
def address(browser):
    """A warm server on the tests' own store, so that a test can save an analysis and open its link."""
    with driver.serving(os.environ["GERMON_HOME"], before=WINDOWS_REGISTRY + driver.NO_OTHER_MODELS) as (
        url,
        _,
    ):
        page = browser.new_page()
        page.goto(url)
        expect(page.locator(".finding")).to_be_visible(timeout=240_000)
        page.close()
        yield url


def _watched_page(browser, address, faults):
    page = browser.new_context(base_url=address).new_page()
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on(
        "console",
        lambda message: (
            message.type == "error" and "status of 503" not in message.text and faults.append(message.text)
        ),
    )
    page.on("request", lambda r: r.url.startswith((address, "data:", "blob:")) or faults.append(r.url))
    return page


@pytest.fixture(scope="package")
def loaded_tab(browser, address):
    """Loading the scripts takes longer than most tests, so they share a tab."""
    faults = []
    page = _watched_page(browser, address, faults)
    page.goto("/nowhere")
    return page, faults


@pytest.fixture
def visit(browser, address, loaded_tab):
    """Opens a path or a link, with `fresh` in a new browser profile. No page may log an error or call another host."""
    (shared, faults), others = loaded_tab, []
    faults.clear()

    def open_page(link, width=1280, fresh=False):
        page = _watched_page(browser, address, faults) if fresh else shared
        page.set_viewport_size({"width": width, "height": 720})
        if fresh:
            others.append(page)
            page.goto(link)
            return page
        page.evaluate(_NAVIGATE, "/nowhere")
        expect(page.locator("main")).to_contain_text("There is no such page")
        page.evaluate(_NAVIGATE, link)
        expect(page.locator("main")).not_to_contain_text("There is no such page")
        return page

    yield open_page
    found = list(faults)
    for page in others:
        page.context.close()
    assert found == []


@pytest.fixture
def slow_down():
    """Gives a page's link a latency in milliseconds, until the test ends."""
    links = []

    def with_latency(page, latency):
        links.append(link := page.context.new_cdp_session(page))
        link.send("Network.enable")
        speeds = {"downloadThroughput": -1, "uploadThroughput": -1}
        link.send("Network.emulateNetworkConditions", {"offline": False, "latency": latency, **speeds})

    yield with_latency
    for link in links:
        link.detach()
