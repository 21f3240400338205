"""The sampler on targets whose answers are known. Their data are plain tuples, as its cached code needs."""

import math

import numba
import numpy as np
import pytest
from scipy import stats

from assessment.compiled import stoppable
from assessment.inference import sampler
from assessment.inference.chains import effective_size, r_hat
from assessment.inference.sampler import Effort

SHARES = [0.05, 0.25, 0.5, 0.75, 0.95]


@numba.njit(nogil=True)
def normal(data, position, gradient):
    mean, precision = data
    value = 0.0
    for i in range(len(mean)):
        gradient[i] = 0.0
        for j in range(len(mean)):
            gradient[i] -= precision[i, j] * (position[j] - mean[j])
        value += 0.5 * gradient[i] * (position[i] - mean[i])
    return value


@numba.njit(nogil=True)
def log_gamma(data, position, gradient):
    value = 0.0
    for i, shape in enumerate(data[0]):
        gradient[i] = shape - math.exp(position[i])
        value += shape * position[i] - math.exp(position[i])
    return value


@numba.njit(nogil=True)
def banana(data, position, gradient):
    """x ~ N(0, 1) and y ~ N(bend x², 1)."""
    x, gap = position[0], position[1] - data[0][0] * position[0] ** 2
    gradient[0], gradient[1] = -x + 2 * data[0][0] * x * gap, -gap
    return -0.5 * (x * x + gap * gap)


@numba.njit(nogil=True)
def walled(data, position, gradient):
    """A standard normal that is not defined above a wall."""
    gradient[0] = -position[0]
    return -0.5 * position[0] ** 2 if position[0] < data[0][0] else np.nan


def run(density, data, size, draws=2000, seed=1, **options):
    streams = [np.random.default_rng([seed, chain]) for chain in range(4)]
    starts = np.array([rng.uniform(-2, 0, size) for rng in streams])
    data = (*data, np.zeros((1, 1)))[:2]  # one type for every target, so that the sampler compiles once
    return sampler.sample(density, data, starts, streams, draws, **options)


def assert_follows(traces, distribution):
    """Each share of the draws below a true quantile is within four standard errors of the true share."""
    for share in SHARES:
        below = 1.0 * (traces < distribution.ppf(share))
        error = math.sqrt(share * (1 - share) / effective_size(below[..., None])[0])
        assert abs(below.mean() - share) < 4 * error < 0.06


@pytest.mark.parametrize("size", [1, 7, 40])
def test_a_normal_with_strong_correlations_and_scales_far_apart(size):
    scales = np.geomspace(0.003, 30, size)
    covariance = 0.97 ** np.abs(np.subtract.outer(range(size), range(size))) * np.outer(scales, scales)
    mean = np.linspace(-1, 3, size)
    sample = run(normal, (mean, np.linalg.inv(covariance)), size)
    whitened = (sample.positions - mean) @ np.linalg.inv(np.linalg.cholesky(covariance)).T
    assert_follows(whitened[..., 0], stats.norm())
    assert_follows(np.sum(whitened**2, axis=2), stats.chi2(size))
    assert r_hat(sample.positions).max() < 1.01 and not sample.diverged.any()
    assert effective_size(sample.positions).min() > 2000 and sample.steps.mean() < 16  # the metric was learnt


def test_skewed_targets():
    shapes = np.array([0.5, 2.0, 30.0])
    sample = run(log_gamma, (shapes,), 3, draws=5000, effort=Effort(acceptance=0.9))
    for at, shape in enumerate(shapes):
        assert_follows(np.exp(sample.positions[..., at]), stats.gamma(shape))


def test_a_curved_target():
    x, y = np.moveaxis(
        run(banana, (np.array([0.7]),), 2, draws=8000, effort=Effort(acceptance=0.95, thinning=2)).positions,
        2,
        0,
    )
    assert_follows(x, stats.norm())
    assert_follows(y - 0.7 * x**2, stats.norm())


def test_steps_past_a_wall_are_counted_as_divergences_and_never_drawn():
    sample = run(walled, (np.array([1.0]),), 1, draws=5000)
    assert sample.diverged.mean() > 0.05 and sample.positions.max() < 1
    assert_follows(sample.positions[..., 0], stats.truncnorm(-np.inf, 1))


def test_the_draws_depend_on_the_seed_alone_not_on_threads_or_pauses(monkeypatch):
    def positions(threads, pause, seed=1):
        monkeypatch.setenv("GERMON_THREADS", str(threads))
        monkeypatch.setattr(sampler, "_PAUSE_SECONDS", pause)
        return run(log_gamma, (np.arange(1.0, 30),), 29, draws=200, seed=seed).positions

    alone = positions(1, 10.0)
    assert np.array_equal(alone, positions(3, 1e-5)) and not np.array_equal(alone, positions(1, 10.0, seed=2))


def test_progress_rises_to_one_and_the_work_can_be_stopped_between_its_reports():
    shares = []
    run(log_gamma, (np.ones(2),), 2, draws=100, progress=shares.append)
    assert shares == sorted(shares) and shares[0] < 0.1 and shares[-1] == 1

    def stop_when_sampling():
        if len(shares) == 6:
            raise InterruptedError

    shares.clear()
    with stoppable(stop_when_sampling), pytest.raises(InterruptedError):
        run(log_gamma, (np.ones(2),), 2, draws=10_000, progress=shares.append)
    assert shares[-1] < 0.1
