"""The catch-at-age model's mode and posterior, on the bundled simulated stock."""

import time

import assessment
from benchmarks.table7 import best_times


def main() -> None:
    stocks = {"Two fleets": assessment.load("bigeye-simulated")}
    stocks["Three fleets"] = assessment.load("bigeye-simulated", {"model.fleets": None})
    assessment.uncertainty(stocks["Two fleets"], bootstraps=2)
    modes = best_times({name: lambda s=stock: assessment.fit(s) for name, stock in stocks.items()}, 5)
    for (name, stock), target in zip(stocks.items(), (0.5, 3), strict=True):
        start = time.perf_counter()
        chains = assessment.uncertainty(stock).chains
        taken, mode = time.perf_counter() - start, modes[name].wall
        print(
            f"{name}: the mode {mode:.2f} s (target {target}); the posterior {taken:.1f} s (target 30), "
            f"{taken / mode:.0f}x the mode, for {chains['ess']['k']:.0f} effective draws of B0 with R-hat at "
            f"most {max(chains['r_hat'].values()):.3f}"
        )


if __name__ == "__main__":
    main()
