"""The fit is the best optimum that the diagnostics' searches find."""

import numpy as np
import pytest

import assessment
from assessment.analysis.diagnostics.profiles import explore, likelihood_flags
from assessment.models import build_model, optimum
from assessment.stock import build_stock
from tests.reference.awkward import awkward_stock


@pytest.mark.parametrize(("name", "seed"), [("Fox", 17), ("Pella-Tomlinson", 15), ("Pella-Tomlinson", 42)])
def test_the_fit_adopts_an_optimum_that_its_own_starts_miss(name, seed):
    model = build_model(build_stock(awkward_stock(seed, name)))
    fit = model.fit()
    best = fit.solution.objective
    assert best < model.fit(quick=True).solution.objective - 0.2
    scattered = optimum.scattered_optima(model, np.array(fit.solution.parameters))
    assert scattered.objective.min() >= best - optimum.SAME_OPTIMUM


def test_a_profile_that_beats_a_fit_is_a_warning():
    model = build_model(build_stock(awkward_stock(17, "Fox")))
    (flag,) = likelihood_flags(explore(model.fit(quick=True)))
    assert flag.severe and "better fit, by 0.31" in flag.text
    assert likelihood_flags(explore(model.fit())) == []


def test_the_catch_at_age_fit_leaves_a_poor_optimum(monkeypatch):
    model = build_model(assessment.load("bigeye-simulated"))
    best = model.fit(quick=True).solution
    start = np.array([best.parameters]) + 0.2
    stuck = model.optimise(start, held=range(start.shape[1]))
    monkeypatch.setattr(model, "optimise", lambda starts: stuck)
    assert model.fit(quick=True).solution.objective > best.objective + 1
    assert model.fit().solution.objective == pytest.approx(best.objective, abs=optimum.SAME_OPTIMUM)
