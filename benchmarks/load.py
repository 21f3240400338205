"""A room of visitors on `germon host`, over loopback: each edits a TAC every five seconds while two bootstraps run."""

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
from tests.browser import driver
from tests.hosting.visitor import Visitor

VISITORS = 30
PERIOD = 5.0
EDITS = 12


def edit_seconds(visitor: Visitor, link: str, tac: float) -> float:
    """The requests of one edit, up to the new chart. Every TAC is new, so none is answered from the cache."""
    start = time.perf_counter()
    edited = visitor.edit(link, analyses.default().stock, tac)["analysis"]["data"]
    visitor.call("analysis.data", {"analysis.data": edited, "editor-shows.data": edited}, "from-year.value")
    drawn = visitor.draw(edited)
    assert "message" not in drawn, drawn["message"]
    assert "5,000 simulations" in drawn["indices-title"]["children"], drawn["risk-finding"]
    return time.perf_counter() - start


def keep_bootstrapping(address: str, seeds: "itertools.count[int]", stop: threading.Event) -> int:
    visitor = Visitor(address)
    done = 0
    while not stop.is_set():
        stock = assessment.load("albacore", {"risk.seed": next(seeds), "risk.bootstraps": 10_000})
        visitor.draw(analyses.save(analyses.Analysis(stock)))
        while visitor.jobs():
            time.sleep(0.4)
        done += 1
    return done


def megabytes(processes: list[psutil.Process]) -> float:
    """Memory that forked processes share is counted once, on systems that report it."""
    usages = [process.memory_full_info() for process in processes]
    return sum(getattr(usage, "pss", usage.rss) for usage in usages) / 1e6


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as home,
        patch.dict(os.environ, GERMON_HOME=home),
        driver.serving(home, command=("host",), GERMON_LOG_LEVEL="WARNING") as (address, host),
        ThreadPoolExecutor(VISITORS + 2) as pool,
    ):
        visitors = [Visitor(address) for _ in range(VISITORS)]
        link = [visitor.open("/trajectories") for visitor in visitors][-1]["analysis"]["data"]
        visitors[0].risks(link)
        time.sleep(10)  # the other models' kernels are still loading
        alone = np.median([edit_seconds(visitor, link, 1 + n / 100) for n, visitor in enumerate(visitors)])
        stop = threading.Event()
        seeds = itertools.count(2)
        bootstraps = [pool.submit(keep_bootstrapping, address, seeds, stop) for _ in range(2)]
        starts = time.monotonic() + 1 + np.random.default_rng(1).uniform(0, PERIOD, VISITORS)

        def visit(number: int) -> list[float]:
            times = []
            for edit in range(EDITS):
                time.sleep(max(starts[number] + edit * PERIOD - time.monotonic(), 0))
                times.append(edit_seconds(visitors[number], link, 10 + edit + number / 100))
            return times

        try:
            times = np.concatenate(list(pool.map(visit, range(VISITORS))))  # an error would be raised here
            memory = megabytes(psutil.Process(host.pid).children(recursive=True))
        finally:
            stop.set()
        median, high = np.quantile(times, [0.5, 0.95])
        print(
            f"{VISITORS} visitors, {len(times)} edits, no errors, beside {sum(job.result() for job in bootstraps)} "
            f"bootstraps of 10,000: median {median:.2f} s, 95th percentile {high:.2f} s (target 2), "
            f"{high / alone:.1f}x a lone visitor's {alone:.2f} s; {memory:.0f} MB in all"
        )


if __name__ == "__main__":
    main()
