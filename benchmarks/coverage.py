"""`python -m benchmarks.coverage`: how often the catch-at-age model's 90% intervals hold the truth.

Each replicate is a new simulated two-fleet stock, from the plain NumPy model. It takes some minutes.
"""

import numpy as np

import assessment
from assessment.stock import build_stock
from tests.reference import catch_at_age as truth

REPLICATES = 100


def main() -> None:
    spawning = truth.history(artisanal=False)[-1] @ truth.SPAWNING
    true = {"k": truth.B0, "biomass": spawning, "depletion": spawning / truth.B0}
    held, converged = dict.fromkeys([*true, *truth.LONGLINE], 0), 0
    for seed in range(REPLICATES):
        found = assessment.uncertainty(
            build_stock(truth.simulated(np.random.default_rng(seed), artisanal=False)), seed=seed
        )
        values = found.draws.quantities | dict(
            zip(truth.LONGLINE, np.exp(found.draws.parameters[:, 1:4].T), strict=True)
        )
        converged += max(found.chains["r_hat"].values()) < 1.05
        for name, value in (true | truth.LONGLINE).items():
            lower, upper = np.quantile(values[name], [0.05, 0.95])
            held[name] += lower <= value <= upper
    print(
        f"Of {REPLICATES} simulated stocks, {converged} converged. The 90% intervals held the truth (by "
        "chance, 90 ± 3):"
    )
    print(", ".join(f"{name} {count}" for name, count in held.items()))


if __name__ == "__main__":
    main()
