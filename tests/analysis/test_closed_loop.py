import json

import numpy as np
import pandas as pd
import pytest

import assessment
from assessment.analysis.closed_loop.performance import Weighted, statistics
from assessment.analysis.closed_loop.presets import ICCAT_STYLE, presets
from assessment.analysis.simulation import Runs
from assessment.analysis.study import DRAWS, EVALUATION, FIT, Study, evaluating
from assessment.analysis.study.evaluating import Trial
from assessment.models import build_model
from assessment.models.interface import Fishing, Noise, random_stream
from tests.reference import closed_loop as plain
from tests.reference.public import public

CAPS = {"most_increase": 0.25, "most_decrease": 0.2}
STICK = {"f": 0.8, "trigger": 1.0, "limit": 0.4, "lowest_f": 0.1, "interval": 3}
RULES = {
    "refit": {"sees": "assessment", **STICK, **CAPS, "caps_below_trigger": False},
    "late refit": {"sees": "assessment", **STICK, "lag": 2},
    "ratio": {"kind": "index-ratio", "years": [1989, 1991], "gain": 0.5, "interval": 2, "lag": 1},
    "slope": {"kind": "index-slope", "gain": 4.0, "window": 4, "interval": 1},
    "target": {"kind": "index-target", "target": 35.0, "interval": 1, **CAPS},
}
QUICK = {"trajectories": {"Low": [15]}, "risk.bootstraps": 20}


def study_of(rules, **changes):
    named = {key.replace("__", "."): value for key, value in changes.items()}
    return Study(
        assessment.load("albacore", QUICK | {"model.type": "schaefer", "rules": rules} | named), checks=False
    )


def runs_of(study, name):
    ((_, _, runs),) = EVALUATION.simulations(study, Trial(name))
    return runs


def test_the_statistics_of_the_skipjacks_own_trajectories():
    table = pd.read_csv(public("iccat_skipjack_mse/trajectories_om5.csv")).query("year >= 2026")
    stored = (
        pd.read_csv(public("iccat_skipjack_mse/reference_statistics.csv"))
        .query("om == 5")
        .set_index("procedure")
    )
    shares = []
    for procedure, rows in table.groupby("procedure"):
        b, f, tac, catch = (
            rows.pivot(index="year", columns="sim", values=column).to_numpy()
            for column in ("ssb_over_ssbmsy", "f_over_fmsy", "tac", "removals")
        )
        ones = dict.fromkeys(("k", "b_msy", "f_msy", "biomass"), np.ones(100))
        runs = Runs(b, f, catch, tac, ones, 0.0, 1, 1.0, range(0, 30, 3))
        values = statistics([Weighted("", 1.0, runs)], 1, 30, 0.4).values
        shares.append(round(values["pgk"], 3))
        assert values["p_no_overfishing"] == pytest.approx(stored.pnof[procedure], abs=1e-5)
        assert values["p_limit"] == pytest.approx((rows.groupby("sim").ssb_over_ssbmsy.min() < 0.4).mean())
        assert values["tac_change"] == pytest.approx(np.abs(tac[3::3] / tac[:-3:3] - 1).mean())
        assert values["first_tac"] == np.median(tac[0]) and values["median_tac"] == np.median(tac)
    assert shares == [0.687, 0.679, 0.682, 0.664]


@pytest.mark.parametrize("name", RULES)
def test_a_plain_loop_gives_the_same_tacs_and_biomass(name):
    conditions = {"years": 12, "creep": 0.01, "hyperstability": 0.8, "unreported": True, "index_sd": 0.1}
    study = study_of({name: RULES[name]}, evaluation=conditions, risk__bootstraps=3, risk__overshoot=0.05)
    runs, draws = runs_of(study, name), study.get(DRAWS)
    observations = study.model.observations
    errors = np.nan_to_num(study.get(FIT).residuals[:, 0])
    rho = errors[1:] @ errors[:-1] / (errors @ errors)
    rng = random_stream(1, "index", 0)
    normals = np.array([rng.standard_normal(3) for _ in range(12)])
    compared = 0
    for run in range(3):
        r, k = draws.quantities["r"][run], draws.quantities["k"][run]
        history = observations.total_catch, observations.index[:, 0]
        supplied = np.cumprod(np.isclose(runs.catch[:, run], 1.05 * runs.tac[:, run])).sum()
        tacs, biomass = plain.simulation(
            RULES[name],
            r,
            k,
            *history,
            0.1,
            rho,
            normals[:supplied, run],
            creep=0.01,
            power=0.8,
            overshoot=0.05,
        )
        assert runs.tac[:supplied, run] == pytest.approx(tacs, rel=1e-3)
        assert runs.biomass[:supplied, run] == pytest.approx(biomass, rel=1e-3)
        compared += supplied
    assert compared >= 20


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_with_exact_indices_and_the_right_model_a_refit_is_as_good_as_the_truth(model):
    rules = {"truth": STICK, "refit": {**STICK, "sees": "assessment", "assessment": model}}
    exact = {"index_sd": 1e-4, "index_autocorrelation": 0.0}
    study = study_of(rules, model__type=model, evaluation=exact, risk__method="a")
    assert runs_of(study, "refit").tac == pytest.approx(runs_of(study, "truth").tac, rel=2e-3)

    performances = (
        study_of(rules, model__type=model, evaluation=exact, risk__bootstraps=60).get(EVALUATION).performances
    )
    truth, refit = (performances[name].periods[-1].values for name in rules)
    assert refit["pgk"] == pytest.approx(truth["pgk"], abs=0.05)
    assert refit["median_tac"] == pytest.approx(truth["median_tac"], rel=0.03)


