"""`python -m benchmarks.state_space_coverage`: how often 90% intervals hold the true B/B_MSY of simulated stocks.

Each stock is fitted with the default priors, and with the Schaefer model, which has no process error.
"""

import numpy as np

import assessment
from tests.reference.state_space import simulated

PROCESS_SDS = (0.04, 0.08, 0.14)
STOCKS_EACH = 100
MODELS = ("state-space", "schaefer")


def outcome(stock: assessment.Stock, truth: float, model_type: str) -> tuple[bool, float, bool]:
    """Whether the interval holds the truth, the estimate's absolute error, and whether it is flagged as unfit."""
    result = assessment.uncertainty(assessment.load(stock, {"model.type": model_type}))
    status = result.intervals["b_over_bmsy"]
    return (
        status.lower <= truth <= status.upper,
        abs(status.estimate / truth - 1),
        any(flag.severe for flag in result.flags),
    )


def report(title: str, outcomes: list[tuple[bool, float, bool]]) -> None:
    held, errors, flagged = np.transpose(outcomes)
    print(
        f"{title}: {held.mean():.0%} held of {len(held)}; "
        f"median error {np.median(errors):.0%}; {flagged.mean():.0%} flagged"
    )


def main() -> None:
    for model_type in MODELS:
        every = []
        for group, process_sd in enumerate(PROCESS_SDS):
            seeds = range(1000 * group, 1000 * group + STOCKS_EACH)
            outcomes = [outcome(*simulated(seed, process_sd), model_type) for seed in seeds]
            report(f"{model_type}, process SD {process_sd}", outcomes)
            every += outcomes
        report(f"{model_type}, all (target 85% for the state-space model)", every)


if __name__ == "__main__":
    main()
