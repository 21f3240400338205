"""A case means what its name says, whatever happens to the base, the data or the model."""

import numpy as np
import pytest

import assessment
from assessment.analysis.case_names import is_misnamed
from assessment.analysis.case_table import CaseRow, CaseTable, Sweep, unfitted_table
from assessment.analysis.cases import BASE, case_stock, cases_of
from assessment.analysis.robustness import given_weights, weighted_set
from assessment.errors import InputError
from assessment.figures import case_charts
from assessment.figures import sensitivity as figures
from assessment.io import read_stock_zip, stock_zip
from assessment.models.papers import _MISMATCHES, mismatch_of
from assessment.service.edits import case_edits, data_edits, editing, origins
from assessment.service.storage.analyses import Analysis
from assessment.stock.changes import parse_change
from tests.reference import published

M = "biology.natural_mortality"
A50 = "fleets.all_fleets.selectivity.a50"
GLM, HONMA, JAPAN = "taiwan_glm", "taiwan_honma", "japan"
ALBACORE = Analysis(assessment.load("albacore"))
DEFAULTS = ALBACORE.changed({"sensitivity": None, "model.indices": None})
FROZEN = DEFAULTS.changed(
    {
        "sensitivity": {  # as release 0.1.0 stored them
            "Without japan": {"model.indices": [GLM, HONMA]},
            "Without japan, Steepness 0.7": {"model.indices": [GLM, HONMA], "model.steepness": 0.7},
            "Last 3 years dropped": {"model.last_year": 1988},
            "M a third lower": {M: [0.2]},
            "Selected a year younger": {A50: [2.5]},
            "Mine": {"model.indices": [GLM, HONMA]},
        }
    }
)


def under(analysis, name):
    return case_stock(analysis.stock, cases_of(analysis.stock)[name])


def two_more_years(analysis):
    catch = analysis.stock.data.catch
    columns = {name: [*values, 25.0, 25.0] for name, values in catch.columns.items()}
    return editing.with_settings(
        analysis, {"data.catch": {"rows": [*catch.rows, 1992, 1993], "columns": columns}}
    )


def in_use(analysis):
    cases, notes = weighted_set(analysis.stock, given_weights(analysis.stock))
    return {name: case.weight for name, case in cases.items()}, " ".join(notes)


@pytest.mark.parametrize("start", [DEFAULTS, FROZEN], ids=["defaults", "stored by 0.1.0"])
def test_cases_follow_the_base_and_the_data(start):
    edited = case_edits.add(start, "model.steepness", "0.8")
    edited = editing.with_settings(edited, {"model.indices": [GLM, JAPAN], M: [0.6, 0.45], A50: 5})
    edited = two_more_years(edited)
    assert under(edited, "Without japan").index_names == (GLM,)
    assert under(edited, "Last 3 years dropped").model.last_year == 1990
    assert under(edited, "M a third lower").biology.natural_mortality == (0.4, 0.3)
    assert under(edited, "Selected a year younger").fleets["all_fleets"].selectivity.a50 == (4,)
    assert not any(row.misnamed for row in unfitted_table(edited.stock).rows.values())
    assert read_stock_zip(stock_zip(edited.stock), "stock.zip") == edited.stock


def test_a_stored_case_is_restated_only_if_its_name_would_become_untrue():
    cases = editing.with_settings(FROZEN, {"model.indices": [GLM, JAPAN]}).stock.sensitivity
    assert cases["Without japan, Steepness 0.7"] == {
        "model.indices": {"without": [JAPAN]},
        "model.steepness": 0.7,
    }
    for name in ("Mine", "Last 3 years dropped", "M a third lower"):
        assert cases[name] == FROZEN.stock.sensitivity[name]


def test_a_file_keeps_its_meaning_but_an_untrue_name_is_pointed_out():
    stock = assessment.load(FROZEN.stock, {"model.indices": [GLM, JAPAN], "model.last_year": 1990})
    result = assessment.sensitivity(stock, bootstraps=0)
    assert set(result.cases["Without japan"].stock.index_names) == {GLM, HONMA}
    assert [name for name, row in result.summary.rows.items() if row.misnamed] == list(stock.sensitivity)[:3]
    assert (
        "name suggests. Also fits 'taiwan_honma'"
        in result.as_dict()["cases"]["Without japan"]["warnings"][-1]
    )


