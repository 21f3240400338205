"""The catch-at-age model's recruitment deviations, and the biology and data that go with them."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, minimize_scalar

import assessment
from assessment.analysis.cases import case_stock, cases_of
from assessment.analysis.diagnostics.assumptions import profile_assumptions
from assessment.analysis.risk import project
from assessment.models import build_model
from assessment.models.catch_at_age import checks
from assessment.models.catch_at_age.posterior import log_posterior, new_target, position_of, with_anchors
from assessment.models.interface import Fishing, Noise
from assessment.stock import build_stock
from benchmarks import simulated_cod
from tests.reference import catch_at_age, cohorts
from tests.reference import year_classes as plain
from tests.reference.public import public
from tests.reference.year_classes import Population, simulated

DEVIATIONS = "model.recruitment_deviations"
POPULATIONS = {
    "usual": Population(),
    "no lag": Population(lag=0, spawning_time=0.0),
    "no lag, late spawning": Population(lag=0, spawning_time=0.7, survey_time=0.8),
    "long lag, fished": Population(lag=3, depletion=0.6, survey_time=0.3),
    "eggs": Population(b0=2e10, output=1e5 * plain.MATURITY * plain.WEIGHT**1.3, depletion=0.7),
}


@cache
def exact(name):
    values, truth = simulated(population=POPULATIONS[name])
    return assessment.fit(build_stock(values)), truth


@cache
def cod():
    return assessment.uncertainty(simulated_cod.NAME), simulated(np.random.default_rng(simulated_cod.SEED))[1]


def test_the_bundled_stock_is_what_its_script_writes():
    assert assessment.load(simulated_cod.NAME) == simulated_cod.stock()


@pytest.mark.parametrize("name", POPULATIONS)
def test_noise_free_data_return_the_plain_models_history_and_msy(name):
    (fit, truth), population = exact(name), POPULATIONS[name]
    assert fit.converged and fit["k"] == pytest.approx(population.b0, rel=1e-4)
    assert fit.series["spawning_biomass"].tolist() == pytest.approx(truth["spawning"], rel=1e-4)
    assert fit.numbers_at_age.to_numpy() == pytest.approx(1000 * truth["numbers"], rel=1e-3)
    assert fit.as_dict()["q"]["survey"] == pytest.approx(1e-6, rel=1e-3)
    peak = minimize_scalar(lambda rate: -population.equilibrium(rate)[2], bounds=(0.05, 0.45))
    _, b_msy, msy = population.equilibrium(peak.x)
    assert (fit["msy"], fit["b_msy"]) == pytest.approx((msy, b_msy), rel=1e-3)


def test_a_fished_first_year_can_be_estimated():
    fit = assessment.fit(exact("long lag, fished")[0].stock, {"model.initial_depletion": "estimate"})
    assert (fit["k"], fit.parameters["initial_depletion"]) == pytest.approx((plain.B0, 0.6), rel=1e-3)


@pytest.mark.parametrize("name", ["usual", "no lag, late spawning", "long lag, fished"])
def test_a_projection_and_the_replacement_yield_go_on_from_the_plain_history(name):
    (fit, truth), population = exact(name), POPULATIONS[name]

    def status_after(catches):
        """Next year's spawning biomass at the last year's harvest rate."""
        catches = np.r_[truth["catch"], catches]
        run = population.run(np.ones(len(catches) + 1), catches=np.r_[catches, 0])
        available = run["numbers"][-2] * np.exp(-plain.M / 2) * plain.logistic(**plain.TRAWL)
        harvest = catches[-1] / (available @ plain.WEIGHT) * plain.logistic(**plain.TRAWL)
        return population.spawners(run["numbers"][-1], harvest) / population.b0

    assert fit["depletion"] == pytest.approx(status_after([]), rel=1e-3)
    projected = assessment.risk(fit.stock, {"A": [9000.0] * 6}, method="a", checks=False).projections["A"]
    assert projected.indices["mean_depletion"][-1] == pytest.approx(status_after([9000.0] * 6), rel=1e-3)
    level = brentq(lambda catch: status_after([catch]) - status_after([]), 0, 3e4)
    assert fit["replacement_yield"] == pytest.approx(level, rel=2e-3)


@pytest.mark.parametrize("name", POPULATIONS)
def test_known_deviations_give_the_plain_models_history(name):
    population, rng = POPULATIONS[name], np.random.default_rng(3)
    values, _ = simulated(population=population)
    span = {"sd": 0.3, "first_year": 1985, "last_year": 2019}
    model = build_model(assessment.load(build_stock(values), {DEVIATIONS: span}))
    deviations = rng.normal(0.1, 0.1, 35)
    curves = [*plain.TRAWL.values(), *plain.SURVEY.values()]
    history = model.states(np.r_[np.log([population.b0, *curves]), deviations][None])
    strengths = np.r_[np.exp(deviations - 0.3**2 / 2), np.ones(5)]
    truth = population.run(strengths, catches=values["data"]["catch"]["columns"]["trawl"])
    assert history.series["spawning_biomass"][0] == pytest.approx(truth["spawning"], rel=1e-8)
    assert history.series["recruits"][0] == pytest.approx(1000 * truth["numbers"][:, 0], rel=1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_the_gradient_is_the_slope_of_the_log_posterior(seed):
    """Over random settings, with every form of curve, and also where the stock cannot supply the catch."""
    rng = np.random.default_rng(seed)
    if seed % 3:
        stock = build_stock(simulated(rng)[0])
        changes = (
            {"fleets.trawl.selectivity": {"form": "normal", "mean": 6, "sd": 3, "estimate": True}}
            if seed % 2
            else {}
        )
        changes |= {"indices.survey.timing": rng.random()}
    else:
        stock, changes = build_stock(catch_at_age.simulated(rng)), {"indices.index_a.timing": 0.9}
    changes |= {
        DEVIATIONS: {
            "sd": [0.5, "estimate"][rng.integers(2)],
            "first_year": stock.data.catch.rows[rng.integers(2)],
        },
        "model.recruitment_lag": int(rng.integers(4)),
        "model.initial_depletion": [1, 0.5, "estimate"][rng.integers(3)],
        "biology.spawning_time": [0, 0.4][rng.integers(2)],
        "biology.plus_group": bool(rng.integers(2)),
    }
    model = build_model(assessment.load(stock, changes))
    weighted = model.weighted
    target = new_target(model.setup.life, model.setup.curves, weighted.design, weighted.lower, weighted.upper)
    target = target._replace(scaling=rng.random(len(target.scaling)))
    start = weighted.starts()[-1]
    if seed % 4 == 0:
        start[0] = np.log(4 * model.observations.total_catch.max())
    target = with_anchors(target, start, rng.random(len(target.scaling)))
    position = position_of(target, start) + 0.05 * rng.standard_normal(len(start))
    gradient, scratch = np.empty((2, len(start)))
    log_posterior(target, position, gradient)
    assert seed % 4 or target.work.supplied.min() < 1
    slopes = [
        (log_posterior(target, position + nudge, scratch) - log_posterior(target, position - nudge, scratch))
        / 2e-6
        for nudge in 1e-6 * np.eye(len(start))
    ]
    assert gradient == pytest.approx(slopes, rel=1e-4, abs=1e-7 * np.abs(gradient).max() + 1e-4)


def test_the_simulated_year_classes_are_found():
    result, truth = cod()
    assert result.fit.solution.converged and not any(flag.severe for flag in result.flags)
    assert result.intervals["k"].lower < plain.B0 < result.intervals["k"].upper
    deviations = result.series("recruitment_deviation")[1:]
    assert np.corrcoef(deviations["median"], truth["deviations"][1:])[0, 1] > 0.9
    recruits = result.series("recruits")
    inside = (recruits["lower"] < 1000 * truth["numbers"][:, 0]) & (
        1000 * truth["numbers"][:, 0] < recruits["upper"]
    )
    assert inside.mean() > 0.75
    assert result.fit.quantities["b_over_bmsy"] == pytest.approx(
        np.median(result.draws.pooled["b_over_bmsy"])
    )


@pytest.mark.parametrize("sd", [0.25, 0.9])
def test_an_estimated_sd_comes_back(sd):
    values, truth = simulated(np.random.default_rng(4), sd=sd)
    fit = assessment.fit(build_stock(values), {f"{DEVIATIONS}.sd": "estimate"})
    assert fit["recruitment_sd"] == pytest.approx(truth["deviations"][1:].std(), rel=0.2)


@pytest.mark.parametrize("sd", [0.4, "estimate"])
def test_with_no_information_the_deviations_are_their_prior_and_a_check_says_so(sd):
    values, _ = simulated(np.random.default_rng(1), years=np.arange(2010, 2025))
    changes = {
        "data.ages": {},
        "fleets": {
            gear: {"selectivity": {"form": "logistic", **plain.TRAWL}} for gear in ("trawl", "survey")
        },
        "indices.survey.cv": 1e20,
        "model.process_error": 3,
        "model.b0_bounds": [1e9, 1e10],
        f"{DEVIATIONS}.sd": sd,
    }
    result = assessment.uncertainty(assessment.load(build_stock(values), changes), bootstraps=4000)
    sds = result.draws.quantities["recruitment_sd"]
    scores = result.draws.series["recruitment_deviation"][:, 1:] / sds[:, None]
    assert (scores.mean(), scores.std()) == pytest.approx((0, 1), abs=0.03)
    if sd == "estimate":
        assert (np.median(sds), np.log(sds).std()) == pytest.approx((0.6, 0.6), rel=0.08)
    (check,) = result.fit.family.checks(result.fit)
    assert check.outcome == "warn" and "all prior" in check.reason


def test_projections_vary_by_the_fits_sd_and_start_from_each_draws_own_cohorts():
    result, _ = cod()
    stock = assessment.load(result.stock, {"risk.recruitment_sd": 0.0})
    future = result.fit.model.future
    draws = result.draws
    simulation = future(draws, Noise(process=True), Fishing())
    (strengths,) = simulation.chance(np.random.default_rng(1))
    assert np.log(strengths).std() == pytest.approx(plain.SD, rel=0.1)
    assert simulation.start()[:, : len(plain.AGES)] == pytest.approx(draws.state["numbers"])
    assert np.log(draws.state["numbers"][:, 0]).std() == pytest.approx(plain.SD, rel=0.15)
    fans = [
        project(result.fit, draws, {"A": [9000.0] * 8}, case.risk)["A"].fans["depletion"]
        for case in (result.stock, stock)
    ]
    assert np.array_equal(*fans)


def test_the_cohort_score_is_standard_normal_without_cohorts_and_large_with_them():
    def score(seed, sd):
        values, _ = simulated(np.random.default_rng(seed), sd=sd)
        stock = assessment.load(
            build_stock(values), {DEVIATIONS: None, "fleets.trawl.selectivity.estimate": False}
        )
        fit = build_model(stock).fit(
            quick=True
        )  # the trawl's curve is wrong, which must not pass for cohorts
        return checks.cohort_score(fit.model.age_fits(fit))

    without = [score(seed, 0) for seed in range(30)]
    assert abs(np.mean(without)) < 0.6 and 0.6 < np.std(without) < 1.4 and max(without) < checks.CLEAR
    assert min(score(seed, 0.4) for seed in range(5)) > checks.CLEAR


def test_a_fit_that_misses_cohorts_fails_its_check_and_is_offered_deviations():
    fit = assessment.fit(simulated_cod.NAME, {DEVIATIONS: None}).fit
    (check,) = (check for check in fit.family.checks(fit) if check.key == "cohorts")
    assert check.outcome == "fail"
    assert assessment.load(fit.stock, check.remedy.changes) == assessment.load(simulated_cod.NAME)


def test_the_profiles_of_noise_free_data_are_lowest_at_the_truth():
    fit = exact("usual")[0]
    for name, profile in profile_assumptions(fit.fit).items():
        at = profile.values.index(profile.best)
        assert (
            profile.best
            == profile.assumed
            == pytest.approx(plain.STEEPNESS if name == "steepness" else plain.M.mean())
        )
        assert profile.b_over_bmsy[at] == pytest.approx(fit["b_over_bmsy"], rel=1e-3)
        assert max(profile.total) > 2


def test_sample_sizes_by_year_weigh_their_years():
    stock = exact("usual")[0].stock
    table = {"rows": [1990, 1991], "columns": {"trawl": [7, 0]}}
    trawl, survey = build_model(assessment.load(stock, {"data.sample_size": table})).setup.samples
    assert trawl.sizes.tolist() == [80] * 5 + [7] + [80] * 33
    assert 1991 - 1985 not in trawl.years and survey.sizes.tolist() == [80] * 40


def test_the_default_cases_move_the_last_deviation_and_scale_m_by_age():
    stock = assessment.load(simulated_cod.NAME)
    cases = {name: case_stock(stock, changes) for name, changes in cases_of(stock).items()}
    assert cases["Deviations end 5 years earlier"].model.recruitment_deviations.last_year == 2019
    assert cases["M a third higher"].biology.mortality_at_age() == pytest.approx(plain.M * 4 / 3)
    earlier = assessment.load(stock, {f"{DEVIATIONS}.last_year": 2015})
    longer = case_stock(earlier, cases_of(earlier)["Deviations to the last year"])
    assert longer.model == stock.model


def test_noaas_stock_agrees_with_stock_synthesis():
    result = assessment.uncertainty(public("cohorts/noaa"), bootstraps=4000)
    status = np.quantile(cohorts.opening_status(result.draws), [0.05, 0.5, 0.95])
    assert status == pytest.approx([0.354, 0.454, 0.570], rel=0.04)
    theirs = pd.read_csv(public("cohorts/noaa/reference_timeseries.csv"))["ssb_ss"]
    assert result.fit.series["spawning_biomass"] == pytest.approx(theirs.to_numpy(), rel=0.045)
    assert min(result.chains["ess"].values()) > 400 and max(result.chains["r_hat"].values()) < 1.05


def test_the_tilefish_agrees_with_the_agency():
    """The agency's status is 0.93. Its MSY is of the median curve, and so higher than that of the mean one."""
    result = assessment.uncertainty(public("cohorts/tilefish"))
    lower, upper = np.quantile(cohorts.opening_status(result.draws), [0.05, 0.95])
    assert lower < 0.93 < upper and not any(flag.severe for flag in result.flags)
    assert result.fit.quantities["msy"] == pytest.approx(480, rel=0.03)
    theirs = pd.read_csv(public("sedar66_tilefish/reference_timeseries.csv"), index_col="year")["SSB"]
    tonnes = 0.45359237 * result.series("spawning_biomass")["median"]
    assert tonnes.loc[1995:].to_numpy() == pytest.approx(theirs.loc[1995:2018].to_numpy(), rel=0.15)
