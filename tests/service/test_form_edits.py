"""What a page's boxes take and refuse."""

import pytest

import assessment
from assessment.errors import InputError
from assessment.figures.messages import in_words
from assessment.service.edits import case_edits, form_edits, settings, trajectory_edits
from assessment.service.storage.analyses import Analysis

ALBACORE = Analysis(assessment.load("albacore", {"rules.Mine": {"f": 1}, "advice.highest": 30}))
IN_TONNES = Analysis(assessment.load("bigeye-simulated"))


def typed(key, text, analysis=ALBACORE):
    return form_edits.with_changes(analysis, settings.changes_for(analysis.stock, key, text, True)).stock


def refusal(edit, *arguments):
    with pytest.raises(InputError) as raised:
        edit(*arguments)
    return " ".join(in_words(raised.value.problems, ALBACORE.stock))


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("advice.probability", "abc", "such as 60."),
        ("advice.probability", "0.6", "Did you mean 60?"),
        ("advice.probability", "1", "Did you mean 100?"),
        ("per_recruit.spr_target", "0.35", "Did you mean 35?"),
        ("per_recruit.spr_limit", "50", "above the target, 35%"),
        ("rules.Mine.error", "0.2", "Did you mean 20?"),
        ("advice.year", "1980", "By the year: 1980 comes before"),
        ("advice.year", "0", "By the year: 0 is not projected"),
        ("advice.lowest", "40", "Lowest TAC: The lowest TAC, 40, must lie below the highest, 30."),
        ("advice.step", "0.001", "Step: "),
        ("advice.fixed", "15,000,14,000", "two ways"),
        ("rules.Mine.years", "1800", "Reference years for 'Mine': The model has no rate for 1800."),
        ("risk.bootstraps", "3", "Give 100 or more."),
    ],
)
def test_a_value_that_no_result_could_use_is_refused(key, text, message):
    assert message in refusal(typed, key, text)


def test_percentages_that_leave_no_doubt_are_taken():
    assert typed("per_recruit.spr_target", "40").per_recruit.spr_target == 0.4
    assert typed("risk.overshoot", "0.5%").risk.overshoot == 0.005


def test_a_stored_value_that_a_page_would_refuse_does_not_block_other_edits():
    stored = ALBACORE.changed(
        {"risk.bootstraps": 3, "advice.year": 1980, "advice.lowest": 40, "rules.Mine.years": 1800}
    )
    assert typed("advice.probability", "70", stored).advice.probability == 0.7


def test_a_tac_may_group_thousands_where_the_catches_leave_no_doubt():
    assert typed("advice.fixed", "115,000, 90,000", IN_TONNES).advice.fixed == (115_000, 90_000)
    assert typed("advice.highest", "1,000,000", IN_TONNES).advice.highest == 1e6
    phased = trajectory_edits.phase(IN_TONNES, 2005, "120,000", "100,000", 2)
    assert phased.stock.trajectories[trajectory_edits.selected(phased)][:2] == (110_000, 100_000)
    assert "two ways" in refusal(typed, "advice.highest", "15,000")


@pytest.mark.parametrize(
    ("key", "first", "last", "message"),
    [
        ("model.initial_depletion", "0.6", "7", "Sweep up to: The sweep would reach 7,"),
        ("model.initial_depletion", "7", "0.6", "First year's B/K: 7"),
        ("model.initial_depletion", "0.6", "xyz", "Sweep up to: 'xyz' is not a number"),
        ("model.recruitment", "Ricker", "3", "Sweep up to: Only a setting that is one number"),
        ("model.catch_scale", "1985, 1991, 0.9", "3", "Sweep up to: Only a setting that is one number"),
        ("biology.maturity", "0", "1", "Sweep up to: Only a setting that is one number"),
    ],
)
def test_a_bad_sweep_is_refused_at_the_box_that_is_at_fault(key, first, last, message):
    assert refusal(case_edits.add, ALBACORE, key, first, last).startswith(message)


def test_a_case_is_named_for_the_indices_that_it_drops():
    first, *others = names = list(ALBACORE.stock.data.index.columns)
    added = case_edits.add(ALBACORE.changed({"model.indices": names}), "model.indices", [first])
    assert added.view["case"] == f"Without {', '.join(others)}"


def test_the_hint_says_what_an_unset_value_means():
    assert case_edits.hint(ALBACORE.stock, "model.catch_scale").endswith("In the base: as recorded.")


def test_the_shape_can_be_typed_as_bmsy_over_k():
    shaped = Analysis(assessment.load("albacore", {"model.type": "pella-tomlinson"}))
    assert settings.as_text(shaped.stock, "model.bmsy_over_k") == ""
    assert typed("model.bmsy_over_k", "0.5", shaped).model.p == 1
    stock = typed("model.bmsy_over_k", "0.4", shaped)
    fit = assessment.fit(stock)
    assert fit["b_msy"] / fit["k"] == pytest.approx(0.4, abs=1e-4)
    assert settings.as_text(stock, "model.bmsy_over_k") == "0.4"
    assert typed("model.bmsy_over_k", "", Analysis(stock)).model.p is None
    assert "B_MSY/K: No yield curve peaks at 40" in refusal(typed, "model.bmsy_over_k", "40", shaped)


def test_an_spr_target_below_the_limit_is_refused_as_an_edit_but_opens_with_a_warning():
    assert "above the target, 10%" in refusal(typed, "per_recruit.spr_target", "10")
    stored = Analysis(assessment.load("albacore-two-fleets", {"per_recruit.spr_target": 0.1}))
    assert any(
        "10%, lies below the limit, 20%" in text for text in assessment.per_recruit(stored.stock).warnings
    )
    assert typed("per_recruit.spawning_time", "0.5", stored).per_recruit.spr_target == 0.1


@pytest.mark.parametrize(
    ("key", "typed", "stored"),
    [
        ("periods", "1992-1996, 1997–2021", [[1, 5], [6, 30]]),
        ("periods", "1, 5 / 6, 20", [[1, 5], [6, 20]]),
        ("periods", "", None),
        ("recruitment_shift.years", "1995, 1999", [4, 8]),
        ("recruitment_shift.years", "1995", [4, 4]),
        ("recruitment_shift.years", "5", [5]),
    ],
)
def test_the_years_of_a_closed_loop_may_be_typed_as_calendar_years(key, typed, stored):
    key = f"evaluation.{key}"
    assert settings.changes_for(assessment.load("albacore"), key, typed, typed=True) == {key: stored}
