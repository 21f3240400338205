"""How often a search of the diagnostics beats the fit, on simulated stocks with awkward likelihoods.

`python -m benchmarks.optima [STOCKS]` takes some minutes for the usual 40 stocks.
"""

import sys
import time

import numpy as np

from assessment.analysis.diagnostics.profiles import explore
from assessment.models import Fit, build_model
from assessment.models.optimum import SAME_OPTIMUM, scattered_optima
from assessment.stock import build_stock
from tests.reference.awkward import MODELS, awkward_stock


def is_beaten(fit: Fit) -> bool:
    scattered = scattered_optima(fit.model, np.array(fit.solution.parameters))
    return max(fit.solution.objective - scattered.objective.min(), explore(fit).gain) > SAME_OPTIMUM


def main(stocks: int = 40) -> None:
    for name in MODELS:
        improved = beaten = beaten_though_converged = 0
        seconds = []
        for seed in range(stocks):
            model = build_model(build_stock(awkward_stock(seed, name)))
            first = model.fit(quick=True)
            start = time.process_time()
            fit = model.fit()
            seconds.append(time.process_time() - start)
            improved += fit.solution.objective < first.solution.objective - SAME_OPTIMUM
            if is_beaten(fit):
                beaten += 1
                beaten_though_converged += fit.solution.converged
        print(
            f"{name}: {improved} of {stocks} fits improve on their own starts; {beaten} are still beaten, of which "
            f"{beaten_though_converged} converged. CPU s: median {np.median(seconds):.2f}, most {max(seconds):.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
