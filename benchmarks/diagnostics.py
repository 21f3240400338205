"""The whole albacore checklist, and all of its sensitivity cases with their bootstraps."""

import assessment
from benchmarks.table7 import best_times


def main() -> None:
    stock = assessment.load("albacore")
    tasks = {
        "Table 7": lambda: assessment.risk(stock),
        "checklist": lambda: assessment.diagnose(stock),
        "cases": lambda: assessment.sensitivity(stock),
    }
    table_7, checklist, cases = (timing.wall for timing in best_times(tasks, 4).values())
    print(f"The checklist: {checklist:.2f} s (target 1), {checklist / table_7:.1f}x Table 7")
    print(
        f"All sensitivity cases with 500 bootstraps each: {cases:.2f} s (target 5), {cases / table_7:.0f}x Table 7"
    )


if __name__ == "__main__":
    main()
