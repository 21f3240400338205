"""Each job's estimate against the clock, and the longest that Cancel would have waited, on simulated stocks."""

import time
from contextlib import suppress
from typing import Any, NamedTuple

from assessment.analysis.study import DRAWS, FINDING, FIT, LIKELIHOOD, MATRIX, PROJECTIONS, REFITS, Study
from assessment.analysis.study.definition import Cached
from assessment.compiled import Stopped, stoppable
from benchmarks.largest import AT_THE_LIMITS, simulated

PATIENCE_SECONDS = 10
STOCKS: list[dict[str, Any]] = [
    {"model": "aspm", "years": 60, "fleets": 8, "indices": 8, "ages": 20},
    {"model": "schaefer", **AT_THE_LIMITS, "draws": 125},
    {"model": "state-space", "years": 100, "fleets": 1, "indices": 20, "ages": 12},
    {"model": "catch-at-age", "years": 60, "fleets": 4, "indices": 8, "ages": 20, "sampled": 4},
    {"model": "aspm", **AT_THE_LIMITS},
    {"model": "state-space", **AT_THE_LIMITS},
    {"model": "catch-at-age", **AT_THE_LIMITS, "sampled": 6},
]


class Timing(NamedTuple):
    seconds: float
    longest_wait: float
    """Between two checkpoints."""


def timed(study: Study, result: Cached[Any]) -> Timing:
    """Stops the work after `PATIENCE_SECONDS`."""
    started = last = time.perf_counter()
    longest_wait = 0.0

    def check(_share: float = 0.0) -> None:
        nonlocal last, longest_wait
        now = time.perf_counter()
        longest_wait = max(longest_wait, now - last)
        last = now
        if now - started > PATIENCE_SECONDS:
            raise Stopped

    with suppress(Stopped), stoppable(check):
        study.get(result, check)
        check()
    return Timing(last - started, longest_wait)


def main() -> None:
    for model in dict.fromkeys(size["model"] for size in STOCKS):  # loads the kernels
        Study(simulated(model, 30, 1, 1, 12, sampled=1, draws=2)).get(PROJECTIONS)
    for size in STOCKS:
        print(size)
        study = Study(simulated(**size))
        for result in (FIT, DRAWS, REFITS, LIKELIHOOD, PROJECTIONS, MATRIX, FINDING):
            if all(study.known(need.result) for need in result.needs(study)):
                estimate = result.work(study)
                timing = timed(study, result)
                took = f"{timing.seconds:.1f} s" if study.known(result) else "stopped"
                print(
                    f"  {result.name}: estimate {estimate:.1f} s, {took}; longest wait {timing.longest_wait:.1f} s"
                )


if __name__ == "__main__":
    main()
