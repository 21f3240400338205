"""The dense metric of the sampler: a first guess from the curvature, and better ones from the warm-up's draws."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from assessment.compiled import checkpoint
from assessment.inference.nuts import LogDensity, Metric

_NUDGE = 1e-5
_LEAST_CURVATURE = 1.0
"""No direction starts with a standard deviation above one."""
_PRIOR_DRAWS = 5.0
"""How many draws the last metric counts for, against the new ones."""

_LINEAR_ALGEBRA = threading.Lock()
_controller = cache(ThreadpoolController)


@contextmanager
def on_one_thread() -> Iterator[None]:
    """BLAS rounds differently on different numbers of threads, and a chain magnifies any difference."""
    with _LINEAR_ALGEBRA, _controller().limit(limits=1, user_api="blas"):
        yield


def _metric_of(covariance: np.ndarray) -> Metric:
    lower = np.linalg.cholesky(covariance)
    return Metric(np.array(lower, order="C"), np.array(lower.T, order="C"))


def _of_eigenvalues(matrix: np.ndarray, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    values, vectors = np.linalg.eigh(matrix)
    return (vectors * function(values)) @ vectors.T


def from_curvature(density: LogDensity, data: Any, position: np.ndarray) -> Metric:
    """The inverse of the Hessian of -ln density, by differences of the gradient, with each eigenvalue made positive."""
    size = len(position)
    at_start, hessian = np.empty(size), np.empty((size, size))
    density(data, position, at_start)
    for row, nudge in enumerate(_NUDGE * np.eye(size)):
        checkpoint()
        density(data, position + nudge, hessian[row])
    hessian = np.nan_to_num((at_start - hessian) / _NUDGE, posinf=0.0, neginf=0.0)
    with on_one_thread():
        return _metric_of(
            _of_eigenvalues(
                (hessian + hessian.T) / 2, lambda values: 1 / np.clip(np.abs(values), _LEAST_CURVATURE, 1e10)
            )
        )


def from_draws(metric: Metric, positions: np.ndarray, gradients: np.ndarray) -> Metric:
    """The geometric mean of the draws' covariance A and the inverse of their gradients' covariance B.

    That is the S with S B S = A. For a normal target it is the true covariance as soon as there are more draws than
    dimensions, where A alone would need many times that. Both are taken in the coordinates of the last metric, and
    shrunk towards it. `positions` and `gradients` have the shape (chains, draws, dimensions).
    """
    size = positions.shape[2]

    def covariance(values: np.ndarray, whitening: np.ndarray) -> np.ndarray:
        within_chains = (values - values.mean(axis=1, keepdims=True)).reshape(-1, size) @ whitening.T
        return (within_chains.T @ within_chains + _PRIOR_DRAWS * np.eye(size)) / (
            len(within_chains) + _PRIOR_DRAWS
        )

    with on_one_thread():
        try:
            root = np.linalg.cholesky(covariance(gradients, np.eye(size)))
            of_draws = covariance(positions, np.linalg.inv(metric.lower))
            middle = _of_eigenvalues(root.T @ of_draws @ root, lambda values: np.sqrt(np.abs(values)))
            back = metric.lower @ np.linalg.inv(root).T
            return _metric_of(back @ middle @ back.T)
        except (
            np.linalg.LinAlgError
        ):  # gradients so far apart in size that rounding has spoilt their covariance
            return metric
