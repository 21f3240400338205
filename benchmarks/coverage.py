"""`python -m benchmarks.coverage`: how often the catch-at-age model's 90% intervals hold the truth.

Each replicate is a new simulated two-fleet stock, from the plain NumPy model. It takes about four minutes.
"""

from collections import Counter

import numpy as np

import assessment
from assessment.stock import build_stock
from tests.reference import catch_at_age as truth

REPLICATES = 200


def true_values() -> dict[str, float]:
    """The plain model has no MSY. That of noise-free data is checked against it in the tests."""
    spawning = truth.history(artisanal=False)[-1] @ truth.SPAWNING
    exact = assessment.fit(build_stock(truth.simulated(artisanal=False)))
    state = {"k": truth.B0, "biomass": spawning, "depletion": spawning / truth.B0}
    return state | {name: exact[name] for name in ("msy", "b_over_bmsy", "f_over_fmsy")} | truth.LONGLINE


def main() -> None:
    true, sides, converged = true_values(), Counter[tuple[str, int]](), 0
    for seed in range(REPLICATES):
        stock = build_stock(truth.simulated(np.random.default_rng(seed), artisanal=False))
        found = assessment.uncertainty(stock, seed=seed)
        curve = dict(zip(truth.LONGLINE, np.exp(found.draws.parameters[:, 1:4].T), strict=True))
        converged += max(found.chains["r_hat"].values()) < 1.05
        for name, value in true.items():
            ends = np.quantile((found.draws.quantities | curve)[name], [0.05, 0.95])
            sides[name, int(np.searchsorted(ends, value))] += 1
    chance = 100 * np.sqrt(0.9 * 0.1 / REPLICATES)
    print(
        f"Of {REPLICATES} simulated stocks, {converged} converged. By chance, 90 ± {chance:.1f}% are inside."
    )
    print(f"{'The truth is':12} {'below':>7} {'inside':>7} {'above':>7}")
    for name in true:
        print(f"{name:12}", *(f"{sides[name, side] / REPLICATES:7.1%}" for side in range(3)))


if __name__ == "__main__":
    main()
