import json
import shutil

import numpy as np
import pytest

import assessment
from assessment.stock import build_stock
from tests.reference.public import public


@pytest.fixture(scope="module")
def stock():
    return assessment.load("albacore", {"model.type": "schaefer"})


def biomass_path(start, r, k, catches):
    path = [start]
    for catch in catches:
        path.append(path[-1] + r * path[-1] * (1 - path[-1] / k) - catch)
    return np.array(path)


def test_punt_table_4(stock):
    fit = assessment.fit(stock)
    assert fit.converged and not fit.warnings
    recomputed = {
        "r": 0.2588,
        "k": 313.80,
        "msy": 20.304,
        "replacement_yield": 15.271,
        "biomass": 83.48,
        "biomass_end": 78.78,
    }
    assert {name: fit[name] for name in recomputed} == pytest.approx(recomputed, rel=0.005)
    assert (fit["msy"], fit["replacement_yield"], fit["biomass_end"]) == pytest.approx(
        (20.1, 15.3, 79.3), rel=0.015
    )


def test_polacheck_albacore():
    fit = assessment.fit(public("polacheck_albacore"))
    assert (fit["r"], fit["k"], fit["msy"]) == pytest.approx((0.3197, 243.37, 19.453), rel=0.005)


def test_haddons_yellowfin_with_an_estimated_first_biomass(tmp_path):
    for name in ("catch.csv", "index.csv"):
        shutil.copy(public("mqmf_schaef") / name, tmp_path)
    (tmp_path / "stock.toml").write_text('unit = "klb"\n[data]\ncatch = "catch.csv"\nindex = "index.csv"')
    fit = assessment.fit(tmp_path, {"model.initial_depletion": "estimate", "model.index_timing": "start"})
    found = fit["r"], fit["k"], fit["k"] * fit["initial_depletion"], fit["msy"]
    assert found == pytest.approx((0.2349, 2_106_824, 2_257_885, 123_734), rel=0.005)


@pytest.mark.parametrize(("r", "k"), [(0.08, 3e-2), (0.4, 1e3), (1.1, 5e8)])
def test_noise_free_simulated_data_give_back_the_truth(r, k):
    years = list(range(1990, 2020))
    catch = r * k / 4 * np.interp(years, [1990, 2000, 2006, 2019], [0.2, 1.15, 0.5, 0.4])
    path = biomass_path(k, r, k, catch)
    tables = {"catch": catch, "index": (path[1:] + path[:-1]) / k}
    fit = assessment.fit(
        build_stock({"data": {n: {"rows": years, "columns": {"x": v.tolist()}} for n, v in tables.items()}})
    )
    assert (fit["r"], fit["k"]) == pytest.approx((r, k), rel=1e-4)


def test_projections_follow_the_equation_and_the_next_years_catches(stock):
    fit = assessment.fit(stock)
    paths = {"steady": [fit["replacement_yield"]] * 3, "same F": [fit["tac_status_quo"], 5, 12]}
    found = assessment.risk(stock, paths, method="a").table["mean_depletion"] * fit["k"]
    assert found["steady"].tolist() == pytest.approx([fit["biomass_end"]] * 3)
    assert fit["tac_status_quo"] / found["same F"].iloc[0] == pytest.approx(fit.series["f"].iloc[-1])
    path = biomass_path(fit["biomass_end"], fit["r"], fit["k"], paths["same F"])
    assert found["same F"].tolist() == pytest.approx((path[1:] + path[:-1]) / 2)


def test_more_catch_never_lowers_risk_and_a_collapse_stays_finite(stock):
    result = assessment.risk(stock, {str(tac): [tac] * 100 for tac in (0, 10, 15, 20, 1e6)})
    risks = [projection.indices["risk"][-1] for projection in result.projections.values()]
    assert risks == sorted(risks) and risks[0] < 0.2 and risks[-1] == 1
    assert "too few fish" in json.dumps(result.as_dict(), allow_nan=False)


def test_an_index_with_no_signal_is_flagged(stock):
    blind = assessment.load(stock, {"data.index.columns.taiwan_glm": [1.0] * 33})
    assert "no signal" in json.dumps(assessment.uncertainty(blind).as_dict(), allow_nan=False)


def test_methods_that_vary_recruitment_are_refused(stock):
    with pytest.raises(assessment.InputError, match="Choose from: a, d"):
        assessment.risk(stock, method="b")
