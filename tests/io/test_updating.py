"""The yearly update: new files are merged into a stock by year and column."""

import json

import pytest

import assessment
from assessment.io.importing import Options, read_files
from tests.reference.formats import JABBA, LINE, OBSERVED, SURVEY, TRAWL, table

OLD = read_files(JABBA).stock


def update(header, rows, name="Pasted 1", **answers):
    return read_files({name: table(header, rows)}, Options(onto=OLD, **answers))


def changes(draft):
    return {(one.table, one.series): one.summary() for one in draft.revisions}


def test_a_new_year_and_a_revision_are_merged_and_listed():
    draft = update("year,Survey,LINE,trawl", [(2010, None, 65, 640), (2011, 4.6, 58, 615)])
    data = draft.stock.data
    assert data.catch.columns == {"trawl": (*TRAWL, 615), "line": (*LINE[:-1], 65, 58)}
    assert data.index.columns == {"survey": (*SURVEY, 4.6)}
    assert data.index_cv == OLD.data.index_cv
    assert changes(draft) == {
        ("data.catch", "trawl"): "added 2011",
        ("data.catch", "line"): "added 2011; revised 2010",
        ("data.index", "survey"): "added 2011",
    }


def test_the_same_files_change_nothing():
    draft = read_files(JABBA, Options(onto=OLD))
    assert (draft.stock, draft.revisions) == (OLD, ())


def test_replacing_is_a_separate_choice_and_shows_what_goes():
    rows = [(year, value) for year, value in OBSERVED if year > 2002]
    assert update("year,survey", rows).revisions == ()
    assert (
        changes(update("year,survey", rows, replacing=True))["data.index", "survey"] == "removed 2001 to 2002"
    )


def test_a_catch_under_a_new_name_is_not_added_without_a_question():
    arguments = ("year,otter trawl,line", [(2010, 640, 61), (2011, 615, 58)], "catch.csv")
    (question,) = update(*arguments).open_questions
    before = sum(TRAWL) + sum(LINE) + 615 + 58
    assert {a.value: a.total_catch for a in question.answers} == {
        "trawl": before,
        "otter trawl": before + 640,
    }
    assert update(*arguments, labels={"otter trawl": "trawl"}).stock.data.catch.columns["trawl"] == (
        *TRAWL,
        615,
    )


def test_a_rescaled_index_is_not_joined_to_its_old_years_without_a_question():
    rows = [(year, 2 * value) for year, value in OBSERVED if year > 2002]
    assert "+100%" in update("year,survey", rows).open_questions[0].text
    assert update("year,survey", rows, splices={"survey": "drop"}).stock.data.index.columns["survey"][:3] == (
        None,
        None,
        18.2,
    )
    kept = update("year,survey", rows, splices={"survey": "keep"}).stock
    assert kept.data.index.columns["survey"][:3] == (9.8, 9.9, 18.2) and "joined" in kept.import_notes[0]


def test_a_fleet_without_its_new_year_is_told_and_a_gap_is_refused():
    assert "'line' fished in 2010" in update("year,trawl", [(2011, 615)]).stock.import_notes[0]
    assert "2011" in str(update("year,trawl,line", [(2012, 615, 58)]).problems[0])


def test_a_catch_in_another_unit_is_converted():
    draft = update("year,trawl,line", [(2011, 615_000, 58_000)], "catch_kg.csv")
    assert draft.stock.data.catch.columns["trawl"][-1] == 615


def test_a_catch_that_seems_to_be_in_another_unit_is_asked_about():
    arguments = ("year,trawl,line", [(2011, 0.615, 0.058)], "catch.csv")
    assert "another unit" in update(*arguments).open_questions[0].text
    assert update(*arguments, splices={"catch": "convert"}).stock.data.catch.columns["trawl"][-1] == 615


def test_the_command_and_python_update_a_stock(tmp_path, germon):
    albacore = assessment.load("albacore")
    (fleet,) = albacore.data.catch.columns
    (new := tmp_path / "1992.csv").write_text(f"year,{fleet}\n1992,28.5\n")
    with pytest.warns(UserWarning):
        stock = assessment.import_files(new, onto="albacore")
    assert stock.data.catch.columns[fleet] == (*albacore.data.catch.columns[fleet], 28.5)
    assert (stock.biology, stock.data.index) == (albacore.biology, albacore.data.index)
    printed = json.loads(germon(f"import {new} --onto albacore --out {tmp_path / 'new'} --json")[1])
    assert printed["changes"][0]["added"] == {"1992": 28.5}
    assert assessment.load(tmp_path / "new") == stock


def test_biology_by_age_comes_with_an_import_or_an_update():
    biology = {
        "life.csv": table(
            "age,M,mature (%),weight (g)", [(1, 0.3, 0, 200), (2, 0.2, 50, 900), ("3+", 0.2, 100, 1500)]
        )
    }
    for stock in (read_files(JABBA | biology).accepted(), read_files(biology, Options(onto=OLD)).accepted()):
        assert (stock.biology.maturity, stock.biology.weight) == ((0, 0.5, 1), (0.2, 0.9, 1.5))
        assert assessment.fit(stock)["msy"] == assessment.fit(OLD)["msy"]
