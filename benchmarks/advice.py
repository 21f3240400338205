"""A strategy matrix of 15 TACs by 15 years, and one TAC search, each with 5,000 simulations and the draws at hand."""

import assessment
from assessment.analysis.advice import find_tac, strategy_matrix
from assessment.analysis.study import FINDING, Study
from benchmarks.table7 import best_times


def main() -> None:
    for name, step in (("albacore", 2), ("bigeye-simulated", 20_000)):
        stock = assessment.load(name, {"risk.horizon": 15, "advice": {"highest": 14 * step, "step": step}})
        members = FINDING.members(Study(stock))
        tasks = {
            "matrix": lambda s=stock, m=members: strategy_matrix(s, m),
            "search": lambda s=stock, m=members: find_tac(s, m),
        }
        matrix, search = (timing.wall for timing in best_times(tasks, 5).values())
        print(
            f"{name}: the matrix {matrix:.2f} s, and the search {search:.2f} s, {search / matrix:.1f}x that "
            "(targets 1 s)"
        )


if __name__ == "__main__":
    main()
