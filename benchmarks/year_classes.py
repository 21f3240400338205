"""The catch-at-age model with recruitment deviations: its time to a posterior, and how that grows with the stock."""

import time

import numpy as np

import assessment
from assessment.stock import Stock, build_stock
from tests.reference import cohorts
from tests.reference.year_classes import simulated

TARGETS = {"noaa": 3, "tilefish": 15}
SIZES = ((30, 12), (60, 12), (120, 12), (30, 48), (120, 48))
"""Years and ages."""


def timed(stock: Stock) -> tuple[float, str]:
    """From the stock to its fit and draws, the better of two runs."""
    seconds = []
    for _ in range(2):
        start = time.perf_counter()
        chains = assessment.uncertainty(stock).chains
        seconds.append(time.perf_counter() - start)
    effective = min(chains["ess"][name] for name in ("k", "b_over_bmsy"))
    r_hat = max(chains["r_hat"].values())
    return min(seconds), f"{effective:,.0f} effective draws of B0 and the status, R-hat at most {r_hat:.3f}"


def main() -> None:
    for name, target in TARGETS.items() if cohorts.FOLDER.exists() else ():
        seconds, quality = timed(assessment.load(cohorts.FOLDER / name))
        print(f"{name}: {seconds:.1f} s (target {target}), {quality}")
    first = 0.0
    for years, ages in SIZES:
        values, _ = simulated(np.random.default_rng(1), years=np.arange(2025 - years, 2025))
        seconds, quality = timed(assessment.load(build_stock(values), {"biology.ages": [1, ages]}))
        first = first or seconds
        cells = years * ages / np.prod(SIZES[0])
        growth = f"{seconds / first:.1f}x for {cells:g}x the cells"
        print(f"Simulated, {years} years by {ages} ages: {seconds:.1f} s, {growth}, {quality}")


if __name__ == "__main__":
    main()
