import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize_scalar

import assessment
from assessment.analysis.diagnostics.residuals import Residuals
from assessment.stock import build_stock


@pytest.fixture(scope="module")
def albacore():
    return assessment.diagnose("albacore")


def series(values, years=None):
    return Residuals(
        np.arange(len(values)) if years is None else np.array(years), np.array(values, dtype=float)
    )


def test_albacore_fails_the_retrospective(albacore):
    assert albacore.mohn_rho["biomass"] == pytest.approx(0.314, rel=5e-3)
    assert (albacore.table.loc["retrospective", "outcome"], albacore.verdict) == ("fail", "fail")


def test_rho_and_mase_follow_from_separate_fits(albacore):
    full, years = assessment.fit("albacore").series, range(1986, 1991)
    peels = [
        assessment.fit("albacore", {"model.last_year": year}).series.loc[year, "f"] / full.loc[year, "f"]
        for year in years
    ]
    assert albacore.mohn_rho["f"] == pytest.approx(np.mean(peels) - 1)
    seen = albacore.stock.data.index.frame()["taiwan_glm"]
    ahead = [
        assessment.fit("albacore", {"model.last_index_year": y}).predicted.loc[y + 1, "taiwan_glm"]
        for y in years
    ]
    errors = np.abs(np.log(seen.loc[1987:] / ahead)).mean() / np.abs(np.log(seen).diff().loc[1987:]).mean()
    assert albacore.mase["taiwan_glm"] == pytest.approx(errors)


def test_the_runs_test_against_its_closed_form():
    # Five of each sign in two runs: the mean is 6 and the variance 20/9.
    assert series([1] * 5 + [0] + [-1] * 5).runs_p == pytest.approx(stats.norm.cdf(-4 / math.sqrt(20 / 9)))
    assert series([1, -1] * 5).runs_p > 0.99
    assert series([1, 2, 3]).runs_p is None


def test_three_sigma_limits_ignore_an_outlying_range():
    residuals = series([0.1, -0.1] * 5 + [5])
    assert residuals.three_sigma == pytest.approx(3 * 0.2 / 1.128)
    assert residuals.outside.tolist() == [False] * 10 + [True]


def test_autocorrelation_counts_lags_in_years():
    assert series([1, -1, 1, -1], [0, 2, 4, 6]).autocorrelation(2) == pytest.approx([0, -0.75])


def test_a_profile_interval_ends_where_a_fixed_fit_is_1_92_worse(albacore):
    best = albacore.fit.solution.objective
    for end in albacore.likelihood.profiles["steepness"].interval():
        assert assessment.fit(
            "albacore", {"model.steepness": end}
        ).fit.solution.objective - best == pytest.approx(1.92, abs=0.03)


def test_the_profiles_by_index_add_up_and_the_surface_agrees():
    result = assessment.diagnose(
        assessment.load("albacore", {"model.type": "fox", "model.indices": ["taiwan_glm", "japan"]}),
        bootstraps=20,
    )
    profile, surface, model = result.likelihood.profiles["k"], result.likelihood.surface, result.fit.model
    assert np.ptp(np.sum(list(profile.parts.values()), axis=0) - profile.total) < 1e-6
    log_k = math.log(profile.values[8])
    plain = minimize_scalar(
        lambda r: sum(model.components(np.array([[log_k, r]])).values())[0], bounds=(-2.2, 0)
    )
    assert profile.total[8] == pytest.approx(plain.fun - result.fit.solution.objective, abs=1e-3)
    assert 0 <= np.min(surface.rise) < 0.3


def test_a_well_specified_stock_passes_and_a_short_one_marks_its_failed_peels():
    catch, biomass = np.r_[np.linspace(20, 150, 20), np.full(10, 50), np.linspace(60, 150, 10)], [1000.0]
    for taken in catch:
        biomass.append(biomass[-1] * (1 + 0.4 * (1 - biomass[-1] / 1000)) - taken)
    index = np.array(biomass[:-1]) * np.exp(0.01 * np.cos(2.0 * np.arange(40)))
    years = list(range(1980, 2020))
    data = {
        key: {"rows": years, "columns": {"a": v.tolist()}} for key, v in (("catch", catch), ("index", index))
    }
    stock = build_stock({"data": data, "model": {"index_timing": "start"}})
    assert assessment.diagnose(stock, bootstraps=50).verdict == "pass"
    short = assessment.diagnose(assessment.load(stock, {"model.last_year": 1986}), bootstraps=20)
    assert [peel.failure for peel in short.refits.peels][2:] == ["too little data"] * 3
