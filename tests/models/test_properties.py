"""What must hold for any stock, and what becomes of data that no model can fit."""

import json

import numpy as np
import pytest

import assessment
from assessment.stock import build_stock
from tests.reference.simulated import YEARS, simulate

AMOUNTS = {"k", "msy", "b_msy", "biomass", "replacement_yield", "tac_status_quo"}


def scaled(table, factor):
    return table | {"columns": {n: [factor * v for v in cells] for n, cells in table["columns"].items()}}


def kinds(result):
    return {flag.kind for flag in result.flags}


def assert_finite(result):
    text = json.dumps(result.as_dict())
    assert "NaN" not in text
    assert "Infinity" not in text


@pytest.mark.parametrize("design", ["one fleet", "two fleets", "Ricker"])
@pytest.mark.parametrize(("unit", "factor"), [("kg", 1e3), ("kt", 1e-3), ("lb", 1e3 / 0.45359237)])
def test_a_change_of_unit_changes_nothing(design, unit, factor):
    values = simulate(design)[0]
    stock, data = build_stock(values), values["data"]
    changes = {
        "unit": unit,
        "data.catch": scaled(data["catch"], factor),
        "data.index": scaled(data["index"], 1e9),
    }
    before, after = assessment.fit(stock), assessment.fit(stock, changes)
    expected = {name: v * (factor if name in AMOUNTS else 1) for name, v in before.quantities.items()}
    assert after.quantities == pytest.approx(expected, rel=1e-4)
    assert after.fit.series["recruits"] == pytest.approx(before.fit.series["recruits"], rel=1e-4)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_splitting_a_fleet_in_two_changes_nothing(seed):
    values = simulate(seed=seed)[0]
    whole, catch = build_stock(values), np.array(values["data"]["catch"]["columns"]["fleet1"])
    share = np.random.default_rng(seed).uniform(-0.2, 1.2, len(catch)).clip(0, 1)
    columns = {"fleet1": (share * catch).tolist(), "fleet2": ((1 - share) * catch).tolist()}
    split = assessment.load(
        whole, {"data.catch.columns": columns, "fleets.fleet2": values["fleets"]["fleet1"]}
    )
    assert assessment.fit(split).quantities == pytest.approx(assessment.fit(whole).quantities, rel=1e-4)
    one, two = (assessment.risk(stock, bootstraps=20).table for stock in (whole, split))
    assert two["mean_depletion"].to_numpy() == pytest.approx(one["mean_depletion"].to_numpy(), rel=1e-3)


def test_one_cv_for_every_year_changes_nothing():
    stock = build_stock(simulate()[0])
    weighted = assessment.fit(stock, {"indices.cpue1.cv": 0.6})
    assert weighted.quantities == pytest.approx(assessment.fit(stock).quantities, rel=1e-6)


def test_an_earlier_last_year_equals_shorter_tables():
    values = simulate()[0]
    shorter = {
        f"data.{key}": {"rows": YEARS[:-4], "columns": {n: v[:-4] for n, v in table["columns"].items()}}
        for key, table in values["data"].items()
    }
    stock = build_stock(values)
    expected = assessment.fit(stock, shorter).quantities
    assert assessment.fit(stock, {"model.last_year": YEARS[-5]}).quantities == expected


def test_scaling_every_catch_scales_the_stock():
    more = assessment.fit(
        "albacore", {"model.catch_scale": {"first_year": 1957, "last_year": 1991, "factor": 2}}
    )
    assert more["msy"] == pytest.approx(2 * assessment.fit("albacore")["msy"], rel=1e-4)


def test_a_closed_last_year_has_no_status_quo_catch():
    values = simulate("two fleets")[0]
    for catches in values["data"]["catch"]["columns"].values():
        catches[0] = catches[-1] = 0.0
    result = assessment.fit(build_stock(values))
    assert (result["tac_status_quo"], result["f_over_fmsy"]) == (0, 0)
    assert result["msy"] > 0
    assert_finite(result)


_YEAR = np.arange(len(YEARS))
NO_SIGNAL = {
    "flat": np.ones(len(YEARS)),
    "rising": 1.05**_YEAR,
    "noise": np.exp(np.random.default_rng(1).normal(0, 0.3, len(YEARS))),
    "wild": np.exp(np.random.default_rng(2).normal(0, 8, len(YEARS))),
    "vanishing": 0.4**_YEAR,
}


@pytest.mark.parametrize("design", ["one fleet", "two fleets", "Ricker"])
@pytest.mark.parametrize("shape", NO_SIGNAL)
def test_an_index_with_no_signal_gives_a_flagged_finite_result(shape, design):
    changes = {"data.index.columns.cpue1": NO_SIGNAL[shape].tolist(), "model.indices": ["cpue1"]}
    stock = assessment.load(build_stock(simulate(design)[0]), changes | {"risk.bootstraps": 10})
    for result in (assessment.fit(stock), assessment.uncertainty(stock), assessment.risk(stock)):
        assert any(flag.severe for flag in result.flags)
        assert_finite(result)


@pytest.mark.parametrize("method", "abcd")
@pytest.mark.parametrize("tac", [80.0, 1e12])
def test_a_tac_that_collapses_the_stock_gives_a_flagged_finite_result(method, tac):
    result = assessment.risk("albacore", {"ruin": [tac] * 100}, method=method, bootstraps=20)
    indices = result.projections["ruin"].indices
    assert "collapse" in kinds(result)
    assert indices["risk"][-1] == indices["p_shortfall"][-1] == 1
    assert 0 <= indices["mean_depletion"][-1] < 1e-3
    assert indices["mean_catch"][-1] < tac
    assert_finite(result)


def test_an_index_of_two_points_is_left_out_with_a_note():
    stock = build_stock(simulate()[0])
    result = assessment.fit(stock, {"data.index.columns.brief": [1.0, 2.0] + [None] * (len(YEARS) - 2)})
    assert kinds(result) == {"short_index"}
    assert result.quantities == assessment.fit(stock).quantities


def test_a_trend_that_the_model_cannot_follow_is_flagged():
    """Ricker recruitment overshoots, which beats a flat line without ever following the rise."""
    stock = build_stock(simulate("Ricker")[0])
    assert kinds(assessment.fit(stock, {"data.index.columns.cpue1": NO_SIGNAL["rising"].tolist()})) == {
        "missed_trend"
    }


@pytest.mark.parametrize("recruitment", ["beverton-holt", "ricker"])
def test_pure_noise_seldom_passes_for_a_signal(recruitment):
    """The flag is a test at 5%, so 10 in 100 is the most that chance explains (binomial, 99%)."""
    stock, passed = assessment.load("albacore", {"model.recruitment": recruitment}), 0
    for seed in range(100):
        noise = np.exp(np.random.default_rng(seed).normal(0, 0.3, 24)).tolist()
        passed += not assessment.fit(stock, {"data.index.columns.taiwan_glm": [None] * 9 + noise}).flags
    assert passed <= 10
