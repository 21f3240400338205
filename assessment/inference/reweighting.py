"""Draws from one distribution as draws from another, by importance weights, and whether that can be trusted."""

from typing import NamedTuple

import numpy as np

HEAVIEST_TAIL = 0.7
"""The Pareto shape of the weights above which their estimates are unreliable (Vehtari et al. 2024)."""
_LEAST_SHARE = 0.25
"""Of the draws: what the weights must be worth. At a tenth, a median can be off by 4%."""


class Weights(NamedTuple):
    values: np.ndarray
    """They add up to one."""
    effective_draws: float
    """1 / sum(w²): how many equally weighted draws they are worth."""
    tail_shape: float

    @property
    def reliable(self) -> bool:
        enough = self.effective_draws >= _LEAST_SHARE * len(self.values)
        return enough and self.tail_shape <= HEAVIEST_TAIL

    def median(self, values: np.ndarray) -> float:
        order = np.argsort(values)
        below = np.cumsum(self.values[order]) - self.values[order] / 2
        return float(np.interp(0.5, below, values[order]))


def weights_from(log_ratios: np.ndarray) -> Weights:
    """`log_ratios` is ln(new density / old density) of each draw, up to a constant."""
    weights = np.exp(log_ratios - log_ratios.max())
    weights /= weights.sum()
    return Weights(weights, float(1 / np.sum(weights**2)), pareto_shape(weights))


def pareto_shape(weights: np.ndarray) -> float:
    """The shape k of a generalised Pareto distribution fitted to the largest weights.

    The estimate is that of Zhang & Stephens (2009), a posterior mean over a grid of theta = -k / sigma, drawn
    towards 0.5 as Vehtari et al. (2024) do. Weights with no tail at all give 0.
    """
    count = int(np.ceil(min(len(weights) / 5, 3 * np.sqrt(len(weights)))))
    threshold, *largest = np.sort(weights)[-count - 1 :]
    excess = np.array(largest) - threshold
    quartile = excess[int(count / 4 + 0.5) - 1]
    if quartile <= 1e-12 * excess[-1]:
        return 0.0
    points = 30 + int(np.sqrt(count))
    thetas = 1 / excess[-1] + (1 - np.sqrt(points / (np.arange(points) + 0.5))) / (3 * quartile)
    shapes = np.log1p(-thetas[:, None] * excess).mean(axis=1)
    log_likelihood = count * (np.log(-thetas / shapes) - shapes - 1)
    theta = np.average(thetas, weights=np.exp(log_likelihood - log_likelihood.max()))
    return float((count * np.log1p(-theta * excess).mean() + 5) / (count + 10))
