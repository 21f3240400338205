"""A log-normal likelihood whose scales and variances are profiled out.

Observation j of series i is ln y_j = ln c_i + ln m_j + e_j. Here m_j is a model's prediction, c_i is the series'
unknown scale, and e_j is normal with variance sigma² / w_j, where sigma is shared by a group of series. The
best c and sigma have closed forms, so a search need only move the model's own parameters.
"""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel, kernel_part

SMALLEST_VARIANCE = 1e-12
"""Keeps the likelihood finite on data with no noise."""


class Grouping(NamedTuple):
    """A value for each observation. Those of a series lie together, and so do those of a group."""

    series: np.ndarray
    """Observations of a series share one scale c."""
    group: np.ndarray
    """Observations of a group share one variance sigma²."""
    weight: np.ndarray
    """w: an observation's variance is its group's over this."""


class Predictions(NamedTuple):
    """What a model gives for each row of parameters."""

    values: np.ndarray
    """m, above zero and in any unit. Shape (rows, observations)."""
    penalty: np.ndarray
    """One more residual, with a variance of one: half its square is added to the objective. Shape (rows,)."""


@kernel_part
def weighted_residuals(
    log_observed: np.ndarray, predicted: np.ndarray, grouping: Grouping, out: np.ndarray
) -> None:
    """Fill `out` with r = sqrt(w) (ln y - ln c - ln m), which has no unit.

    Each series' scale is at its weighted least-squares value, ln c = Σ w (ln y - ln m) / Σ w.
    """
    first = 0
    while first < len(out):
        end = first
        weighted_sum, total_weight = 0.0, 0.0
        while end < len(out) and grouping.series[end] == grouping.series[first]:
            out[end] = log_observed[end] - math.log(max(predicted[end], 1e-200))
            weighted_sum += grouping.weight[end] * out[end]
            total_weight += grouping.weight[end]
            end += 1
        for point in range(first, end):
            out[point] = (out[point] - weighted_sum / total_weight) * math.sqrt(grouping.weight[point])
        first = end


@kernel_part
def objective(residuals: np.ndarray, penalty: float, grouping: Grouping, precision: np.ndarray) -> float:
    """The negative log-likelihood less its constants: Σ over groups of n ln(sigma), plus penalty² / 2.

    A group of n residuals r has its maximum-likelihood variance, sigma² = Σ r² / n (Punt et al. 1994, eqs. A.5
    and A.6). Fills `precision` with 1 / sigma² for each observation. Nothing here has a unit.
    """
    value = 0.5 * penalty**2
    first = 0
    while first < len(residuals):
        end = first
        squares = 0.0
        while end < len(residuals) and grouping.group[end] == grouping.group[first]:
            squares += residuals[end] ** 2
            end += 1
        variance = squares / (end - first) + SMALLEST_VARIANCE
        value += 0.5 * (end - first) * math.log(variance)
        for point in range(first, end):
            precision[point] = 1.0 / variance
        first = end
    return value if math.isfinite(value) else np.inf


@kernel
def objectives(log_observed: np.ndarray, predictions: Predictions, grouping: Grouping) -> np.ndarray:
    """`objective` for each row of `predictions`."""
    values = np.empty(len(predictions.values))
    residuals = np.empty(len(log_observed))
    precision = np.empty(len(log_observed))
    for row in range(len(values)):
        weighted_residuals(log_observed, predictions.values[row], grouping, residuals)
        values[row] = objective(residuals, predictions.penalty[row], grouping, precision)
    return values
