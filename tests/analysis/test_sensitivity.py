import math

import pytest

import assessment
from assessment.analysis.scenarios import Scenario
from assessment.analysis.sensitivity import depletion_under
from assessment.errors import InputError
from assessment.io import read_stock_zip, stock_zip
from assessment.service.edits import case_edits
from assessment.service.storage import analyses
from tests.reference.published import CASES


@pytest.fixture(scope="module")
def albacore():
    return assessment.sensitivity("albacore", bootstraps=0)


def test_the_bundled_cases_are_the_papers(albacore):
    assert set(albacore.cases) == {*CASES, "Schaefer", "Fox", "Pella-Tomlinson", "State-space"}
    for name, changes in CASES.items():
        assert albacore.cases[name].quantities == assessment.fit("albacore", changes).quantities


def test_aic_is_compared_only_on_the_same_data(albacore):
    differences = albacore.table["delta_aic"]
    without = {"Honma CPUE", "With Japan", "Less 87-91", "State-space"}  # a posterior has no AIC
    assert set(differences.index[differences.isna()]) == without
    # 24 points and one more parameter, from the two spreads 0.13608 and 0.13619.
    gap = differences["Pella-Tomlinson"] - differences["Schaefer"]
    assert gap == pytest.approx(2 + 48 * math.log(0.13608 / 0.13619), abs=0.01)


def test_figure_5_runs_down_under_ricker_and_recovers_in_another_case(albacore):
    base, path = albacore.cases["Base case"].fit, Scenario.of_path(albacore.stock.trajectories["B"])
    ends = {
        name: depletion_under(albacore.cases[name].fit, base, path)[1][-1]
        for name in ("Base case", "Ricker", "M 0.2")
    }
    assert ends["Base case"] == pytest.approx(0.2056, rel=5e-3)
    assert ends["Ricker"] < 0.05 and ends["M 0.2"] > 0.25


def test_a_case_without_recent_years_is_projected_through_their_catches(albacore):
    base = albacore.cases["Base case"].fit
    shorter, blind = (
        assessment.fit("albacore", {f"model.{key}": 1988}).fit for key in ("last_year", "last_index_year")
    )
    (years, values), (_, expected) = (
        depletion_under(fit, base, Scenario.of_path([20] * 4)) for fit in (shorter, blind)
    )
    assert years[-1] == 1995 and values[-4:] == pytest.approx(expected[-4:], rel=1e-4)


def test_a_failing_case_does_not_stop_the_others():
    cases = {
        "typo": {"model.stepness": 0.7},
        "none": {"model.indices": []},
        "fine": {"model": {"steepness": 0.7}},
    }
    result = assessment.sensitivity("albacore", cases, bootstraps=30)
    assert "Did you mean 'steepness'?" in result.failures["typo"] and "too few" in result.failures["none"]
    assert result.as_dict()["cases"]["typo"]["failed"]
    alone = assessment.uncertainty(result.cases["fine"].stock, bootstraps=30)
    assert result.table.loc["fine", "cv_msy"] == alone.intervals["msy"].cv


@pytest.mark.parametrize("model", ["aspm", "fox"])
def test_the_default_cases_all_fit_and_suit_the_model(model):
    stock = assessment.load(
        "albacore", {"sensitivity": None, "model.type": model, "model.indices": ["taiwan_glm", "japan"]}
    )
    result = assessment.sensitivity(stock, bootstraps=0)
    assert not result.failures
    assert {"Without japan", "Last 3 years dropped", "Schaefer"} < set(result.cases)
    assert ({"M a third lower", "Steepness 0.6", "Ricker", "Selected a year older"} < set(result.cases)) == (
        model == "aspm"
    )


def test_adding_sweeping_and_rebasing_cases():
    base = analyses.default()
    swept = case_edits.add(base, "model.steepness", "0,5", "0.9", 3, on="Ricker")
    assert swept.stock.sensitivity["Ricker, Steepness 0.7"] == {
        "model.recruitment": "ricker",
        "model.steepness": {"sweep": 0.7},
    }
    scaled = case_edits.add(swept, "model.catch_scale", "1985, 1991, 0.9")
    assert read_stock_zip(stock_zip(scaled.stock), "stock.zip") == scaled.stock
    rebased = case_edits.make_base(scaled, "Ricker, Steepness 0.7")
    assert (rebased.stock.model.steepness, rebased.stock.model.recruitment) == (0.7, "ricker")
    assert (
        case_edits.make_base(rebased, "Old base, undoing: Ricker, Steepness 0.7").stock.model
        == base.stock.model
    )
    with pytest.raises(InputError, match="That is the base case"):
        case_edits.add(base, "biology.natural_mortality", "0.3")
