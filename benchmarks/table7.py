"""The speed of the paper's Table 7: 500 refits and 40,000 ten-year projections of albacore.

Every figure is a ratio of times taken in turn within one run, warm, and the best of several.
"""

import os
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import assessment
from assessment.analysis.simulation import simulation_count
from assessment.models import build_model
from tests.reference.aspm import Reference

ROUNDS = 9
EXPONENTIALS = 12_000_000
SAMPLED_REFITS, SAMPLED_PROJECTIONS = 10, 400


class Timing(NamedTuple):
    """Seconds."""

    wall: float
    cpu: float


def best_times(tasks: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, Timing]:
    """The tasks take turns, so that a busy spell on the machine slows them all."""
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in tasks}
    for _ in range(rounds):
        for name, task in tasks.items():
            wall, cpu = time.perf_counter(), time.process_time()
            task()
            times[name].append((time.perf_counter() - wall, time.process_time() - cpu))
    return {name: Timing(*np.min(taken, axis=0)) for name, taken in times.items()}


def table_7(stock: assessment.Stock, threads: int, bootstraps: int | None = None) -> None:
    with patch.dict(os.environ, GERMON_THREADS=str(threads)):
        assessment.risk(stock, method="d", bootstraps=bootstraps)


def plain_seconds(stock: assessment.Stock) -> float:
    """What the plain NumPy and SciPy model needs for the same work, scaled up from a sample."""
    model, settings, paths = Reference(stock.as_dict()), stock.risk, list(stock.trajectories.values())
    best, observed = model.fit(), np.isfinite(model.index).sum()

    def refits() -> None:
        for z in np.random.default_rng(1).standard_normal((SAMPLED_REFITS, observed)):
            model.quantities(model.refit(best, z)[1])

    def projections() -> None:
        rng = np.random.default_rng(1)
        for run in range(SAMPLED_PROJECTIONS):
            model.project(
                best, paths[run % len(paths)], rng, settings.recruitment_sd, settings.selectivity_sd
            )

    times = best_times({"refits": refits, "projections": projections}, 3)
    return (
        times["refits"].wall * settings.bootstraps / SAMPLED_REFITS
        + times["projections"].wall
        * simulation_count(build_model(stock), settings)
        * len(paths)
        / SAMPLED_PROJECTIONS
    )


def main() -> None:
    stock = assessment.load("albacore")
    usual = stock.risk.bootstraps
    exponents = np.random.default_rng(1).uniform(-3.0, 0.0, EXPONENTIALS)
    powers = np.exp(exponents)
    table_7(stock, 1)
    tasks = {
        "exponentials": lambda: np.exp(exponents, out=powers),
        "one": lambda: table_7(stock, 1),
        "two": lambda: table_7(stock, 2),
        "tenfold": lambda: table_7(stock, 1, 10 * usual),
    }
    exponentials, one, two, tenfold = best_times(tasks, ROUNDS).values()
    plain = plain_seconds(stock)
    print(f"Table 7: {1e3 * one.wall:.0f} ms on one thread, {1e3 * two.wall:.0f} ms on two")
    print(
        f"Speed over plain NumPy and SciPy ({plain:.0f} s), one thread: {plain / one.wall:.0f}x (target 200)"
    )
    print(
        f"CPU time over NumPy's {EXPONENTIALS:,} exponentials ({1e3 * exponentials.cpu:.0f} ms): "
        f"{one.cpu / exponentials.cpu:.1f}x on one thread, {two.cpu / exponentials.cpu:.1f}x on two (target about 3)"
    )
    print(f"Two threads over one: {one.wall / two.wall:.2f}x (target 1.6)")
    print(f"Ten times the bootstraps: {tenfold.wall / one.wall:.1f}x the time (target about 10)")


if __name__ == "__main__":
    main()
