"""Tests on the log residuals of each index."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from assessment.models import Fit


@dataclass(frozen=True)
class Residuals:
    """One index's residuals, in the order of their years."""

    years: np.ndarray
    values: np.ndarray

    @property
    def runs_p(self) -> float | None:
        """The chance of so few runs of one sign, by the normal approximation; `None` if it has no spread."""
        signs = np.sign(self.values[np.abs(self.values) > 1e-12])
        total, both = len(signs), 2 * int((signs > 0).sum()) * int((signs < 0).sum())
        if both <= total:
            return None
        runs = 1 + np.count_nonzero(np.diff(signs))
        variance = both * (both - total) / (total**2 * (total - 1))
        return NormalDist().cdf((runs - 1 - both / total) / math.sqrt(variance))

    @property
    def three_sigma(self) -> float:
        """The limit of a control chart, from the moving ranges that are not themselves outliers."""
        ranges = np.abs(np.diff(self.values))
        usual = ranges[ranges < 3.267 * ranges.mean()]
        return 3 * float(usual.mean()) / 1.128 if len(usual) else 0.0

    @property
    def outside(self) -> np.ndarray:
        return np.abs(self.values) > self.three_sigma

    @property
    def trend(self) -> np.ndarray:
        """The least-squares line through the residuals, at their years."""
        centred = self.years - self.years.mean()
        return np.polyval(np.polyfit(centred, self.values, 1), centred)

    def autocorrelation(self, most: int = 10) -> np.ndarray:
        """At lags of 1 year and more. A pair counts only if both its years were observed."""
        by_year = np.zeros(self.years[-1] - self.years[0] + 1)
        by_year[self.years - self.years[0]] = self.values - self.values.mean()
        lags = range(1, min(most, len(by_year) // 2) + 1)
        return np.array([by_year[lag:] @ by_year[:-lag] for lag in lags]) / max(by_year @ by_year, 1e-300)

    def quantile_pairs(self) -> tuple[np.ndarray, np.ndarray]:
        """Normal quantiles, and the sorted residuals in standard deviations."""
        count = len(self.values)
        expected = [NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)]
        return np.array(expected), np.sort(self.values - self.values.mean()) / max(
            self.values.std(ddof=1), 1e-300
        )


def residuals_of(fit: Fit) -> dict[str, Residuals]:
    columns = zip(fit.model.observations.indices, fit.residuals.T, strict=True)
    return {name: Residuals(fit.years[np.isfinite(v)], v[np.isfinite(v)]) for name, v in columns}
