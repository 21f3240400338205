"""How much weight the data have earned, judged by the residuals of a fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from assessment.models.checks import Flag

_OVERDISPERSED = 1.5
"""The spread of an index's residuals, over that of its CV, from which the intervals are noted as too narrow."""


def scatter_flags(names: Sequence[str], series: np.ndarray, standardised: np.ndarray) -> Iterator[Flag]:
    """A note for each index that scatters more than its CV allows, which makes the posterior too narrow.

    `series` is each point's index, and `standardised` its log residual over its standard deviation.
    """
    from scipy.special import chdtri

    squares = np.bincount(series, standardised**2)
    freedom = np.maximum(np.bincount(series) - 1, 1)
    for name, total, count in zip(names, squares, freedom, strict=True):
        if total > max(_OVERDISPERSED**2 * count, chdtri(count, 0.001)):
            text = (
                f"Index '{name}' scatters {np.sqrt(total / count):.1f} times as much as its CV allows, so the "
                "intervals are too narrow. Estimate an extra index error."
            )
            yield Flag("overdispersed", text, severe=False, in_brief=True)


def process_variance(log_residuals: np.ndarray, variances: np.ndarray) -> float:
    """The variance to add to an index's own that makes its log residuals most likely."""
    from scipy.optimize import minimize_scalar

    def misfit(added: float) -> float:
        return float(np.sum(np.log(variances + added) + log_residuals**2 / (variances + added)))

    best = minimize_scalar(misfit, bounds=(0, (log_residuals**2).max() + 1e-12), options={"xatol": 1e-8}).x
    return float(best) if misfit(best) < misfit(0.0) else 0.0
