"""What Sensitivity and Robustness cost the web process on large simulated stocks with the most cases."""

import os
import tempfile
import time
from collections.abc import Callable
from unittest import mock

import numpy as np

import assessment
from assessment.service.storage import analyses
from tests.hosting.visitor import Visitor, change, click, setting

SIZES = {"100 years, 30 fleets, 30 indices": (100, 30, 30), "300 years, 40 fleets, 60 indices": (300, 40, 60)}
CASES = 60
POLLING_SECONDS = 45


def simulated_stock(years: int, fleets: int, indices: int) -> assessment.Stock:
    """Albacore's biology under a rising catch, with noisy falling indices. Every case has a weight."""
    rng = np.random.default_rng(1)
    rows = list(range(2020 - years, 2020))
    catch = np.linspace(1, 24, years) / fleets * rng.lognormal(0, 0.1, (fleets, years))
    index = np.linspace(1, 0.4, years) * rng.lognormal(0, 0.1, (indices, years))
    cases = {f"M {m:.3f}": {"biology.natural_mortality": m} for m in np.linspace(0.2, 0.4, CASES).tolist()}
    curve = {"selectivity": {"form": "logistic", "a50": 3.5, "width": 0.5}}
    changes = {
        "name": "A large simulated stock",
        "simulated": True,
        "data.catch": {"rows": rows, "columns": {f"f{n}": row.tolist() for n, row in enumerate(catch)}},
        "data.index": {"rows": rows, "columns": {f"i{n}": row.tolist() for n, row in enumerate(index)}},
        "fleets": {f"f{n}": curve for n in range(fleets)},
        "indices": {f"i{n}": {"fleet": f"f{n % fleets}"} for n in range(indices)},
        "model.indices": None,
        "sensitivity": cases,
        "robustness": dict.fromkeys(cases, 1),
    }
    return assessment.load(assessment.load("albacore"), changes)


def seconds(request: Callable[[], object]) -> float:
    start = time.perf_counter()
    request()
    return time.perf_counter() - start


def measure(address: str, stock: assessment.Stock) -> dict[str, float]:
    """Each poll is timed while the worker has jobs for the page."""
    link = analyses.save(analyses.Analysis(stock))
    visitor = Visitor(address)
    times = {"open Sensitivity": seconds(lambda: visitor.open("/sensitivity", link))}
    polls = []
    deadline = time.monotonic() + POLLING_SECONDS
    while visitor.again and time.monotonic() < deadline:
        time.sleep(1)
        polls.append(seconds(visitor.send))
    if polls:  # there are none if the job was refused as too long
        times |= {"median poll": float(np.median(polls)), "slowest poll": max(polls)}
    times["remove a case"] = seconds(
        lambda: visitor.send(click("remove-case", next(iter(stock.sensitivity))))
    )
    adding = click("add-case", "model.steepness", "0.7", [], "", 5, "Base case")
    times["add a case"] = seconds(lambda: visitor.send(adding))
    visitor.open("/trajectories", link)
    times["open Robustness"] = seconds(lambda: visitor.send(setting("view.tac", "robustness")))
    times["change the model"] = seconds(lambda: visitor.send(change("model-picker", "fox")))
    return times


def main() -> None:
    from tests.browser.driver import serving

    for label, size in SIZES.items():
        with (
            tempfile.TemporaryDirectory() as home,
            mock.patch.dict(os.environ, GERMON_HOME=home),
            serving(home, command=("host",), GERMON_LOG_LEVEL="WARNING") as (address, _),
        ):
            visitor = Visitor(address)
            visitor.open("/")
            visitor.settle()
            times = measure(address, simulated_stock(*size))
        print(
            f"{label}, {CASES} cases: " + "; ".join(f"{name} {taken:.2f} s" for name, taken in times.items())
        )


if __name__ == "__main__":
    main()
