"""From a TAC edit to the redrawn fan chart in Chromium, and the server's memory meanwhile."""

import statistics
import tempfile

import psutil
from playwright.sync_api import Browser, Page

from tests.browser import driver

EDITS = 15

# From the next event of this kind to the first frame after the fan's lines have changed.
STOPWATCH = """(event) => {
    window.redrawn = new Promise((resolve) => {
        let start;
        document.addEventListener(event, ({timeStamp}) => { start = timeStamp; }, {capture: true, once: true});
        const watcher = new MutationObserver(() => {
            watcher.disconnect();
            requestAnimationFrame(() => resolve(performance.now() - start));
        });
        watcher.observe(document.querySelector("#fan .scatterlayer"), {subtree: true, attributeFilter: ["d"]});
    });
}"""


def open_trajectories(browser: Browser, address: str) -> Page:
    """The TAC page of the bundled stock, once its results are drawn."""
    page = browser.new_page(viewport={"width": 1280, "height": 720})
    page.goto(f"{address}/trajectories")
    page.get_by_text("5,000 simulations").wait_for(timeout=240_000)
    page.locator("#fan .scatterlayer .trace").first.wait_for(state="attached")
    return page


def redraw_seconds(page: Page, tac: float) -> float:
    """Type a TAC in the grid, and time the redraw. The pauses let the page come to rest."""
    driver.type_in_grid(page, 0, 1995, f"{tac}", enter=False)
    page.wait_for_timeout(1000)
    page.evaluate(STOPWATCH, "keydown")
    page.keyboard.press("Enter")
    milliseconds = page.evaluate("window.redrawn")
    page.wait_for_timeout(500)
    return milliseconds / 1e3


def main() -> None:
    if not driver.find_chromium():
        print("Browser: not measured, because Chromium is not on PATH")
        return
    with (
        tempfile.TemporaryDirectory() as home,
        driver.serving(home) as (address, server),
        driver.chromium() as browser,
    ):
        page = open_trajectories(browser, address)
        times = [1e3 * redraw_seconds(page, 10 + edit / 2) for edit in range(EDITS + 1)]
        memory = psutil.Process(server.pid).memory_info().rss / 1e6
    warm = times[1:]
    print(
        f"TAC edit to redrawn chart: median {statistics.median(warm):.0f} ms, slowest {max(warm):.0f} ms (target 500)"
    )
    print(f"Server and worker memory: {memory:.0f} MB (target 500)")


if __name__ == "__main__":
    main()
