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
