"""What the age models read beside catch and indices: sample sizes by year, fecundity, timings and units."""

import numpy as np
import pytest

import assessment
from assessment.analysis.comparing.differences import differences_between
from assessment.analysis.comparing.facts import Mixer
from assessment.errors import InputError
from assessment.figures import tables
from assessment.io import stock_workbook, stock_zip
from assessment.io.importing import Options, read_files
from assessment.stock.revisions import values_of
from tests.reference.formats import CONTINUUM, JABBA, SYNTHESIS

AGES = {
    "ages_trawl.csv": b"year,1,2,3,4\n2004,5,9,4,2\n2005,3,8,6,1\n",
    "ages_survey.csv": b"year,1,2,3,4\n2006,9,6,3,2\n",
}
SIZES = b"year,Trawl,survey\n2004,30,\n2005,0,\n2006,,12.5\n"
EXPECTED = {"trawl": {2004: 30, 2005: 0}, "survey": {2006: 12.5}}
BIOLOGY = b"age,M,maturity,weight_kg\n1,0.3,0,1\n2,0.3,0.5,2\n3,0.3,1,3\n4,0.3,1,4\n"


def read(files, onto=None, replacing=False, **choices):
    return read_files(files, Options(choices=choices, onto=onto, replacing=replacing))


def sizes_of(stock):
    table = stock.data.sample_size
    return {fleet: values_of(table, fleet) for fleet in table.columns} if table else {}


@pytest.fixture(scope="module")
def sized():
    return read(JABBA | AGES | {"sample_size.csv": SIZES}).accepted()


@pytest.mark.parametrize(
    "files",
    [
        {"age_comp_sample_size.csv": SIZES},
        {"catch at age Neff.csv": SIZES},
        {"extra.csv": SIZES.replace(b"Trawl,survey", b"n_trawl,survey sample size")},
        {"extra.csv": b"year,fleet,Nsamp\n2004,trawl,30\n2005,trawl,0\n2006,survey,12.5\n"},
        {
            "ages_trawl.csv": b"year,N,1,2,3,4\n2004,30,5,9,4,2\n2005,0,3,8,6,1\n",
            "ages_survey.csv": b"year,1,2,3,4,Sample size\n2006,9,6,3,2,12.5\n",
        },
    ],
)
def test_sample_sizes_are_found_and_are_never_catch_or_index(files, sized):
    stock = read(JABBA | AGES | files).accepted()
    assert sizes_of(stock) == EXPECTED
    assert (stock.fleet_names, stock.index_names) == (("trawl", "line"), ("survey",))
    assert stock.data.ages == sized.data.ages


@pytest.mark.parametrize("name", ["length_sample_size.csv", "cpue_sample_size.csv"])
def test_the_sizes_of_other_samples_are_left_out(name):
    stock = read(JABBA | AGES | {name: SIZES}).accepted()
    assert not stock.data.sample_size
    assert "tied to no age table" in " ".join(stock.import_notes)


def test_an_age_table_with_a_spoilt_heading_is_left_out_aloud():
    stock = read(
        JABBA | {"ages_trawl.csv": AGES["ages_trawl.csv"].replace(b"year,1", b"year,#REF")}
    ).accepted()
    assert (stock.fleet_names, stock.index_names) == (("trawl", "line"), ("survey",))
    assert "must be ages that follow one another" in " ".join(stock.import_notes)


def test_two_tables_of_sizes_are_asked_about():
    files = JABBA | AGES | {"sample_size.csv": SIZES, "effective_n.csv": SIZES.replace(b"30", b"7")}
    (question,) = read(files).open_questions
    assert sizes_of(read(files, **{question.name: "effective_n.csv"}).accepted())["trawl"][2004] == 7
    assert "does not give them" in str(read(files, **{question.name: "other.csv"}).problems[0])


def test_sizes_are_written_reported_and_checked(sized):
    assert read({"stock.zip": stock_zip(sized)}).accepted() == sized
    assert sizes_of(read({"stock.xlsx": stock_workbook(sized)}).accepted()) == EXPECTED
    assert "Sample sizes" in tables.inputs(sized)
    with pytest.raises(InputError, match=r"trawls.*No age table has this name.*'trawl'"):
        assessment.load(sized, {"data.sample_size": {"rows": [2004], "columns": {"trawls": [3]}}})
    (problem,) = read(JABBA | AGES | {"sample_size.csv": SIZES.replace(b"30", b"-3")}).problems
    assert "sample_size.csv, row 2" in problem.where


