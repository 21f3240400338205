"""The state-space model's speed: effective draws for the CPU time, the whole checklist, and larger stocks."""

import os
from functools import partial
from unittest.mock import patch

import numpy as np

import assessment
from benchmarks.table7 import EXPONENTIALS, best_times
from tests.reference import jabba
from tests.reference.state_space import simulated

ROUNDS = 7
SIZES = ((40, 2), (300, 2), (40, 60), (300, 60))
"""Years and indices."""


def least_effective_draws(result: assessment.UncertaintyResult) -> float:
    return min(result.chains["ess"][name] for name in ("k", "r", "b_over_bmsy"))


def on_one_thread(stock: assessment.Stock) -> assessment.UncertaintyResult:
    with patch.dict(os.environ, GERMON_THREADS="1"):
        return assessment.uncertainty(stock, bootstraps=4000)


def swordfish() -> None:
    if not (jabba.FOLDER / "swordfish_south").exists():
        print("The swordfish: not measured, because the public data are not beside the project")
        return
    stock = assessment.load(jabba.FOLDER / "swordfish_south")
    values = np.linspace(-1, 1, EXPONENTIALS)
    tasks = {
        "exponentials": partial(np.exp, values, out=np.empty_like(values)),
        "one thread": partial(on_one_thread, stock),
        "two threads": partial(assessment.uncertainty, stock, bootstraps=4000),
        "fit": partial(assessment.fit, stock),
        "checklist": partial(assessment.diagnose, stock),
    }
    times = best_times(tasks, ROUNDS)
    effective = least_effective_draws(on_one_thread(stock))
    for threads in ("one thread", "two threads"):
        rate = effective * times["exponentials"].cpu / times[threads].cpu
        print(
            f"The swordfish's 4,000 draws on {threads}: {effective:,.0f} effective in {times[threads].cpu:.2f} CPU s, "
            f"or {rate:.0f} in the time of 12 million exponentials (target 100, aim 250)"
        )
    print(
        f"Its fit: {times['fit'].wall:.2f} s (target 1). Its checklist: {times['checklist'].wall:.1f} s (target 5)"
    )


def larger_stocks() -> None:
    usual = 0.0
    for years, indices in SIZES:
        stock = simulated(1, years=years, indices=indices)[0]
        results = []
        (timing,) = best_times(
            {"fit": lambda s=stock, r=results: r.append(assessment.uncertainty(s))}, 2
        ).values()
        usual = usual or timing.wall
        points = np.isfinite(results[0].fit.residuals).sum()
        print(
            f"Simulated, {years} years and {indices} indices ({points:,} values): {timing.wall:.2f} s, "
            f"{timing.wall / usual:.0f}x the first, for {least_effective_draws(results[0]):,.0f} effective draws"
        )


def main() -> None:
    swordfish()
    larger_stocks()


if __name__ == "__main__":
    main()
