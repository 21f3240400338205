"""The diagnostics of chains and of weights, against ArviZ's."""

import numpy as np
import pytest
from arviz_stats.base import array_stats
from scipy import signal, stats

from assessment.inference.chains import effective_size, r_hat, tail_effective_size
from assessment.inference.reweighting import weights_from


def traces(kind):
    noise = np.random.default_rng(3).standard_normal((4, 1000))
    correlated = signal.lfilter([1], [1, -0.9], noise)
    return {
        "independent": noise,
        "correlated": correlated,
        "antithetic": signal.lfilter([1], [1, 0.4], noise),
        "heavy tails": np.tan(correlated),
        "one chain apart": noise + np.array([0, 0, 0, 0.3])[:, None],
        "one chain wider": noise * np.array([1, 1, 1, 3])[:, None],
        "ties": np.round(correlated),
    }[kind]


@pytest.mark.parametrize(
    "kind",
    ["independent", "correlated", "antithetic", "heavy tails", "one chain apart", "one chain wider", "ties"],
)
def test_r_hat_and_effective_sizes(kind):
    """ArviZ keeps one more autocorrelation where it cuts the sum, so the sizes agree to a few percent."""
    values = traces(kind)
    assert r_hat(values[..., None])[0] == pytest.approx(array_stats.rhat(values, method="rank"), rel=1e-9)
    assert effective_size(values[..., None])[0] == pytest.approx(
        array_stats.ess(values, method="bulk"), rel=0.03
    )
    tail = array_stats.ess(values, method="tail", prob=(0.05, 0.95))
    assert tail_effective_size(values[..., None])[0] == pytest.approx(tail, rel=0.03)


@pytest.mark.parametrize(
    ("mean", "sd", "reliable"), [(0.5, 1, True), (0, 0.5, True), (0, 4, False), (3, 1, False)]
)
def test_weights_from_one_normal_to_another(mean, sd, reliable):
    draws = np.random.default_rng(4).standard_normal(4000)
    log_ratios = stats.norm(mean, sd).logpdf(draws) - stats.norm.logpdf(draws)
    weights = weights_from(log_ratios)
    assert weights.tail_shape == pytest.approx(array_stats.psislw(-log_ratios)[1], abs=0.01)
    assert weights.reliable == reliable
    assert not reliable or weights.median(draws) == pytest.approx(mean, abs=0.06)
