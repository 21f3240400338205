"""One side of `benchmarks.release`: reads the name of a task on each line, and prints the seconds that it took.

It runs against either version of Germon, so it uses only the supported interface.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import assessment


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def albacore() -> assessment.Stock:
    """With the cases that both versions have."""
    return assessment.load("albacore", {"sensitivity.State-space": None})


def matrix_seconds() -> float:
    advice = assessment.advise("albacore")
    return seconds(lambda: advice.matrix)


def isopleths_seconds() -> float:
    per_recruit = assessment.per_recruit("albacore-two-fleets")
    return seconds(lambda: per_recruit.isopleths)


def report_seconds() -> float:
    with tempfile.TemporaryDirectory() as folder:
        return seconds(assessment.write_report, albacore(), Path(folder) / "brief.html")


TASKS: dict[str, Callable[[], float]] = {
    "Table 7": partial(seconds, assessment.risk, "albacore"),
    "Checklist": partial(seconds, assessment.diagnose, "albacore"),
    "Sensitivity cases": lambda: seconds(assessment.sensitivity, albacore()),
    "Advice": partial(seconds, assessment.advise, "albacore"),
    "Strategy matrix": matrix_seconds,
    "Isopleths": isopleths_seconds,
    "Catch-at-age mode": partial(seconds, assessment.fit, "bigeye-simulated"),
    "Catch-at-age posterior": partial(seconds, assessment.uncertainty, "bigeye-simulated"),
    "Report": report_seconds,
}


def main() -> None:
    if not Path(assessment.__file__).resolve().is_relative_to(Path.cwd().resolve()):
        sys.exit(f"Germon was imported from {assessment.__file__}, not from {Path.cwd()}.")
    for line in sys.stdin:
        print(TASKS[line.strip()](), flush=True)


if __name__ == "__main__":
    main()
