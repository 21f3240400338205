"""Whether Markov chains have converged: rank-normalised split R-hat and bulk ESS (Vehtari et al. 2021).

Traces have the shape (chains, steps, parameters).
"""

import numpy as np

CONVERGED = 1.05
ENOUGH_DRAWS = 400


def _scores(traces: np.ndarray) -> np.ndarray:
    """Each chain in two halves, with the values replaced by the normal scores of their ranks."""
    from scipy.special import ndtri

    half = traces.shape[1] // 2
    split = np.concatenate([traces[:, :half], traces[:, half : 2 * half]])
    scores = np.empty(split.shape)
    for at in range(split.shape[2]):
        _, place, counts = np.unique(split[..., at], return_inverse=True, return_counts=True)
        ranks = (np.cumsum(counts) - (counts - 1) / 2)[place].reshape(split.shape[:2])
        scores[..., at] = ndtri((ranks - 0.375) / (ranks.size + 0.25))
    return scores


def _variances(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Within the chains, and overall."""
    steps, within = scores.shape[1], scores.var(axis=1, ddof=1).mean(axis=0) + 1e-12
    return within, within * (steps - 1) / steps + scores.mean(axis=1).var(axis=0, ddof=1)


def r_hat(traces: np.ndarray) -> np.ndarray:
    """The larger of that of the values and that of their distances from the median."""
    folded = np.abs(traces - np.median(traces, axis=(0, 1)))
    return np.max(
        [np.sqrt(whole / within) for within, whole in map(_variances, map(_scores, (traces, folded)))], axis=0
    )


def effective_size(traces: np.ndarray) -> np.ndarray:
    """Autocorrelations are summed in pairs for as long as those stay positive and fall."""
    scores = _scores(traces)
    (chains, steps, size), (within, whole) = scores.shape, _variances(scores)
    spectrum = np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * steps, axis=1)
    covariance = np.fft.irfft(np.abs(spectrum) ** 2, axis=1)[:, :steps].mean(axis=0) / steps
    correlation = 1 - (within - covariance) / whole
    pairs = correlation[: steps // 2 * 2].reshape(-1, 2, size).sum(axis=1)
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum(axis=0) - 1
    return chains * steps / np.maximum(time, 1 / np.log10(chains * steps))
