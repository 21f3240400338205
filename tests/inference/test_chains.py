import numpy as np
import pytest

from assessment.inference.chains import effective_size, r_hat


def test_r_hat_and_ess_on_series_with_known_answers():
    noise = np.random.default_rng(1).standard_normal((4, 4000, 2))
    for step in range(1, 4000):
        noise[:, step, 1] += 0.8 * noise[:, step - 1, 1]
    assert effective_size(noise) == pytest.approx([16_000, 16_000 * 0.2 / 1.8], rel=0.15)
    assert r_hat(noise).max() < 1.01
    assert r_hat(noise + np.array([0, 0, 0, 3])[:, None, None]).min() > 1.1
