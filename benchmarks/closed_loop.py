"""A refitting rule in a closed loop, with the albacore as the true stock: its time, its tuning and its memory."""

import resource
import time

import assessment
from assessment.analysis.closed_loop.presets import ICCAT_STYLE, presets


def main() -> None:
    albacore = assessment.load("albacore")
    changes = {"rules": {ICCAT_STYLE: presets(albacore)[ICCAT_STYLE]}, "trajectories": {"A": [20]}}
    assessment.evaluate(
        assessment.load(albacore, changes), bootstraps=2, checks=False
    )  # which loads the kernels
    for draws, targets in ((100, (" (target 2)", " (target 15)")), (500, ("", ""))):
        stock = assessment.load(albacore, changes | {"risk.bootstraps": draws})
        start = time.perf_counter()
        result = assessment.evaluate(stock, checks=False)
        evaluated = time.perf_counter()
        tuned = assessment.evaluate(stock, tune=ICCAT_STYLE, probability=0.6, checks=False).tuned
        print(
            f"{10 * draws:,} simulations of 30 years, {100 * draws:,} refits, with the fit and its draws: "
            f"{evaluated - start:.2f} s{targets[0]}; {result.rules[ICCAT_STYLE]['failed_fits']:.1%} failed. "
            f"Tuned to f = {tuned.value}: {time.perf_counter() - evaluated:.1f} s{targets[1]}"
        )
    start = time.perf_counter()
    assessment.evaluate(
        assessment.load(stock, {"risk.bootstraps": 10_000, f"rules.{ICCAT_STYLE}.interval": 6}), checks=False
    )
    print(
        f"At both caps, 3,000,000 simulated years and 500,000 refits: {time.perf_counter() - start:.0f} s, "
        f"and {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB at the peak (target 1,000)"
    )


if __name__ == "__main__":
    main()
