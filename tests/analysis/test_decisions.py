"""The TAC finder, the matrix, harvest rules, allocations, the weighted set and the errors of probabilities."""

import numpy as np
import pytest

import assessment
from assessment.analysis.advice import find_tac
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.simulation import simulate
from assessment.errors import InputError
from assessment.figures.advice import finding, matrix_finding
from assessment.service.edits import scenario_edits, trajectory_edits
from assessment.service.storage import analyses
from assessment.words import chance

SMALL = {"risk.bootstraps": 100}


def albacore(changes=None):
    return assessment.load("albacore", SMALL | (changes or {}))


def runs_of(rule, changes=None):
    stock = albacore({"rules.R": rule, "risk.horizon": 12} | (changes or {}))
    found = assessment.uncertainty(stock, bootstraps=20)
    return simulate(found.fit, found.draws, [scenarios_of(stock)["R"]], stock.risk)[0]


@pytest.mark.parametrize(
    ("name", "model"), [("albacore", "aspm"), ("albacore", "fox"), ("bigeye-simulated", "catch-at-age")]
)
def test_the_found_tac_meets_the_target_and_a_slightly_higher_one_misses(name, model):
    stock = assessment.load(name, SMALL | {"model.type": model})
    found = assessment.advise(stock, 0.6, stock.data.catch.rows[-1] + 8)
    again = assessment.risk(stock, {"found": [found.tac] * 8, "higher": [1.002 * found.tac] * 8}).table[
        "p_green"
    ]
    assert again["found"].iloc[-1] == found.finding.probability >= 0.6 > again["higher"].iloc[-1]


def test_fixed_years_and_the_cap_on_change_hold_and_carry_into_a_trajectory():
    stock = albacore(
        {"advice": {"fixed": [28, 28], "most_change": 0.2, "goal": "limit", "probability": 0.7, "year": 2004}}
    )
    found = assessment.advise(stock).finding
    assert found.path[:3] == [28, 28, 22.4] and found.path[-1] == found.tac
    made = scenario_edits.from_finding(analyses.Analysis(stock), found)
    assert (
        assessment.risk(made.stock).table.loc[(trajectory_edits.selected(made), 2004), "p_above_limit"]
        == found.probability
    )


def test_a_target_out_of_reach_gives_the_earliest_year():
    found = assessment.advise(albacore(), 0.8, 1992)
    closed = assessment.risk(albacore(), {"none": [0] * 10}).table.loc["none", "p_green"]
    assert found.tac is None and found.finding.earliest_year == closed.index[closed >= 0.8][0]


def test_a_target_that_no_catch_breaks_is_not_given_as_a_limit():
    assert assessment.advise(albacore({"advice.most_change": 0.01}), 0.001, 1993).finding.unlimited


def test_the_matrix_is_the_trajectories_of_its_rows_and_more_catch_never_helps():
    found = assessment.advise(albacore({"advice": {"lowest": 10, "highest": 25, "step": 5, "fixed": 28}}))
    green, rows = found.table(), assessment.risk(albacore(), {"20": [28, *[20] * 9]}).table.loc["20"]
    assert green.index.tolist() == [10, 15, 20, 25]
    for index in ("p_green", "p_above_bmsy", "p_no_overfishing"):
        assert found.table(index).loc[20].tolist() == rows[index].tolist()
        assert (found.table(index).diff().iloc[1:] <= 0).all(axis=None) and (found.table(index) >= green).all(
            axis=None
        )


def test_the_default_matrix_of_a_lightly_fished_stock_reaches_past_its_msy():
    found = assessment.advise(assessment.load("bigeye-simulated", {"risk.method": "b"}))
    assert max(found.matrix.tacs) > assessment.fit("bigeye-simulated")["msy"] > 1.5 * 126_000


@pytest.mark.parametrize(("name", "above"), [("albacore", False), ("bigeye-simulated", True)])
def test_a_tac_that_meets_the_target_by_running_the_stock_down_says_so(name, above):
    found = assessment.advise(assessment.load(name, {"risk.method": "a"}))
    assert (found.tac > assessment.fit(name)["msy"]) == above
    assert ("above the MSY" in finding(found.stock, found.finding)[1]) == above