@pytest.mark.parametrize("name", RULES)
def test_no_rule_can_read_the_true_state(name):
    """An index that ignores the stock, and unreported catches, leave a rule no honest way to tell two stocks apart."""
    blind = {"hyperstability": 0.0, "unreported": True, "years": 12}
    usual, poor = (
        runs_of(study_of(RULES, model__type="aspm", risk__bootstraps=2, evaluation=blind | shift), name)
        for shift in ({}, {"recruitment_shift": {"factor": 0.3}})
    )
    assert np.median(poor.biomass[-1] / usual.biomass[-1]) < 0.7
    assert np.array_equal(poor.tac, usual.tac)


def test_a_rule_that_sees_the_truth_does_tell_them_apart():
    usual, poor = (
        runs_of(study_of({"truth": STICK}, evaluation={"hyperstability": 0.0} | shift), "truth")
        for shift in ({}, {"recruitment_shift": {"factor": 0.3, "years": [4, 9]}})
    )
    assert np.array_equal(poor.biomass[:3], usual.biomass[:3])
    assert (poor.tac[9] < usual.tac[9]).all()


@pytest.mark.parametrize(
    ("stock", "changes"),
    [
        ("albacore", {"model.indices": ["taiwan_glm", "japan"], "indices.japan.timing": 0.9}),
        ("albacore", {"model.type": "fox", "model.index_timing": "start"}),
        ("bigeye-simulated", {}),
    ],
)
def test_a_projected_index_is_what_the_model_would_have_fitted(stock, changes):
    fit = assessment.fit(assessment.load(stock, changes)).fit
    shorter = build_model(assessment.load(fit.stock, {"model.last_year": int(fit.years[-2])}))
    draws = shorter.states(fit.point.parameters)
    catch = fit.model.observations.catch[-1]
    future = shorter.future(draws, Noise(), Fishing(shares=catch / catch.sum()))
    state = future.start()
    opening = state.copy()
    outcome = future.advance(state, catch.sum(keepdims=True), future.chance(np.random.default_rng(0)))
    seen = shorter.survey(draws, future).observe(opening, outcome)[0]
    assert seen * list(fit.catchability.values()) == pytest.approx(fit.predicted[-1], rel=1e-6)


def test_a_trajectory_meets_the_chance_events_of_the_risk_table():
    stock = assessment.load("albacore", QUICK | {"rules": {"ratio": RULES["ratio"]}, "risk.horizon": 30})
    projections = assessment.risk(stock, checks=False).projections
    for name, values in assessment.evaluate(stock, checks=False).rules.items():
        assert values["pgk"] == pytest.approx(projections[name].indices["p_green"].mean())
        assert values["mean_catch"] == pytest.approx(projections[name].indices["mean_catch"][-1])


@pytest.mark.parametrize(("name", "key", "target"), [("refit", "f", 0.5), ("ratio", "gain", 0.6)])
def test_a_tuned_rule_fed_back_just_meets_its_target(name, key, target, germon, tmp_path):
    stock = study_of({name: RULES[name]}, risk__bootstraps=60).stock
    assessment.save(stock, tmp_path / "stock")
    code, out, _ = germon(
        f"evaluate {tmp_path / 'stock'} --tune {name} --probability {target} --json --skip-checks"
    )
    printed = json.loads(out)
    assert code == 0 and printed["tuned"]["key"] == key
    fed_back, higher = (
        assessment.evaluate(
            stock, {name: RULES[name] | {key: factor * printed["tuned"]["value"]}}, checks=False
        ).rules[name]
        for factor in (1.0, 1.03)
    )
    assert higher["pgk"] < target <= fed_back["pgk"] == printed["rules"][name]["pgk"] < target + 0.01
    assert [period["years"] for period in printed["periods"]] == [[1992, 2001], [2002, 2011], [2012, 2021]]
    assert np.mean([period["rules"][name]["pgk"] for period in printed["periods"]]) == pytest.approx(
        fed_back["pgk"]
    )


def test_a_target_out_of_reach_is_said_and_changes_nothing():
    result = assessment.evaluate(
        study_of({"ratio": RULES["ratio"]}).stock, tune="ratio", probability=1.0, checks=False
    )
    assert result.tuned.value is None and result.stock.rules["ratio"].gain == 0.5
    assert "no gain gives 100%" in result.warnings[-1]


