import os

import pytest
from playwright.sync_api import expect

from tests.browser import driver

expect.set_options(timeout=30_000)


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
    with driver.serving(os.environ["GERMON_HOME"]) as (url, _):
        page = browser.new_page()
        page.goto(url)
        expect(page.locator(".finding")).to_be_visible(timeout=240_000)
        page.close()
        yield url


@pytest.fixture
def visit(browser, address):
    """Opens a path or a link in a fresh browser profile. No page may log an error or call another host."""
    contexts, faults = [], []

    def open_page(link, width=1280):
        contexts.append(browser.new_context(viewport={"width": width, "height": 720}, base_url=address))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda r: r.url.startswith((address, "data:", "blob:")) or faults.append(r.url))
        page.goto(link)
        return page

    yield open_page
    found = list(faults)
    for context in contexts:
        context.close()
    assert found == []