@pytest.mark.parametrize(
    ("lowest", "highest", "opening"),
    [(0, 5, "All of these TACs"), (5, 30, "Of these TACs, those up to 15 kt"), (25, 30, "None of these")],
)
def test_the_matrix_says_which_of_its_tacs_meet_the_target(lowest, highest, opening):
    stock = albacore({"advice": {"lowest": lowest, "highest": highest, "step": 5}, "risk.method": "a"})
    found = assessment.advise(stock)
    assert 15 < found.tac < 20
    assert matrix_finding(stock, found.matrix)[0].startswith(opening)


def test_the_stated_error_is_the_scatter_between_seeds():
    found = [assessment.risk(albacore(), {"C": [17] * 6}, seed=seed).projections["C"] for seed in range(25)]
    values, errors = np.transpose([(one.indices["p_green"][-1], one.errors["p_green"][-1]) for one in found])
    assert errors.mean() == pytest.approx(values.std(ddof=1), rel=0.3)
    assert errors.mean() > 2 * np.sqrt(0.25 / 1000)  # what independent runs would give


def test_probabilities_are_rounded_to_their_error():
    assert [chance(0.637, error) for error in (None, 0.004, 0.02, 0.04)] == ["64%"] * 4
    assert (chance(0.005, 0.001), chance(0.995)) == ("<1%", ">99%")
    assert (chance(0, 0.0), chance(1, 0.0), chance(0)) == ("<1%", ">99%", "0%")


@pytest.mark.parametrize(
    ("name", "model"), [("albacore", "aspm"), ("albacore", "schaefer"), ("bigeye-simulated", "catch-at-age")]
)
def test_fishing_at_f_msy_leads_to_msy_and_last_years_rate_to_the_status_quo(name, model):
    rules = {"MSY": {}, "Last": {"of": "years"}}
    result = assessment.risk(
        assessment.load(name, {"model.type": model, "rules": rules, "risk.horizon": 100}), method="a"
    )
    msy, now = result.projections["MSY"], result.fit.quantities
    assert (msy.tac[-1], msy.indices["mean_b_over_bmsy"][-1]) == pytest.approx((now["msy"], 1), rel=2e-3)
    assert msy.indices["p_no_overfishing"].all()
    assert result.projections["Last"].tac[0] == pytest.approx(now["tac_status_quo"], rel=5e-3)


def test_a_hockey_stick_eases_off_below_its_trigger():
    runs = runs_of({"f": 0.8, "trigger": 1.0, "limit": 0.6})
    status = np.vstack([runs.reference["biomass"], runs.biomass[:-1]]) / runs.reference["b_msy"]
    assert runs.f / runs.reference["f_msy"] == pytest.approx(
        0.8 * np.clip((status - 0.6) / 0.4, 0, 1), abs=1e-6
    )


def test_interval_caps_ceiling_and_overshoot():
    rule = {
        "interval": 3,
        "most_increase": 0.1,
        "most_decrease": 0.2,
        "ceiling": 22,
        "error": 0.5,
        "fixed": [25],
    }
    runs = runs_of(rule, {"risk.overshoot": 0.1})
    assert (runs.tac[0] == 25).all() and (runs.tac[1:4] == runs.tac[1]).all() and runs.tac[1:].max() == 22
    changes = runs.tac[1:] / runs.tac[:-1]
    assert (changes.min(), changes.max()) == pytest.approx((0.8, 1.1))
    assert runs.catch[0] == pytest.approx(27.5)


def test_error_and_lag_change_what_the_rule_sees():
    exact, noisy, late = (runs_of(rule) for rule in ({}, {"error": 0.3}, {"lag": 2}))
    assert np.log(noisy.tac[0] / exact.tac[0]).std() == pytest.approx(0.3, rel=0.15)
    biomass = np.repeat(assessment.uncertainty(albacore(), bootstraps=20).draws.series["biomass"], 10, axis=0)
    assert late.tac[0] / exact.tac[0] == pytest.approx(biomass[:, -3] / biomass[:, -1])