def test_failed_refits_and_collapses_are_counted_and_kept(tmp_path):
    reckless = {"sees": "assessment", "f": 6.0, "interval": 2, "most_decrease": 0.01}
    result = assessment.evaluate(study_of({"=x": reckless}).stock, checks=False)
    values = result.rules["=x"]
    assert values["p_collapse"] == values["p_limit"] == 1 and values["failed_fits"] > 0.2
    assert any("of the refits failed" in warning for warning in result.warnings)

    result.write_csv(tmp_path / "runs.csv")
    table = pd.read_csv(tmp_path / "runs.csv")
    assert table.groupby("rule").size().to_dict() == {"'=x": 20 * 30, "Low": 20 * 30}
    rows = table[table.rule == "'=x"]
    assert rows.failed_fit.mean() == pytest.approx(values["failed_fits"])
    after_a_failure = (rows.failed_fit == 1) & (rows.year > 1992)
    assert (rows.tac == rows.tac.shift())[after_a_failure].all()


@pytest.mark.parametrize(("stock", "is_misjudged"), [("cod-simulated", True), ("albacore", False)])
def test_a_rule_whose_model_misjudges_the_stock_is_named(stock, is_misjudged):
    """The cod's survey counts mostly young fish, so a production model misses the fall of the spawners."""
    small = {"rules": {"Refit": RULES["refit"]}, "risk.bootstraps": 20, "evaluation.years": 3}
    warnings = assessment.evaluate(assessment.load(stock, small), checks=False).warnings
    by_fox = assessment.fit(assessment.load(stock, {"model.type": "fox"})).quantities["b_over_bmsy"]
    assert (
        any(f"misjudges this stock. It first puts B/B_MSY at about {by_fox:.2f}" in line for line in warnings)
        == is_misjudged
    )
    assert any("misjudges" in line for line in warnings) == is_misjudged


def test_the_weighted_set_plays_the_true_stock_and_the_rule_keeps_the_real_data():
    cases = {"Shorter": {"model.last_year": 1988}, "Other index": {"model.indices": ["taiwan_honma"]}}
    stock = study_of({"refit": RULES["refit"]}, sensitivity=cases, evaluation={"years": 9}).stock
    weights = {"Base case": 2, "Shorter": 1, "Other index": 1}
    alone = {
        case: assessment.evaluate(stock, weights={case: 1}, checks=False).rules["refit"] for case in weights
    }
    together = assessment.evaluate(stock, weights=weights, checks=False).rules["refit"]
    assert len({round(values["mean_catch"], 6) for values in alone.values()}) == 3
    assert [values["first_tac"] for values in alone.values()] == pytest.approx([together["first_tac"]] * 3)
    for key in ("pgk", "p_limit", "tac_change", "mean_catch"):
        assert together[key] == pytest.approx(sum(weights[case] * alone[case][key] for case in weights) / 4)


def test_changing_one_rule_runs_only_that_rule_and_the_worst_stress_is_named(monkeypatch):
    study = study_of(
        {name: RULES[name] for name in ("ratio", "target")},
        evaluation={"stress": ["creep", "poor-recruitment"]},
    )
    evaluated = study.get(EVALUATION)
    shares = {
        stress: by_rule["ratio"].overall.values["pgk"] for stress, by_rule in evaluated.stress_tests.items()
    }
    assert max(shares.values()) < evaluated.performances["ratio"].overall.values["pgk"]
    assert shares[evaluated.worst_stress("ratio")] == min(shares.values())

    run, gains = evaluating.run_loop, []
    monkeypatch.setattr(
        evaluating, "run_loop", lambda *given: gains.append(given[2].rule.gain) or run(*given)
    )
    study.of(assessment.load(study.stock, {"rules.ratio.gain": 0.4, "evaluation.objectives.pgk": 0.7})).get(
        EVALUATION
    )
    assert gains == [0.4] * 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            "rules.R.kind=index-ratio --set rules.R.index=taiwan",
            "rules.R.index: No index in use is called 'taiwan'. Did you",
        ),
        ("rules.R.kind=index-ratio --set rules.R.years=1957", "has no value in the reference years"),
        ("rules.R.kind=index-slope --set rules.R.window=1", "at least 2 years"),
        ("rules.R.sees=assessment --bootstraps 2000", "limit of 500,000 refits"),
        ("evaluation.years=100 --bootstraps 10000", "limit of 3,000,000 for simulations"),
        ("evaluation.periods=[[1,40]]", "end within 'years'"),
        ("evaluation.years=5 --tune nothing", "There is no such rule to tune"),
    ],
)
def test_what_cannot_be_run_is_refused_before_any_work(germon, monkeypatch, changes, message):
    monkeypatch.setattr(type(FIT), "compute", None)
    code, _, errors = germon(f"evaluate albacore --set {changes}")
    assert code == 2 and message in errors


@pytest.mark.parametrize("model", ["aspm", "state-space", "pella-tomlinson"])
def test_every_preset_runs_on_each_model_and_the_iccat_style_has_its_values(model):
    stock = assessment.load("albacore", QUICK | {"model.type": model, "evaluation.years": 9})
    offered = presets(stock)
    assert offered[ICCAT_STYLE] == RULES["refit"]
    table = assessment.evaluate(stock, offered, checks=False).table
    assert list(table.index) == [*offered, "Low"] and np.isfinite(table.to_numpy()).all()
    assert table.failed_fits.max() < 0.05
