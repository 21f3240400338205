"""Priors in a scientist's terms, and the model that an imported stock starts on."""

import pytest

import assessment
from assessment.io.importing import Options, read_files
from assessment.io.writing import stock_zip
from assessment.models import build_model
from assessment.service.edits import case_edits, editing, prior_edits
from assessment.service.storage.analyses import Analysis
from tests.reference.public import public
from tests.reference.state_space import simulated

BASE = Analysis(simulated(2)[0])
ROWS = [f"{1990 + year},{100 + 5 * year},{3 - 0.1 * year:.1f}" for year in range(15)]
TABLE = {"stock.csv": "\n".join(["year,catch,cpue", *ROWS]).encode()}


@pytest.mark.parametrize("key", ["r", "k", "initial_depletion"])
def test_a_prior_stays_the_same_however_it_is_given(key):
    analysis, before = BASE, build_model(BASE.stock).priors[key]
    for way in ("range", "cv", "log_sd", "range"):
        analysis = prior_edits.with_way(analysis, key, way)
        assert prior_edits.way_of(analysis, key) == way
        assert build_model(analysis.stock).priors[key] == pytest.approx(before, rel=0.01)
        assert (
            prior_edits.with_texts(analysis, key, prior_edits.texts_of(analysis, key)).stock == analysis.stock
        )
    assert prior_edits.with_texts(analysis, key, {}).stock == BASE.stock


def test_a_class_of_resilience_is_its_range():
    medium = prior_edits.with_way(BASE, "r", "Medium")
    assert build_model(medium.stock).priors["r"].range == pytest.approx((0.2, 0.8))
    assert prior_edits.way_of(medium, "r") == "Medium"
    assert (
        prior_edits.way_of(prior_edits.with_texts(medium, "r", {"lower": "0,2", "upper": "0.7"}), "r")
        == "range"
    )


@pytest.mark.parametrize(("share", "p"), [("0.5", 1), ("0.4", 0.188), ("0.368", 0.0007)])
def test_the_shape_is_taken_as_bmsy_over_k(share, p):
    fixed = prior_edits.with_texts(BASE, "p", {"bmsy": share})
    assert fixed.stock.model.p == pytest.approx(p, abs=5e-4) and prior_edits.texts_of(fixed, "p") == {
        "bmsy": share
    }
    free = prior_edits.with_texts(
        prior_edits.with_way(BASE, "p", "estimate"), "p", {"bmsy": share, "log_sd": "0.2"}
    )
    assert build_model(free.stock).priors["p"] == pytest.approx((1 + p, 0.2), abs=5e-4)


@pytest.mark.parametrize(
    ("key", "texts", "message"),
    [
        ("p", {"bmsy": "40"}, "from 0.08 to 0.78"),
        ("r", {"median": "0.3"}, "blank"),
        ("k", {"median": "1,200", "cv": "1"}, "two ways"),
    ],
)
def test_a_doubtful_entry_is_refused(key, texts, message):
    with pytest.raises(assessment.InputError, match=message):
        prior_edits.with_texts(BASE, key, texts)


def test_jabbas_defaults_are_those_of_its_run_on_the_albacore():
    """That run had exact catches; JABBA's default gives them an error."""
    published = assessment.load(public("jabba/polacheck_albacore"), {"model.catch_sd": 0.1, "model.p": None})
    changed = {
        "model.priors": {"r": {"median": 1, "cv": 1}},
        "model.p": 0,
        "model.index_timing": "mid",
        "model.process_sd": 0.1,
    }
    assert (
        prior_edits.with_preset(Analysis(assessment.load(published, changed)), "JABBA's defaults").stock
        == published
    )


def test_a_case_can_change_a_prior_that_the_base_gives_in_another_way():
    added = case_edits.add(prior_edits.with_way(BASE, "r", "Low"), "model.priors.r", "0.4, 0.3")
    assert build_model(case_edits.make_base(added, "Prior on r 0.4, 0.3").stock).priors[
        "r"
    ].cv == pytest.approx(0.3)


def test_only_the_page_starts_new_tables_on_the_state_space_model(tmp_path, germon):
    draft = read_files(TABLE, Options())
    assert editing.imported(draft).stock.model_type == "state-space"
    assert editing.updated(Analysis(draft.stock), draft).stock.model_type == "schaefer"
    zipped = read_files({"stock.zip": stock_zip(draft.stock)}, Options())
    assert editing.imported(zipped).stock.model_type == "schaefer"
    (file := tmp_path / "stock.csv").write_bytes(TABLE["stock.csv"])
    with pytest.warns(UserWarning) as notes:
        assert assessment.import_files(file).model_type == "schaefer"
    assert "model.type=state-space" in str(notes[-1].message)
    for command in (f"import {file} --out {tmp_path}/new", f"fit {tmp_path}/new"):
        assert "model.type=state-space" in germon(command)[2]


def test_catch_alone_is_imported_only_when_that_is_meant(tmp_path, germon):
    (file := tmp_path / "catch.csv").write_text(
        "\n".join(["year,catch", *(row.rpartition(",")[0] for row in ROWS)])
    )
    code, _, errors = germon(f"import {file} --out {tmp_path}/new")
    assert code == 2 and "No index of abundance was found" in errors and "--catch-only" in errors
    assert germon(f"import {file} --out {tmp_path}/new --catch-only")[0] == 0
    assert "choose the state-space model" in germon(f"fit {tmp_path}/new")[2]
    belief = "--set model.type=state-space --set model.priors.depletion={year=2004,median=0.5,cv=0.2}"
    assert "rests on the belief" in " ".join(germon(f"fit {tmp_path}/new {belief}")[1].split())