def test_an_update_merges_sizes_and_the_comparison_keeps_a_new_one_with_its_sample(sized):
    files = {"ages_trawl.csv": b"year,1,2,3,4\n2007,1,2,3,4\n", "nsamp.csv": b"year,trawl\n2004,40\n2007,9\n"}
    draft = read(files, onto=sized)
    assert sizes_of(draft.accepted()) == EXPECTED | {"trawl": {2004: 40, 2005: 0, 2007: 9}}
    summaries = {revision.table: revision.summary() for revision in draft.revisions}
    assert summaries["data.sample_size"] == "added 2007; revised 2004"
    ages, sizes = differences_between(sized, draft.stock).changes
    assert (ages.difference.title, sizes.difference.title) == (
        "New age samples of 'trawl'",
        "Revised sample sizes",
    )
    halfway = Mixer(sized, draft.stock).stock_with([ages])
    assert sizes_of(halfway)["trawl"] == {2004: 30, 2005: 0, 2007: 9}
    replaced = read({"ages_trawl.csv": files["ages_trawl.csv"]}, onto=sized, replacing=True).accepted()
    assert sizes_of(replaced) == {"survey": {2006: 12.5}}


def test_stock_synthesis_gives_sizes_units_and_months():
    text = SYNTHESIS.replace(b"6 6\n2\n1\n", b"6 6\n2\n4\n").replace(b"3 1 0 0", b"3 0 0 0")
    text = text.replace(b" 7 3 ", b" 10 3 ")
    stock = read({"data.ss": text, "biology.csv": BIOLOGY}, anglers="ignore").accepted()
    assert (stock.indices["survey"].measures, stock.indices["survey"].timing) == ("numbers", 0.75)
    assert stock.biology.spawning_time == 0.25
    assert sizes_of(stock) == {"line": {2004: 30}}
    alone = read({"data.ss": text}, anglers="ignore").accepted()
    assert "Spawning is when 0.25 of the year has passed" in " ".join(alone.import_notes)


def test_the_continuum_files_give_sizes_and_a_surveys_month():
    stock = read(CONTINUUM | {"Index.csv": CONTINUUM["Index.csv"].replace(b",7,3,", b",4,3,")}).accepted()
    assert stock.indices["survey"].timing == 0.25
    assert sizes_of(stock) == {"line": {2004: 30, 2005: 30}, "survey": {2006: 12}}


def with_columns(heading, *cells):
    lines = zip(BIOLOGY.decode().split(), (heading, *cells), strict=True)
    return JABBA | {"bio.csv": "".join(f"{line},{more}\n" for line, more in lines).encode()}


@pytest.mark.parametrize(
    ("heading", "answers", "expected"),
    [
        ("Fecundity (g)", {}, [0, 0.1, 0.4, 0.8]),
        ("Fecundity", {}, None),
        ("Gonad weight (g)", {}, None),
        (
            "Gonad weight (g)",
            {"fecundity": "Gonad weight (g)", "fecundity is of": "mature"},
            [0, 0.05, 0.4, 0.8],
        ),
        ("eggs", {"fecundity": "eggs", "unit of eggs": "relative"}, [0, 0.5, 2, 4]),
        ("output", {"fecundity": "output", "unit of output": "t"}, [0, 1e5, 4e5, 8e5]),
    ],
)
def test_fecundity_is_taken_only_when_it_and_its_unit_are_plain_or_chosen(heading, answers, expected):
    choices = {f"bio.csv: {name}": answer for name, answer in answers.items()}
    fecundity = read(with_columns(heading, 0, 100, 400, 800), **choices).accepted().biology.fecundity
    assert (fecundity and list(fecundity)) == expected


def test_a_weight_among_several_is_asked_for_and_then_its_unit():
    files = with_columns("gutted weight", 2, 4, 6, 8)
    answers = {}
    for answer in ("gutted weight", "lb"):
        (question,) = read(files, **answers).open_questions
        answers[question.name] = answer
    weights = read(files, **answers).accepted().biology.weight
    assert weights == pytest.approx(0.45359237 * np.array([2, 4, 6, 8]))


def test_spawners_are_both_sexes_unless_females_are_chosen():
    files = with_columns("prop_female", 0.5, 0.5, 0.5, 0.2)
    assert read(files).accepted().biology.maturity == (0, 0.5, 1, 1)
    females = read(files, **{"bio.csv: spawners": "prop_female"}).accepted()
    assert females.biology.maturity == (0, 0.25, 0.5, 0.2)
