"""Albacore against Tables 2, 6, 7 and 8 of Punt et al. (1994), and a separate recomputation of them."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import assessment
from assessment.analysis.uncertainty import intervals
from benchmarks import validation
from tests.reference.published import QUANTITIES, TABLE_2, TABLE_6, TABLE_7, TABLE_8

SEEDS = range(1, 17)
POSITIONS = {1996: 4, 2001: 9}
PROBABILITIES = ("risk", "p_above_bmsy", "p_above_current")


@cache
def projected(method, seed=1):
    return assessment.risk("albacore", method=method, seed=seed)


def index(trajectory, name, year, method="d", seed=1):
    return projected(method, seed).projections[trajectory].indices[name][POSITIONS[year]]


@cache
def bootstrapped(seed):
    result = projected("d", seed)
    return intervals(result.fit, result.draws)


def one_more_seed(values, rounding):
    """What another run may give: the 99.9% prediction interval of ours, plus the rounding of its figure."""
    count = len(values)
    reach = stats.t.ppf(0.9995, count - 1) * np.std(values, ddof=1) * np.sqrt(1 + 1 / count)
    return pytest.approx(np.mean(values), abs=reach + rounding)


@pytest.mark.parametrize(
    ("name", "cv", "rounding"),
    [
        ("msy", 20, 0.5),
        ("tac_status_quo", 2.0, 0.05),
        ("replacement_yield", 15, 0.5),
        ("biomass", 55, 0.5),
        ("depletion", 19, 0.5),
    ],
)
def test_table_2_cvs_as_recomputed(name, cv, rounding):
    assert cv == one_more_seed([100 * bootstrapped(seed)[name].cv for seed in SEEDS], rounding)


def test_table_2_msy_interval_as_recomputed():
    found = [bootstrapped(seed)["msy"] for seed in SEEDS]
    assert one_more_seed([interval.lower for interval in found], 0.05) == 14.0
    assert one_more_seed([interval.upper for interval in found], 0.05) == 24.8


def test_a_few_replicates_end_near_a_bound_and_are_kept():
    draws = [projected("d", seed).draws for seed in SEEDS]
    assert all(len(one) == 500 and one.converged.all() for one in draws)
    assert one_more_seed([one.at_bound.any(axis=1).mean() for one in draws], 0.005) == 0.02
    assert any("near a bound" in warning for warning in projected("d").warnings)


@pytest.mark.parametrize("name", ["msy", "tac_status_quo", "biomass", "depletion"])
def test_table_2_cvs_as_printed(name):
    """The printed CVs of replacement yield and B/B_MSY are lower: see docs/validation.md."""
    printed = TABLE_2[False][QUANTITIES.index(name)][0]
    assert printed == one_more_seed([100 * bootstrapped(seed)[name].cv for seed in SEEDS], 0.05)


def test_table_2_selectivity_noise_widens_the_status_quo_tac_as_printed():
    runs = [assessment.uncertainty("albacore", seed=seed, selectivity_noise=True) for seed in SEEDS]
    printed = TABLE_2[True][QUANTITIES.index("tac_status_quo")][0]
    assert printed == one_more_seed([100 * run.intervals["tac_status_quo"].cv for run in runs], 0.05)


@pytest.mark.parametrize(
    ("trajectory", "depletions"),
    {
        "A": (0.1495, 0.0060),
        "B": (0.2166, 0.2056),
        "C": (0.2325, 0.2655),
        "D": (0.2382, 0.3143),
        "H": (0.2524, 0.3846),
    }.items(),
)
def test_table_6_as_recomputed(trajectory, depletions):
    found = [index(trajectory, "mean_depletion", year, "a") for year in POSITIONS]
    assert found == pytest.approx(depletions, rel=0.005, abs=0.00005)


@pytest.mark.parametrize("trajectory", TABLE_6)
def test_table_6_as_printed(trajectory):
    for year, printed in TABLE_6[trajectory].items():
        assert index(trajectory, "risk", year, "a") == printed["risk"]
        for name, tolerance in {"mean_catch": 0.05, "mean_depletion": 0.02}.items():
            assert index(trajectory, name, year, "a") == pytest.approx(printed[name], abs=tolerance)


@pytest.mark.parametrize(
    ("trajectory", "values"),
    {
        "A": (0.946, 0.027, 0.065, 0.000),
        "B": (0.631, 0.222, 0.223, 0.062),
        "C": (0.519, 0.347, 0.280, 0.115),
        "D": (0.461, 0.462, 0.327, 0.156),
        "H": (0.416, 0.628, 0.394, 0.218),
    }.items(),
)
def test_table_7_as_recomputed(trajectory, values):
    for name, value in zip(("risk", "p_above_bmsy", "mean_depletion", "depletion_5pct"), values, strict=True):
        assert value == one_more_seed([index(trajectory, name, 2001, seed=s) for s in SEEDS], 0.0005), name


@pytest.mark.parametrize("trajectory", TABLE_7)
def test_table_7_as_printed(trajectory):
    tolerances = dict.fromkeys(PROBABILITIES, 0.07) | {"mean_depletion": 0.02, "depletion_5pct": 0.02}
    for year, printed in TABLE_7[trajectory].items():
        for name, tolerance in tolerances.items():
            assert index(trajectory, name, year) == pytest.approx(printed[name], abs=tolerance), (year, name)


def test_a_few_draws_pull_the_mean_of_b_over_bmsy_above_its_median():
    means = [index("C", "mean_b_over_bmsy", 2001, seed=seed) for seed in SEEDS]
    assert one_more_seed(means, 0.005) == 0.94
    assert index("C", "median_b_over_bmsy", 2001) < min(means)


def test_table_8_risk_of_method_b_as_recomputed():
    assert one_more_seed([index("C", "risk", 2001, "b", seed) for seed in SEEDS], 0.005) == 0.30


@pytest.mark.parametrize("method", TABLE_8)
def test_table_8_depletion_as_printed(method):
    for year, printed in TABLE_8[method].items():
        for name in ("mean_depletion", "depletion_5pct"):
            assert index("C", name, year, method) == pytest.approx(printed[name], abs=0.02), (year, name)


def test_the_validation_page_is_current():
    written = validation.PAGE.read_text(encoding="utf-8")
    assert written.partition(validation.jabba.HEADING)[0] == validation.papers(), (
        "Run `python -m benchmarks.validation`."
    )
