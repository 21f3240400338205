"""A gear's age compositions, and how well a model predicts them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class AgeSamples(NamedTuple):
    """One gear's age compositions, a row for each year that has one."""

    gear: str
    ages: np.ndarray
    """The last is a plus group."""
    years: np.ndarray
    """Positions in the model's years."""
    shares: np.ndarray
    sizes: np.ndarray


class MeanAges(NamedTuple):
    """The mean age of each year's sample, in years."""

    observed: np.ndarray
    predicted: np.ndarray
    standard_error: np.ndarray
    """Of the observed mean, if the model and the sample size are right."""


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
        """Residuals by year and age: (observed - p) / sqrt(p (1 - p) / N), for predicted shares p."""
        return (self.samples.shares - self.predicted) / np.sqrt(
            self.predicted * (1 - self.predicted) / self.sizes[:, None]
        )

    def mean_ages(self) -> MeanAges:
        ages = self.samples.ages
        predicted = self.predicted @ ages
        return MeanAges(
            observed=self.samples.shares @ ages,
            predicted=predicted,
            standard_error=np.sqrt((self.predicted @ ages**2 - predicted**2) / self.sizes),
        )

    @property
    def mcallister_ianelli(self) -> float:
        """The factor on the sample sizes that the residuals call for.

        Each year earns N = Σ p (1 - p) / Σ (p - observed)² (Hillary & Mosqueira 2006, eq. 3). The factor is the
        harmonic mean of those over the mean size in use.
        """
        squares = ((self.predicted - self.samples.shares) ** 2).sum(axis=1) + 1e-12
        variances = (self.predicted * (1 - self.predicted)).sum(axis=1)
        return float(1 / np.mean(squares / variances) / self.sizes.mean())

    @property
    def francis(self) -> float | None:
        """The factor on the sample sizes by method TA1.8 of Francis (2011); `None` with fewer than three years.

        It is one over the variance of the standardised residuals of mean age.
        """
        means = self.mean_ages()
        if len(means.observed) < 3:
            return None
        residuals = (means.observed - means.predicted) / means.standard_error
        return float(1 / (np.var(residuals, ddof=1) + 1e-12))