def test_a_new_base_keeps_the_cases_true_and_the_weights_with_their_assumptions():
    weighted = DEFAULTS.changed({"robustness": {BASE: 1, "Without japan": 3}})
    rebased = case_edits.make_base(weighted, "Without japan")
    assert under(rebased, "Without taiwan_honma").index_names == (GLM,)
    assert under(rebased, "Old base, undoing: Without japan").index_names == DEFAULTS.stock.index_names
    assert rebased.stock.robustness == {"Old base, undoing: Without japan": 1, BASE: 3}
    shorter = two_more_years(case_edits.make_base(DEFAULTS, "Last 3 years dropped"))
    assert under(shorter, "Old base, undoing: Last 3 years dropped").model.last_year is None


def test_an_index_that_is_switched_on_again_can_be_left_out_again():
    switched_off = editing.with_settings(DEFAULTS, {"model.indices": [GLM, HONMA]})
    for edited in (case_edits.make_base(DEFAULTS, "Without japan"), case_edits.add(switched_off, M, "0.5")):
        switched_on = editing.with_settings(edited, {"model.indices": None})
        assert under(switched_on, "Without japan").index_names == under(switched_off, "Ricker").index_names


def test_a_case_built_on_another_makes_both_changes():
    both = case_edits.add(DEFAULTS, "model.indices", [GLM], on="Without japan")
    assert both.stock.sensitivity[both.view["case"]] == {"model.indices": {"without": [JAPAN, HONMA]}}
    with pytest.raises(InputError, match="already sets this"):
        case_edits.add(DEFAULTS, M, "0.25", on="M a third lower")


def test_wider_priors_follow_the_priors():
    start = case_edits.add(DEFAULTS.changed({"model.type": "state-space"}), "model.p", "2")
    edited = editing.with_settings(start, {"model.priors.r": {"median": 0.4, "log_sd": 0.3}})
    assert under(edited, "Priors twice as wide").model.priors.r.distribution == (0.4, 0.6)


def test_no_case_goes_without_a_word():
    cases = {
        "Without japan": {"model.indices": {"without": [JAPAN]}},
        "Without taiwan_honma": {"model.indices": {"without": [HONMA]}},
        "Ricker": {"model.recruitment": "ricker"},
    }
    edited = ALBACORE.changed({"sensitivity": cases, "model.type": "fox"})
    result = assessment.sensitivity(
        data_edits.without_column(edited, "data.index", JAPAN).stock, bootstraps=0
    )
    assert "no index 'japan'" in result.failures["Without japan"]
    assert (result.summary.same_as_base, result.summary.ignored) == (["Without taiwan_honma"], ["Ricker"])
    assert result.as_dict()["unchanged"] == ["Without taiwan_honma", "Ricker"]


def test_set_takes_relative_changes_to_the_stock_and_in_a_case():
    lines = ['model.indices={with="japan"}', 'sensitivity.Low={"biology.natural_mortality"={times=0.5}}']
    stock = assessment.load("albacore", dict(map(parse_change, lines)))
    assert set(stock.index_names) == {GLM, JAPAN}
    assert under(Analysis(stock), "Low").biology.natural_mortality == (0.15,)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model.steepness": {"times": 2}}, "no number here"),
        ({M: {"times": "twice"}}, "not a change to a number"),
        ({M: {"times": 2, "plus": 1}}, "not a change to a number"),
        ({"model.indices": {"times": 2}}, "list of names"),
        ({"model.indices": {"with": ["japn"]}}, "Did you mean 'japan'"),
        ({"model.priors": {"plus": 2}}, "times = 2"),
    ],
)
def test_a_bad_relative_change_is_explained(change, message):
    stock = ALBACORE.changed({"sensitivity": {"Bad": change}}).stock
    assert not is_misnamed(stock, "Bad", change) and "Bad" in unfitted_table(stock).rows
    with pytest.raises(InputError, match=message):
        case_stock(stock, change)


def test_each_case_says_what_it_changes():
    rows = unfitted_table(DEFAULTS.stock).rows
    assert rows["Without japan"].changes == "Does not fit 'japan'."
    assert rows["Last 3 years dropped"].changes == "Last year: 1988, in place of 1991."
    assert all(row.changes for name, row in rows.items() if name != BASE)


def test_a_sweep_is_one_item_and_scales_mortality_by_age():
    stock = ALBACORE.changed({M: [0.6, 0.3]}).stock
    result = assessment.sensitivity(stock, assessment.sweep(M, 0.2, 0.4, 3), bootstraps=0)
    (sweep,) = result.sweeps
    for name, value in sweep.values.items():
        by_age = result.cases[name].stock.biology.mortality_at_age()
        assert (by_age.mean(), by_age[0] / by_age[1]) == pytest.approx((value, 2))
    assert "the one case" in figures.finding(result.summary, "kt")[0]
    (line,) = case_charts.swept(result.summary, sweep, "msy", "kt")["data"]
    assert line["x"] == [0.2, 0.3, 0.4]
    np.testing.assert_allclose(line["y"], result.table["msy"][1:], rtol=1e-5)
    assert assessment.sweep(M, 0.2, 0.4, 2)["natural_mortality 0.2"] == {M: 0.2}


