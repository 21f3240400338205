"""`python -m benchmarks.noaa_coverage`: the catch-at-age model on NOAA's 100 simulated data sets (Li et al. 2021).

It needs the public data, and takes about three minutes.
"""

import numpy as np

import assessment
from tests.reference import cohorts


def main() -> None:
    results = cohorts.noaa_results()["ssb_over_ssbmsy"]
    sides, errors, their_errors, doubted = [], [], [], 0
    for replicate in results.index.unique("replicate"):
        stock = assessment.load(cohorts.noaa_stock(replicate), {"risk.bootstraps": 4000})
        result = assessment.uncertainty(stock)
        lower, median, upper = np.quantile(cohorts.opening_status(result.draws), [0.05, 0.5, 0.95])
        truth = results[replicate, "true"]
        sides.append(int(np.searchsorted([lower, upper], truth)))
        errors.append(median / truth - 1)
        their_errors.append(results[replicate, "ss"] / truth - 1)
        doubted += any(flag.severe for flag in result.flags)
    below, inside, above = np.bincount(sides, minlength=3) / len(sides)
    print(
        f"Of {len(sides)} data sets, the 90% interval holds the true status in {inside:.0%} (target 85%); "
        f"it is below in {below:.0%} and above in {above:.0%}. {doubted} fits are flagged as unfit for advice."
    )
    print(
        f"Median absolute error {np.median(np.abs(errors)):.1%}, against Stock Synthesis' "
        f"{np.median(np.abs(their_errors)):.1%}; median error {np.median(errors):+.1%}."
    )


if __name__ == "__main__":
    main()
