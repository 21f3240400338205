"""A full room on `germon host`, over loopback, all from one address.

A hundred visitors each edit a TAC every ten seconds, while two others have Sensitivity open on large stocks.
"""

import itertools
import os
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import patch

import numpy as np
import psutil

import assessment
from assessment.service.storage import analyses
from benchmarks.cases import simulated_stock
from tests.browser import driver
from tests.hosting.visitor import Visitor, opening

VISITORS = 100
PERIOD = 10.0
EDITS = 9
LARGE = {"years": 100, "fleets": 30, "indices": 30}
HEALTH_PERIOD = 0.25


def edit_seconds(visitor: Visitor, tac: float) -> float:
    """One edit on the open TAC page, up to the new chart. Every TAC is new, so no cache can answer."""
    start = time.perf_counter()
    drawn = visitor.type_tac(analyses.default().stock, tac)
    assert not drawn["message"]["children"], drawn["message"]
    assert "5,000 simulations" in drawn["indices-title"]["children"], drawn["risk-finding"]
    return time.perf_counter() - start


def watch_sensitivity(address: str, seeds: "itertools.count[int]", stop: threading.Event) -> list[float]:
    """Polls as the page does, and opens another stock whenever the cases are done. Returns each request's time."""
    visitor = Visitor(address)
    large = simulated_stock(**LARGE)
    times = []
    while not stop.wait((visitor.again or 0) / 1000):
        link = None
        if not visitor.again:
            link = analyses.save(
                analyses.Analysis(assessment.load(large, {"model.steepness": 0.7 + next(seeds) / 1000}))
            )
        start = time.perf_counter()
        visitor.send(*([opening("/sensitivity", analysis=link)] if link else []))
        times.append(time.perf_counter() - start)
        assert "cannot" not in (said := visitor.text("cases-finding")) and "refused" not in said, said
    return times


def watch_health(address: str, stop: threading.Event) -> list[float]:
    visitor = Visitor(address)
    times = []
    while not stop.wait(HEALTH_PERIOD):
        start = time.perf_counter()
        assert visitor.request("/health") == "OK"
        times.append(time.perf_counter() - start)
    return times


def megabytes(processes: list[psutil.Process]) -> float:
    """Memory that forked processes share is counted once, on systems that report it."""
    usages = [process.memory_full_info() for process in processes]
    return sum(getattr(usage, "pss", usage.rss) for usage in usages) / 1e6


def wait_until_idle(host: psutil.Process) -> None:
    """The other models' kernels go on loading after the first page is ready."""
    while sum(process.cpu_percent(interval=0.3) for process in host.children(recursive=True)) > 30:
        pass


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        patch.dict(os.environ, GERMON_HOME=home),
        driver.serving(home, command=("host",), GERMON_LOG_LEVEL="WARNING") as (address, host),
        ThreadPoolExecutor(VISITORS + 3) as pool,
    ):
        visitors = [Visitor(address) for _ in range(VISITORS)]
        for visitor in visitors:
            visitor.risks(None)
        wait_until_idle(psutil.Process(host.pid))
        alone = np.median([edit_seconds(visitor, 1 + n / 100) for n, visitor in enumerate(visitors[:20])])
        stop, seeds = threading.Event(), itertools.count()
        health = pool.submit(watch_health, address, stop)
        watchers = [pool.submit(watch_sensitivity, address, seeds, stop) for _ in range(2)]
        starts = time.monotonic() + 1 + np.random.default_rng(1).uniform(0, PERIOD, VISITORS)

        def visit(number: int) -> list[float]:
            times = []
            for edit in range(EDITS):
                time.sleep(max(starts[number] + edit * PERIOD - time.monotonic(), 0))
                times.append(edit_seconds(visitors[number], 10 + edit + number / 100))
            return times

        try:
            times = np.concatenate(list(pool.map(visit, range(VISITORS))))  # an error would be raised here
            memory = megabytes(psutil.Process(host.pid).children(recursive=True))
        finally:
            stop.set()
        median, high = np.quantile(times, [0.5, 0.95])
        sensitivity = np.concatenate([watcher.result() for watcher in watchers])
    print(
        f"{VISITORS} visitors, {len(times)} edits, no errors: median {median:.2f} s, 95th percentile {high:.2f} s "
        f"(target 1), {high / alone:.1f}x a lone visitor's {alone:.3f} s; {memory:.0f} MB in all"
    )
    print(f"Sensitivity: median request {np.median(sensitivity):.2f} s, slowest {sensitivity.max():.2f} s")
    print(f"/health: slowest of {len(health.result())}, {max(health.result()):.2f} s (target 1)")


if __name__ == "__main__":
    main()
