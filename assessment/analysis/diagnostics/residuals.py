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
        """The runs test: the chance of so few runs of one sign, by the normal approximation.

        With n₊ positive and n₋ negative residuals, n in all, and m = 2 n₊ n₋, the number of runs has the mean
        1 + m / n and the variance m (m − n) / (n² (n − 1)). Zeros are dropped. `None` if there is no variance.
        """
        signs = np.sign(self.values[np.abs(self.values) > 1e-12])
        n = len(signs)
        m = 2 * int((signs > 0).sum()) * int((signs < 0).sum())
        if m <= n:
            return None
        runs = 1 + np.count_nonzero(np.diff(signs))
        variance = m * (m - n) / (n**2 * (n - 1))
        return NormalDist().cdf((runs - 1 - m / n) / math.sqrt(variance))

    @property
    def three_sigma(self) -> float:
        """The limit of a control chart: 3 × the mean moving range / 1.128.

        A moving range is the distance between neighbouring residuals. Only those below 3.267 times their mean count.
        """
        ranges = np.abs(np.diff(self.values))
        kept = ranges[ranges < 3.267 * ranges.mean()]
        return 3 * float(kept.mean()) / 1.128 if len(kept) else 0.0

    @property
    def outside(self) -> np.ndarray:
        """Whether each residual lies beyond the three-sigma limits."""
        return np.abs(self.values) > self.three_sigma

    @property
    def trend(self) -> np.ndarray:
        """The least-squares line through the residuals, at their years."""
        centred = self.years - self.years.mean()
        return np.polyval(np.polyfit(centred, self.values, 1), centred)

    def autocorrelation(self, most: int = 10) -> np.ndarray:
        """Σ e[y] e[y + lag] / Σ e[y]² at lags of 1 to `most` years, where e is a residual less their mean.

        A pair counts only if both its years were observed.
        """
        by_year = np.zeros(self.years[-1] - self.years[0] + 1)
        by_year[self.years - self.years[0]] = self.values - self.values.mean()
        lags = range(1, min(most, len(by_year) // 2) + 1)
        return np.array([by_year[lag:] @ by_year[:-lag] for lag in lags]) / max(by_year @ by_year, 1e-300)

    def quantile_pairs(self) -> tuple[np.ndarray, np.ndarray]:
        """Normal quantiles, and the sorted residuals in standard deviations."""
        count = len(self.values)
        expected = [NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)]
        observed = np.sort(self.values - self.values.mean()) / max(self.values.std(ddof=1), 1e-300)
        return np.array(expected), observed


def residuals_of(fit: Fit) -> dict[str, Residuals]:
    """ln(observed / predicted) for each index, in the years in which it was observed."""
    by_index = {}
    for name, values in zip(fit.model.observations.indices, fit.residuals.T, strict=True):
        observed = np.isfinite(values)
        by_index[name] = Residuals(years=fit.years[observed], values=values[observed])
    return by_index