def test_catch_variability_and_years_to_rebuild():
    result = assessment.risk(albacore(), {"steps": [20, 10, 10, 10], "high": [28] * 4}, method="a")
    steps = result.projections["steps"]
    assert steps.indices["catch_variability"][-1] == pytest.approx((5.8 + 10) / (25.8 + 20 + 10 + 10))
    assert steps.years_to_rebuild == 1 + np.argmax(steps.indices["mean_b_over_bmsy"] > 1)
    assert result.as_dict()["years_to_rebuild"]["high"] is None


def test_an_allocation_to_one_fleet_is_that_fleet_fishing_alone():
    catch = albacore().data.catch.columns["all_fleets"]
    small = {"form": "normal", "mean": 2, "sd": 1}
    changes = {
        "data.catch.columns.small": [0] * len(catch),
        "fleets.small.selectivity": small,
        "indices.taiwan_glm.fleet": "all_fleets",
    }
    shares = {"A": {"all_fleets": 1}, "B": {"all_fleets": 1, "small": 1}}
    two = assessment.load(
        albacore(), changes | {"trajectories": dict.fromkeys("AB", [15] * 10), "allocations": shares}
    )
    found, alone = assessment.risk(two).table, assessment.risk(albacore(), {"A": [15] * 10}).table
    assert found.loc["A"].to_numpy() == pytest.approx(alone.loc["A"].to_numpy(), rel=1e-3, abs=2e-3)
    assert found.loc[("B", 2001), "mean_depletion"] < found.loc[("A", 2001), "mean_depletion"]


def test_every_sharing_of_the_catch_is_measured_against_the_assessments_b_msy():
    fit, found = assessment.fit("bigeye-simulated"), assessment.risk("bigeye-simulated", method="a").table
    levels = found["mean_depletion"] / found["mean_b_over_bmsy"]
    assert levels.to_numpy() == pytest.approx(fit["b_msy"] / fit["k"])


def test_random_recruitment_through_the_history_widens_the_first_year():
    def spread(history):
        found = assessment.risk(
            assessment.load("bigeye-simulated", {"risk.random_history": history}), {"A": [1e5]}, method="b"
        )
        return np.ptp(found.projections["A"].fans["depletion"][:, 0])

    assert spread(False) < 1e-9 and spread(True) > 0.1


def test_the_weighted_set_is_the_weighted_mean_and_the_finder_can_use_it():
    stock = albacore({"robustness": {"Base case": 3, "Ricker": 1}, "advice.weighted": True})
    result = assessment.robustness(stock)
    table, ricker = result.table(), assessment.risk(albacore({"model.recruitment": "ricker"})).table["risk"]
    assert table["Ricker"].tolist() == ricker.xs(2001, level="year").tolist()
    assert table["weighted"].tolist() == pytest.approx(0.75 * table["Base case"] + 0.25 * table["Ricker"])
    assert result.found.worst("risk", "C") == "Ricker"
    found = assessment.advise(stock)
    alone = [find_tac(stock, [member._replace(weight=1)]).tac for member in found.members]
    assert alone[1] < found.tac < alone[0]
    with pytest.raises(InputError, match="Did you mean 'Ricker'"):
        assessment.robustness(stock, {"Riker": 1})


def test_allocations_follow_their_trajectory_through_edits():
    base = analyses.bundled()["bigeye-simulated"]
    made = scenario_edits.from_past_catch(base, 2002, "-10, 0")
    assert made.stock.allocations["As 2002 changed"] == {"longline": 94_500, "purse_seine": 29_000}
    assert trajectory_edits.copy(made).stock.allocations["As 2002 changed copy"]["longline"] == 94_500
    assert trajectory_edits.remove(made).stock.allocations == base.stock.allocations
