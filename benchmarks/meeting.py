"""The first minute and the meeting screen, against release 0.1.0 in the same run: `python -m benchmarks.meeting`.

The two take turns, and the median counts. Each first start compiles into an empty folder.
"""

import statistics
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from playwright.sync_api import Browser, Page

from benchmarks.browser import STOPWATCH, open_trajectories, redraw_seconds
from benchmarks.release import RELEASE, export, serving_from, warm_server
from tests.browser import driver

ROUNDS = 7
LATENCY_MS = 300

# When the finding and the first chart are first painted, in ms from the start of the navigation.
_FIRST_SIGHTS = """
window.sights = {};
(function look() {
    for (const [name, selector] of [["finding", ".finding h1"], ["chart", ".scatterlayer .trace"]]) {
        if (document.querySelector(selector)) window.sights[name] ??= performance.now();
    }
    if (!window.sights.chart) requestAnimationFrame(look);
})();
"""


def first_sights(browser: Browser, address: str) -> dict[str, float]:
    """The seconds to the finding and to the first chart, for a visitor with an empty cache."""
    with browser.new_context(viewport={"width": 1280, "height": 720}) as context:
        page = context.new_page()
        page.add_init_script(_FIRST_SIGHTS)
        page.goto(address, wait_until="commit")
        page.locator(".scatterlayer .trace").first.wait_for(state="attached", timeout=300_000)
        page.wait_for_timeout(300)
        return {name: milliseconds / 1e3 for name, milliseconds in page.evaluate("window.sights").items()}


def first_start_seconds(browser: Browser, checkout: Path) -> float:
    """From the command to the finding on the page."""
    with tempfile.TemporaryDirectory() as kernels, browser.new_context() as context:
        page = context.new_page()
        start = time.perf_counter()
        with serving_from(checkout, NUMBA_CACHE_DIR=kernels) as (address, _):
            page.goto(address)
            page.locator(".finding h1").wait_for(timeout=300_000)
            return time.perf_counter() - start


def slider_seconds(page: Page) -> list[float]:
    """Each step of one drag, on a slow link."""
    page.wait_for_function("window.dash_component_api.getLayout('slider-ladder').props.data")
    link = page.context.new_cdp_session(page)
    link.send("Network.enable")
    speeds = {"downloadThroughput": -1, "uploadThroughput": -1}
    link.send("Network.emulateNetworkConditions", {"offline": False, "latency": LATENCY_MS, **speeds})
    x, y = driver.take_the_slider(page)
    seconds = []
    for step in range(1, 16):
        page.evaluate(STOPWATCH, "pointermove")
        page.mouse.move(x - 8 * step, y)
        seconds.append(page.evaluate("window.redrawn") / 1e3)
    page.mouse.up()
    return seconds


def report(name: str, released: float, current: float, target: str) -> None:
    print(f"{name:<34}{released:>9.2f}{current:>10.2f}{current / released:>7.2f}  {target}", flush=True)


def in_turns(timers: Sequence[Callable[[int], dict[str, float]]]) -> list[dict[str, float]]:
    """The median of each measure, for the release and for this checkout. The first round only warms up."""
    rounds = [[timer(number) for timer in timers] for number in range(ROUNDS + 1)][1:]
    return [
        {name: statistics.median(times[name] for times in side) for name in side[0]}
        for side in zip(*rounds, strict=True)
    ]


def main() -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        export(RELEASE, folder)
        checkouts = (folder, driver.ROOT)
        browser = stack.enter_context(driver.chromium())
        print(f"{'Seconds':<34}{RELEASE:>9}{'checkout':>10}{'ratio':>7}", flush=True)
        report(
            "First start to the first result",
            *(first_start_seconds(browser, at) for at in checkouts),
            "target 0.5",
        )

        addresses = [stack.enter_context(warm_server(checkout)) for checkout in checkouts]
        released, current = in_turns(
            [lambda _, at=address: first_sights(browser, at) for address in addresses]
        )
        report("A new visitor's first chart", released["chart"], current["chart"], "target 0.67")
        report("The finding", released["finding"], current["finding"], "before the chart")

        pages = [open_trajectories(browser, address) for address in addresses]
        released, current = in_turns(
            [lambda number, on=page: {"edit": redraw_seconds(on, 10 + number)} for page in pages]
        )
        report("A typed TAC to the redrawn fan", released["edit"], current["edit"], "target 0.5")
        steps = slider_seconds(pages[1])
        print(
            f"The fan follows the slider, with {LATENCY_MS} ms of latency, in {1e3 * statistics.median(steps):.0f} ms; "
            f"at most {1e3 * max(steps):.0f} ms (target 100)"
        )


if __name__ == "__main__":
    main()
