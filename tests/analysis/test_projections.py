"""Properties of the bootstrap and of projections."""

import numpy as np
import pytest

import assessment
from assessment.analysis import risk, trajectories, uncertainty
from assessment.models import chance
from assessment.models.chance import deviations

PATH = [28.0, 28.0, 20.0, 17.0, 17.0, 17.0]


def indices(paths, name, **settings):
    found = assessment.risk("albacore", paths, bootstraps=100, **settings).projections[name].indices
    return {index: values.tolist() for index, values in found.items()}


@pytest.mark.parametrize("method", "abcd")
def test_more_catch_never_lowers_risk(method):
    paths = {str(tac): [float(tac)] * 15 for tac in range(0, 44, 4)}
    found = assessment.risk("albacore", paths, method=method, bootstraps=100).projections.values()
    risks, greens, depletions = (
        np.array([p.indices[name] for p in found]) for name in ("risk", "p_green", "mean_depletion")
    )
    assert np.diff(risks, axis=0).min() >= 0
    assert np.diff(risks, axis=1).min() >= 0
    assert np.diff(greens, axis=0).max() <= 0
    assert np.diff(depletions, axis=0).max() < 0


def test_the_number_of_threads_changes_no_number(monkeypatch):
    results = []
    for threads in "123":
        monkeypatch.setenv("GERMON_THREADS", threads)
        noisy = assessment.uncertainty("albacore", bootstraps=300, selectivity_noise=True)
        results.append((noisy.as_dict(), assessment.risk("albacore", bootstraps=300).as_dict()))
    assert results[0] == results[1] == results[2]


def test_the_seed_decides_the_draws():
    first, again, other = (indices({"x": PATH}, "x", seed=seed) for seed in (5, 5, 6))
    assert first == again != other


def test_a_trajectory_does_not_depend_on_the_others(monkeypatch):
    alone, company = indices({"x": PATH}, "x"), {"ruin": [90.0] * 6, "x": PATH, "closed": [0.0] * 6}
    assert indices(company, "x") == alone
    monkeypatch.setattr(risk, "_CELLS_AT_ONCE", 1)
    assert indices(company, "x") == alone


def test_a_longer_horizon_leaves_the_first_years_alone():
    short, long = indices({"x": PATH}, "x"), indices({"x": PATH + [5.0] * 9}, "x")
    assert {index: values[: len(PATH)] for index, values in long.items()} == short


def test_a_short_trajectory_holds_its_last_catch():
    assert indices({"x": PATH[:4], "y": PATH}, "x") == indices({"x": PATH}, "x")


def test_with_no_chance_method_c_is_method_a():
    calm = assessment.load("albacore", {"risk.recruitment_sd": 0, "risk.selectivity_sd": 0})
    a, c = (assessment.risk(calm, method=method).table.to_numpy() for method in "ac")
    assert c == pytest.approx(a)


@pytest.mark.parametrize("share", [0.0, 0.999])
def test_a_constant_catch_leads_to_its_equilibrium(share):
    fit = assessment.fit("albacore", {"model.last_year": 1984, "model.steepness": 0.7})
    found = assessment.risk(fit.stock, {"x": [share * fit["msy"]] * 100}, method="a").projections["x"].indices
    if share:
        assert 1 < found["mean_b_over_bmsy"][-1] < 1.1
    else:
        assert found["mean_depletion"][-1] == pytest.approx(1, rel=1e-4)


def test_deviations_have_a_mean_of_one():
    factors = deviations(np.random.default_rng(1), 0.4, (200_000,))
    assert factors.mean() == pytest.approx(1, abs=4 * factors.std() / np.sqrt(len(factors)))
    assert np.log(factors).std() == pytest.approx(0.4, rel=0.01)


@pytest.mark.parametrize("count", [1, 2, 501])
def test_quantiles_are_numpys(count):
    values = np.random.default_rng(count).normal(size=(3, count))
    assert uncertainty.quantiles(values) == pytest.approx(np.quantile(values, uncertainty.QUANTILES, axis=-1))


def test_a_phased_cut_takes_equal_steps_and_then_holds():
    assert trajectories.phased_from(PATH, 1, 28.0, 16.0, 3) == (28, 24, 20, 16, 16, 16)
    assert trajectories.constant_from(PATH, 2, 9.0) == (28, 28, 9, 9, 9, 9)


def test_remembered_chance_events_are_those_that_would_be_drawn(monkeypatch):
    def risks(remembering):
        monkeypatch.setattr(chance, "_remembering", remembering)
        return assessment.risk("albacore", {"A": [20] * 3}, method="c", checks=False).as_dict()

    assert risks(False) == risks(True) == risks(True)
