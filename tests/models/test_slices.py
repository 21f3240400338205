"""Long calls of a kernel are cut up so that a job can be stopped. The cuts change no number."""

import numpy as np

import assessment
from assessment import compiled
from assessment.models import build_model


def cut_finely(monkeypatch, work):
    """The result, and the number of checkpoints passed."""
    checkpoints = []
    with monkeypatch.context() as patch, compiled.stoppable(lambda: checkpoints.append(None)):
        patch.setattr(compiled, "_SECONDS_BETWEEN_CHECKPOINTS", 0)
        return work(), len(checkpoints)


def test_the_aspm_can_be_stopped_in_any_year_of_any_block(monkeypatch):
    model = build_model(assessment.load("albacore", {"model.initial_depletion": 0.9}))
    rng = np.random.default_rng(1)
    rows = rng.uniform(model.lower, model.upper, (150, 2))
    variation = rng.lognormal(0, 0.2, (150, *model.variation_shape()))
    whole = model.describe(rows, variation)
    cut, checkpoints = cut_finely(monkeypatch, lambda: model.describe(rows, variation))
    assert whole.shortfall.any()
    np.testing.assert_equal(tuple(cut), tuple(whole))
    assert checkpoints >= 3 * len(model.observations.years)


def test_the_catch_at_age_chains_can_be_stopped_every_ten_steps(monkeypatch):
    model = build_model(
        assessment.load("albacore", {"model.type": "catch-at-age", "model.chain_steps": 1000})
    )
    fit = model.fit()
    whole = model.draws(fit, 20, seed=1)
    cut, checkpoints = cut_finely(monkeypatch, lambda: model.draws(fit, 20, seed=1))
    np.testing.assert_equal(cut.arrays(), whole.arrays())
    assert checkpoints >= whole.chains["steps"] * model.stock.model.chains / 10
