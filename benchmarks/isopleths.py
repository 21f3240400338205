"""A 100 by 100 grid of yield per recruit and SPR."""

import numpy as np

import assessment
from benchmarks.table7 import best_times


def main() -> None:
    for name in ("albacore-two-fleets", "albacore"):
        result = assessment.per_recruit(name)
        plane, exponents = result.plane, np.zeros(100 * 100 * len(result.fishery.ages))
        tasks = {"grid": lambda p=plane: p.over(*p.axes()), "floor": lambda x=exponents: np.exp(x)}
        grid, floor = (timing.wall for timing in best_times(tasks, 9).values())
        print(
            f"Isopleths of {name}: {1e3 * grid:.0f} ms (target 50), {grid / floor:.0f}x one exponential for "
            "each age and point"
        )


if __name__ == "__main__":
    main()
