import pytest

import assessment
from assessment.errors import InputError
from assessment.io.importing import read_files
from assessment.service.edits import data_edits, editing, settings
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock.describing import look_up
from tests.reference.formats import JABBA


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,3", 0.3),
        (" 1.4e-5 ", 1.4e-5),
        ("0, 15", [0, 15]),
        ("0,0,0.5,1", [0, 0, 0.5, 1]),
        ("0,5; 1", [0.5, 1]),
        ("[0.8 0.4]", [0.8, 0.4]),
        ("1, 2 / 3", [[1, 2], [3]]),
        ("Estimate", "estimate"),
        ("", None),
    ],
)
def test_typed_values(text, value):
    assert settings.typed_value(text, "here") == value


@pytest.mark.parametrize("text", ["1,234", "0.3 per year", "1e999"])
def test_a_doubtful_value_is_refused(text):
    with pytest.raises(InputError, match="here"):
        settings.typed_value(text, "here")


def test_a_year_is_added_by_typing_in_it_and_removed_by_clearing_it():
    base = analyses.default()
    longer = data_edits.with_cells(base, "data.catch", {(1992, 0): "28,5"})
    assert longer.stock.data.catch.columns["all_fleets"][-1] == 28.5
    assert data_edits.with_cells(longer, "data.catch", {(1992, 0): ""}).stock.data == base.stock.data
    for key, typed, reason in (
        ("data.catch", "", "is missing"),
        ("data.catch", "-3", "negative"),
        ("data.index", 0, "zero"),
    ):
        with pytest.raises(InputError, match=f"1970.*{reason}"):
            data_edits.with_cells(base, key, {(1970, 0): typed})


def test_an_empty_new_column_changes_no_number():
    base = analyses.default()
    for key in ("data.catch", "data.index"):
        wider = data_edits.with_column(base, key, "new.one")
        assert assessment.fit(wider.stock)["msy"] == pytest.approx(
            assessment.fit(base.stock)["msy"], rel=1e-5
        )
        assert data_edits.without_column(wider, key, "new.one").stock.data == base.stock.data


def test_added_biology_opens_the_age_structured_model_but_does_not_switch_to_it():
    plain = Analysis(read_files(JABBA).stock)
    typed = {key: look_up(key).setting.example for key in data_edits.NEW_BIOLOGY}
    with pytest.raises(InputError, match=r"Natural mortality.*blank"):
        data_edits.with_biology(plain, typed | {"biology.natural_mortality": ""})
    aged = data_edits.with_biology(plain, typed)
    assert aged.stock.model_type == "schaefer"
    assert "steepness" in assessment.fit(editing.with_model(aged, "aspm").stock).quantities


def test_added_biology_has_the_curves_of_fleets_with_age_samples_estimated():
    bare = {"biology": None, "fleets": None, "data.ages.purse_seine": None, "data.ages.artisanal": None}
    plain = Analysis(assessment.load("bigeye-simulated", bare | {"model.type": "fox", "sensitivity": None}))
    aged = data_edits.with_biology(
        plain, {key: look_up(key).setting.example for key in data_edits.NEW_BIOLOGY}
    )
    switched = editing.with_model(aged, "catch-at-age")
    fit = assessment.fit(editing.with_settings(switched, {"model.recruitment_deviations": None}).stock)
    assert list(fit.parameters) == ["k", "longline: a50", "longline: width"]


@pytest.mark.parametrize("form", ["logistic", "double-normal", "at-age"])
def test_another_form_of_selectivity_starts_near_the_old_curve(form):
    stock = analyses.default().stock
    changed = assessment.load(
        stock, settings.changes_for(stock, "fleets.all_fleets.selectivity.form", form, False)
    )
    assert changed.selectivities()["all_fleets"][-1][:8] == pytest.approx(
        stock.selectivities()["all_fleets"][-1][:8], abs=0.12
    )
