"""Whether Markov chains have converged: rank-normalised split R-hat, bulk and tail ESS (Vehtari et al. 2021).

Traces have the shape (chains, steps, parameters).
"""

from typing import NamedTuple

import numpy as np

CONVERGED = 1.05
"""Chains have converged when every R-hat is below this."""
ENOUGH_DRAWS = 400
"""The effective size from which a posterior's quantiles can be trusted."""


class _Variances(NamedTuple):
    """A value for each parameter."""

    within: np.ndarray
    """W: the mean of the chains' variances."""
    overall: np.ndarray
    """V = W (n - 1) / n + the variance of the chains' means, for chains of n steps."""


def _halves(traces: np.ndarray) -> np.ndarray:
    half = traces.shape[1] // 2
    return np.concatenate([traces[:, :half], traces[:, half : 2 * half]])


def _normal_scores(traces: np.ndarray) -> np.ndarray:
    """Each chain in two halves, with the values replaced by the normal scores of their ranks."""
    from scipy.special import ndtri

    split = _halves(traces)
    chains, steps, parameters = split.shape
    scores = np.empty(split.shape)
    for parameter in range(parameters):
        _, place, counts = np.unique(split[..., parameter], return_inverse=True, return_counts=True)
        ranks = (np.cumsum(counts) - (counts - 1) / 2)[place].reshape(chains, steps)
        scores[..., parameter] = ndtri((ranks - 0.375) / (ranks.size + 0.25))
    return scores


def _variances(scores: np.ndarray) -> _Variances:
    steps = scores.shape[1]
    within = scores.var(axis=1, ddof=1).mean(axis=0) + 1e-12
    between = scores.mean(axis=1).var(axis=0, ddof=1)
    return _Variances(within=within, overall=within * (steps - 1) / steps + between)


def _split_r_hat(traces: np.ndarray) -> np.ndarray:
    variances = _variances(_normal_scores(traces))
    return np.sqrt(variances.overall / variances.within)


def r_hat(traces: np.ndarray) -> np.ndarray:
    """Each parameter's R-hat, sqrt(V / W), which nears one as the chains come to agree.

    It is computed for the values and for their distances from the median, and the larger is returned, so that
    chains must agree in spread as well as in location.
    """
    folded = np.abs(traces - np.median(traces, axis=(0, 1)))
    return np.maximum(_split_r_hat(traces), _split_r_hat(folded))


def effective_size(traces: np.ndarray) -> np.ndarray:
    """The number of independent draws that each parameter's traces are worth: draws / autocorrelation time.

    Autocorrelations are summed in pairs for as long as those stay positive and fall.
    """
    return _effective_size(_normal_scores(traces))


def _effective_size(scores: np.ndarray) -> np.ndarray:
    chains, steps, parameters = scores.shape
    variances = _variances(scores)
    spectrum = np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * steps, axis=1)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=1)[:, :steps].mean(axis=0) / steps
    correlation = 1 - (variances.within - covariance) / variances.overall
    pairs = correlation[: steps // 2 * 2].reshape(-1, 2, parameters).sum(axis=1)
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum(axis=0) - 1
    return chains * steps / np.maximum(time, 1 / np.log10(chains * steps))


def tail_effective_size(traces: np.ndarray) -> np.ndarray:
    """What the traces are worth for the ends of a 90% interval: the lesser ESS of being below each end."""
    lower, upper = np.quantile(traces, [0.05, 0.95], axis=(0, 1))
    return np.minimum(
        _effective_size(_halves(1.0 * (traces <= lower))), _effective_size(_halves(1.0 * (traces <= upper)))
    )
