"""Time and memory of Table 7's work at ten times the years, ages and draws, or as near as the limits allow."""

import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import assessment
from assessment import limits

CASES = {
    "Usual (35 years, 16 ages, 500 draws)": (35, 16, 500),
    "300 years": (limits.YEARS.value, 16, 500),
    "120 ages": (35, limits.AGES.value, 500),
    "5,000 draws": (35, 16, 5000),
    "All three": (limits.YEARS.value, limits.AGES.value, 5000),
}


def stock_of(years: int, ages: int, draws: int) -> assessment.Stock:
    """Albacore, with its plus group split into more ages, and its history led by years of light fishing."""
    albacore = assessment.load("albacore")
    catch = albacore.data.catch
    lead = np.arange(catch.rows[-1] - years + 1, catch.rows[0]).tolist()
    columns = {name: [1.0] * len(lead) + list(values) for name, values in catch.columns.items()}
    changes = {"data.catch": {"rows": lead + list(catch.rows), "columns": columns}}
    return assessment.load(albacore, changes | {"biology.ages": [0, ages - 1], "risk.bootstraps": draws})


def measure(years: int, ages: int, draws: int) -> None:
    """In a process of its own, so that the peak is this case's."""
    assessment.risk("albacore", bootstraps=2)
    stock, times = stock_of(years, ages, draws), []
    while len(times) < 5 and sum(times) < 5:
        start = time.perf_counter()
        assessment.risk(stock)
        times.append(time.perf_counter() - start)
    # ru_maxrss would start from the parent's size, where VmHWM starts afresh.
    peak = Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]
    print(min(times), int(peak) * 1024 / 1e6)


def main() -> None:
    if sys.platform != "linux":
        print("Scale: not measured, because peak memory is read from Linux")
        return
    usual = None
    for name, size in CASES.items():
        command = [sys.executable, "-c", f"from benchmarks.scale import measure; measure{size}"]
        seconds, megabytes = map(
            float, subprocess.run(command, capture_output=True, check=True).stdout.split()
        )
        usual = usual or seconds
        print(f"{name}: {seconds:.2f} s, {seconds / usual:.1f}x the usual; peak {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
