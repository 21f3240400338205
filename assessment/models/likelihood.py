"""The log-normal likelihood of the indices, with catchability and spread in closed form."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.models.observations import Observations

SHORTFALL_WEIGHT = 100.0
"""The penalty is half the square of this times the sum of ln(recorded catch / catch supplied)."""

SMALLEST_VARIANCE = 1e-12
"""Keeps the likelihood finite on data with no noise."""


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


def points_of(observations: Observations, pooled: bool) -> Points:
    """CVs set how the points of a group weigh against each other; the residuals set the overall spread.

    A point with no CV takes the mean variance of its group. Weights have a geometric mean of one, which
    keeps likelihoods with and without CVs on one scale.
    """
    series, year = (np.ascontiguousarray(axis) for axis in np.nonzero(np.isfinite(observations.index.T)))
    group = np.zeros_like(series) if pooled else series.copy()
    variance = np.log1p(np.maximum(observations.cv[year, series], 1e-6) ** 2)
    weight = np.ones(len(year))
    for member in (group == one for one in np.unique(group)):
        if np.isfinite(own := variance[member]).any():
            own = np.where(np.isnan(own), np.nanmean(own), own)
            weight[member] = np.exp(np.log(own).mean()) / own
    return Points(year, series, group, weight)


@kernel
def weighted_residuals(log_index: np.ndarray, biomass: np.ndarray, points: Points, out: np.ndarray) -> None:
    """sqrt(weight) (ln index - ln q - ln biomass), with each index's q at its best value."""
    first = 0
    while first < len(out):
        end, total, weights = first, 0.0, 0.0
        while end < len(out) and points.series[end] == points.series[first]:
            out[end] = log_index[end] - math.log(max(biomass[end], 1e-200))
            total += points.weight[end] * out[end]
            weights += points.weight[end]
            end += 1
        for point in range(first, end):
            out[point] = (out[point] - total / weights) * math.sqrt(points.weight[point])
        first = end


@kernel
def objective(residuals: np.ndarray, shortfall: float, points: Points, precision: np.ndarray) -> float:
    """The sum over groups of n ln(sigma), plus the penalty (Punt et al. 1994, eqs. A.5 and A.6).

    Fills `precision` with 1 / sigma² for each point.
    """
    value, first = 0.5 * (SHORTFALL_WEIGHT * shortfall) ** 2, 0
    while first < len(residuals):
        end, squares = first, 0.0
        while end < len(residuals) and points.group[end] == points.group[first]:
            squares += residuals[end] ** 2
            end += 1
        variance = squares / (end - first) + SMALLEST_VARIANCE
        value += 0.5 * (end - first) * math.log(variance)
        for point in range(first, end):
            precision[point] = 1.0 / variance
        first = end
    return value if math.isfinite(value) else np.inf


@kernel
def objectives(
    log_index: np.ndarray, biomass: np.ndarray, shortfall: np.ndarray, points: Points
) -> np.ndarray:
    """The objective for each row of `biomass`."""
    values = np.empty(len(biomass))
    residuals, precision = np.empty(len(log_index)), np.empty(len(log_index))
    for row in range(len(biomass)):
        weighted_residuals(log_index, biomass[row], points, residuals)
        values[row] = objective(residuals, shortfall[row], points, precision)
    return values
