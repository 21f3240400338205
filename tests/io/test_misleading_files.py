"""Invented files, each of a kind that is easily misread. The MSY is that of the same numbers in a plain table."""

from pathlib import Path

import pytest

import assessment
from assessment.io.importing import Options, read_paths

FOLDER = Path(__file__).parent / "misleading"

RIGHT = {
    "total-counted-twice": (107_567, 24, 4172.41),
    "landings-plus-catch": (18_104, 21, 883.289),
    "quota-added-as-catch": (103_819, 23, 4592.84),
    "not-weight-added-as-catch": (115_969, 23, 5120.07),
    "code-columns-added-as-catch": (55_417, 22, 2587.21),
    "several-stocks-merged": (50_221, 24, 2119.15),
    "second-year-column": (82_089, 20, 4117.48),
    "index-on-wrong-years": (74_216, 20, 3841.21),
    "extra-columns-as-indices": (71_259, 23, 3066.07),
    "std-cpue-taken-as-error": (92_743, 24, 4071.9),
    "place-name-drops-a-fleet": (64_005, 23, 2886.55),
    "cv-in-percent": (26_446, 24, 1169.78),
    "years-across": (49_402, 23, 2194.07),
    "split-fishing-years": (21_029, 24, 858.099),
    "spict-value-before-time": (124_836, 22, 5905.97),
    "year-column-not-found": (79_264, 23, 3662.04),
    "r-write-table": (81_345, 22, 3680.33),
    "ss3-model-folder": (41_910, 24, 1858.4),
    "ss3-dropped-catch-forgotten": (65_137, 20, 3554.03),
}
ANSWERS = {
    "several-stocks-merged": {"pick": "mullet_east"},
    "ss3-dropped-catch-forgotten": {"mean_weights": {"Longline": 50}},
}
REFUSED = {
    "ss3-quarters-as-years": "years are 3 months long",
    "ss3-repeated-index-row": "line 61: The index of fleet 2 in 2006, month 8, is also on line 53",
    "ss324-message": "Stock Synthesis 3.24",
    "lowestoft-message": "Lowestoft",
}


def draft_of(kind, **answers):
    return read_paths([FOLDER / kind], Options(**answers))


def test_every_kind_is_tested():
    assert {path.name for path in FOLDER.iterdir()} == {*RIGHT, *REFUSED}


@pytest.mark.parametrize("kind", RIGHT)
def test_the_catch_and_the_fit_are_right(kind):
    draft = draft_of(kind, **ANSWERS.get(kind, {}))
    total, years, msy = RIGHT[kind]
    assert (round(draft.total_catch), len(draft.catch.rows)) == (total, years)
    assert assessment.fit(draft.accepted())["msy"] == pytest.approx(msy, rel=1e-5)


@pytest.mark.parametrize("kind", REFUSED)
def test_a_refusal_names_its_cause(kind):
    draft = draft_of(kind)
    assert draft.stock is None and REFUSED[kind] in str(draft.problems[0])
    assert len(draft.problems) == (8 if "repeated" in kind else 1)


def test_the_details_that_the_fit_does_not_show():
    assert draft_of("cv-in-percent").stock.data.index_cv.columns["CPUE"][0] == 0.4
    marlin = draft_of("std-cpue-taken-as-error").stock
    assert (list(marlin.data.index.columns), marlin.index_names) == (
        ["Nominal CPUE", "Std CPUE"],
        ("Std CPUE",),
    )
    assert list(draft_of("second-year-column").index.columns) == ["index1", "index2"]
    assert draft_of("index-on-wrong-years").index.rows == tuple(range(1994, 2009))
    assert "'1993/94' is 1993" in draft_of("split-fishing-years").notes[0]
    assert draft_of("split-fishing-years", later_year=True).catch.rows[0] == 1994


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_question_gives_each_answer_its_total_and_its_option():
    with pytest.raises(
        assessment.InputError, match=r"mullet_east \(total catch 50,221 t\): pick='mullet_east'"
    ):
        assessment.import_files(FOLDER / "several-stocks-merged")
    (asked,) = draft_of("ss3-dropped-catch-forgotten").obstacles(command=True)
    assert "--mean-weight Longline=KG" in asked.fix and "--role Longline=ignore" in asked.fix


def test_a_catch_that_was_left_out_is_told_by_every_result(tmp_path, germon):
    assessment.save(draft_of("ss3-dropped-catch-forgotten", choices={"Longline": "ignore"}).stock, tmp_path)
    stock = assessment.load(tmp_path, {"risk.bootstraps": 20})
    for analysis in (assessment.fit, assessment.uncertainty, assessment.risk, assessment.advise):
        assert any("'Longline', which is in numbers" in flag.text for flag in analysis(stock).flags)
    germon(f"report {tmp_path} --out {tmp_path / 'brief.html'} --set risk.bootstraps=20")
    assert "which is in numbers" in (tmp_path / "brief.html").read_text().split('class="annex"')[0]
