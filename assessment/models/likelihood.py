"""The indices as observations for `inference.lognormal` (Punt et al. 1994, eqs. A.5 and A.6).

An index is a series whose scale is its catchability q, and whose predictions are the biomass that it sees.
"""

from typing import NamedTuple

import numpy as np

from assessment.inference.lognormal import Grouping
from assessment.models.observations import Observations

SHORTFALL_WEIGHT = 100.0
"""The penalty is half the square of this times the sum of ln(recorded catch / catch supplied)."""


class Points(NamedTuple):
    """The observed index values in one list, index after index."""

    year: np.ndarray
    """Position in the model's years."""
    series: np.ndarray
    """Position in the model's indices."""
    group: np.ndarray
    """Points of a group share one residual variance."""
    weight: np.ndarray
    """A point's variance is its group's over this."""

    @property
    def grouping(self) -> Grouping:
        return Grouping(series=self.series, group=self.group, weight=self.weight)


def points_of(observations: Observations, pooled: bool) -> Points:
    """CVs set how the points of a group weigh against each other; the residuals set the overall spread.

    A point with no CV takes the mean variance of its group. Weights have a geometric mean of one, which
    keeps likelihoods with and without CVs on one scale.
    """
    series, year = (np.ascontiguousarray(axis) for axis in np.nonzero(np.isfinite(observations.index.T)))
    group = np.zeros_like(series) if pooled else series.copy()
    variance = np.log1p(np.maximum(observations.cv[year, series], 1e-6) ** 2)
    weight = np.ones(len(year))
    for number in np.unique(group):
        members = group == number
        variances = variance[members]
        if np.isfinite(variances).any():
            variances = np.where(np.isnan(variances), np.nanmean(variances), variances)
            weight[members] = np.exp(np.log(variances).mean()) / variances
    return Points(year=year, series=series, group=group, weight=weight)
