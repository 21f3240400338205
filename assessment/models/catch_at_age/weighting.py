"""How much weight the data have earned, judged by the residuals of a fit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from assessment.models.catch_at_age.samples import AgeSamples
from assessment.models.interface import Flag

_OVERDISPERSED = 1.5
"""The spread of an index's residuals, over that of its CV, from which the intervals are noted as too narrow."""


@dataclass(frozen=True)
class AgeFit:
    """A gear's samples beside their predicted shares. `factor` is what reweighting did to their sizes."""

    samples: AgeSamples
    predicted: np.ndarray
    factor: float

    @property
    def sizes(self) -> np.ndarray:
        return self.factor * self.samples.sizes

    @property
    def pearson(self) -> np.ndarray:
        return (self.samples.shares - self.predicted) / np.sqrt(
            self.predicted * (1 - self.predicted) / self.sizes[:, None]
        )

    def mean_ages(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Observed, predicted, and the standard error of the observed."""
        ages = self.samples.ages
        expected = self.predicted @ ages
        return (
            self.samples.shares @ ages,
            expected,
            np.sqrt((self.predicted @ ages**2 - expected**2) / self.sizes),
        )

    @property
    def mcallister_ianelli(self) -> float:
        """The harmonic mean of eq. 3's yearly sample sizes, over the mean size in use."""
        squares = ((self.predicted - self.samples.shares) ** 2).sum(axis=1) + 1e-12
        return float(
            1 / np.mean(squares / (self.predicted * (1 - self.predicted)).sum(axis=1)) / self.sizes.mean()
        )

    @property
    def francis(self) -> float | None:
        """Method TA1.8 of Francis (2011); `None` with fewer than three years."""
        observed, expected, error = self.mean_ages()
        return (
            float(1 / (np.var((observed - expected) / error, ddof=1) + 1e-12)) if len(observed) > 2 else None
        )


def scatter_flags(names: Sequence[str], series: np.ndarray, standardised: np.ndarray) -> Iterator[Flag]:
    """The posterior believes each CV, so one that is too small makes it too sure. `series` is each point's index."""
    from scipy.special import chdtri

    squares, freedom = np.bincount(series, standardised**2), np.maximum(np.bincount(series) - 1, 1)
    for name, total, count in zip(names, squares, freedom, strict=True):
        if total > max(_OVERDISPERSED**2 * count, chdtri(count, 0.001)):
            text = (
                f"Index '{name}' scatters {np.sqrt(total / count):.1f} times as much as its CV allows, so the "
                "intervals are too narrow. Estimate a process error."
            )
            yield Flag("overdispersed", text, severe=False)


def process_variance(gaps: np.ndarray, variances: np.ndarray) -> float:
    """The variance to add to an index's own that makes its log residuals most likely."""
    from scipy.optimize import minimize_scalar

    def misfit(added: float) -> float:
        return float(np.sum(np.log(variances + added) + gaps**2 / (variances + added)))

    best = minimize_scalar(misfit, bounds=(0, (gaps**2).max() + 1e-12), options={"xatol": 1e-8}).x
    return float(best) if misfit(best) < misfit(0.0) else 0.0