def test_a_sweep_is_removed_whole():
    swept = case_edits.add(ALBACORE, M, "0.2", "0.5", 4)
    assert case_edits.remove(swept, swept.view["case"]).stock == ALBACORE.stock


def row(status, sound=True, year=2000):
    quantities = dict.fromkeys(figures.SHOWN, status)
    return CaseRow(family="fox", last_year=year, quantities=quantities, sound=sound)


def test_a_headline_never_hides_an_uncounted_case_that_disagrees():
    agreeing = {BASE: row(1.5), "Shorter": row(1.2, year=1997)}
    headline, detail = figures.finding(CaseTable(agreeing | {"Odd": row(0.6, sound=False)}), "t")
    assert headline.endswith("none of the 2 cases, but a fit that cannot be trusted disagrees")
    assert "0.60 (Odd)" in detail and "1.20 (Shorter; in 1997)" in detail
    swept = CaseTable(agreeing | {"M 1": row(0.9), "M 2": row(2)}, [Sweep(M, "M", "", {"M 1": 1, "M 2": 2})])
    assert figures.finding(swept, "t")[0].endswith("none of the 2 cases, but part of a sweep disagrees")
    assert figures.estimates(swept, "t").rows[1][-1] == "Status in 1997"


def test_just_the_cases_that_miss_the_papers_table_say_so():
    for name, changes in published.CASES.items():
        fit = assessment.fit("albacore", changes)
        missed = {
            key: value
            for key, value in zip(published.QUANTITIES, published.TABLE_3[name], strict=True)
            if value and abs(fit[key] / value - 1) > published.TOLERANCES[key]
        }
        assert getattr(mismatch_of(fit.stock), "printed", {}) == missed
        assert any("not reproduce" in text for text in fit.warnings) == bool(missed)
    _, replacement_yield, _, _, status, _ = published.TABLE_4["pella-tomlinson"]
    assert _MISMATCHES[-1].printed == {"replacement_yield": replacement_yield, "b_over_bmsy": status}


def test_a_case_that_is_no_longer_the_papers_does_not_cite_it():
    assert mismatch_of(under(ALBACORE, "Rising a50"))
    assert not mismatch_of(under(ALBACORE.changed({M: 0.35}), "Rising a50"))
    assert not mismatch_of(under(two_more_years(ALBACORE), "Rising a50"))


@pytest.mark.parametrize(("start", "mortality"), [(ALBACORE, "M 0.2"), (DEFAULTS, "M a third lower")])
def test_weights_and_the_risk_method_outlast_a_model_that_cannot_use_them(start, mortality):
    weights = {BASE: 1, "Ricker": 1, mortality: 1, "Fox": 1, "Schaefer": 2}
    weighted = start.changed({"robustness": weights, "risk.method": "c"})
    fox = editing.with_model(weighted, "fox")
    shares, notes = in_use(fox)
    assert shares == {BASE: 0.25, "Fox": 0.25, "Schaefer": 0.5}
    assert f"Ricker, {mortality}." in notes and "'Fox' is now the same as the base" in notes
    assert fox.stock.risk.method == "d"
    assert editing.with_model(editing.with_model(fox, "schaefer"), "aspm") == weighted
    assert origins.reset(fox).view == {}
    chosen = editing.with_settings(fox, {"risk.method": "a"})
    assert editing.with_model(chosen, "aspm").stock.risk.method == "a"


def test_advice_says_when_no_weight_is_in_use():
    changes = {"model.type": "fox", "risk.method": "a"}
    weighted = ALBACORE.changed(changes | {"robustness": {"Ricker": 1}, "advice.weighted": True}).stock
    advice = assessment.advise(weighted, checks=False)
    assert advice.tac == assessment.advise(ALBACORE.changed(changes).stock, checks=False).tac
    assert "No weight is in use" in " ".join(advice.warnings)
    with pytest.raises(InputError, match="no such case for this model"):
        assessment.robustness(weighted, {"Ricker": 1})


@pytest.mark.parametrize("name", ["Before Without japan", "Before Ricker, Without japan"])
def test_a_case_that_the_first_release_stored_to_undo_another_is_read_as_undoing_it(name):
    stock = assessment.load("albacore", {"model.indices": ["taiwan_glm"]})
    assert not is_misnamed(stock, name, {"model.indices": ["taiwan_glm", "japan"]})
    assert is_misnamed(stock, name, {"model.indices": ["taiwan_glm"]})
