"""Blocks from a spreadsheet, pasted into the tables, the biology and the TACs."""

import pytest

import assessment
from assessment.errors import InputError
from assessment.io.importing import read_files
from assessment.service.edits import biology_edits, data_edits
from assessment.service.edits.pasting.block import Paste
from assessment.service.edits.pasting.tacs import with_tacs
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from tests.reference.formats import JABBA


@pytest.fixture(scope="module")
def plain():
    """Two fleets, trawl and line, from 2001 to 2010, and no biology."""
    return Analysis(read_files(JABBA).stock)


@pytest.fixture(scope="module")
def albacore():
    return analyses.default()


def catches(analysis, *years):
    return analysis.stock.data.catch.values(["trawl", "line"], years).tolist()


def pasted(analysis, text, row=2011, column=0, key="data.catch", decimal=None):
    return data_edits.with_block(analysis, key, Paste(text, row, column, decimal))


@pytest.mark.parametrize(
    ("text", "row", "column"),
    [
        ("1234.5\t20\n30\t0.5", 2011, 0),
        ("1,234.5\t20\r\n30\t0.5\r\n", 2011, 0),
        ("1.234,5\t20\t\r30\t0,5\t\r\t\t\r", 2011, 0),
        ('"1\u202f234,5"\t20\n30\t0,5\n', 2011, 0),
        ("2011\t1234.5\t20\n2012\t30\t0.5\n", 2003, 1),
        ("2012\t30\t0.5\n\n2011\t1234.5\t20\n", 2003, None),
        ("Line\tTRAWL (t)\n20\t1234.5\n0.5\t30\n", 2011, 1),
        ("line\tAnnée\ttrawl\n20\t2011\t1234.5\n0.5\t2012\t30\n", 2001, 0),
        ("\ttrawl\tline\n2011\t1234.5\t20\n2012\t30\t0.5\n", 2001, 0),
    ],
)
def test_every_way_to_copy_two_new_years_adds_the_same_catches(plain, text, row, column):
    after = pasted(plain, text, row, column).analysis
    assert after.stock.data.catch.rows == tuple(range(2001, 2013))
    assert catches(after, 2011, 2012) == [[1234.5, 20], [30, 0.5]]
    assert catches(after, *range(2001, 2011)) == catches(plain, *range(2001, 2011))


def test_a_row_with_its_year_goes_to_that_year_and_the_column_with_the_focus(plain):
    assert catches(pasted(plain, "2011\t5\t6\n", 2002, 1).analysis, 2011) == [[5, 6]]
    for text in ("2005\t7\n", "Year\tCatch\n2005\t7\n"):
        assert catches(pasted(plain, text, 2002, 1).analysis, 2005) == [[catches(plain, 2005)[0][0], 7]]
    assert pasted(plain, "2000\t5\t6").analysis.stock.data.catch.rows[0] == 2000
    history = "".join(f"{year}\t1\t2\n" for year in range(1940, 2001))
    assert pasted(plain, history).analysis.stock.data.catch.rows == tuple(range(1940, 2011))


def test_a_catch_that_looks_like_a_year_is_asked_about(plain):
    large = pasted(plain, "1900\t1", 2001).analysis
    with pytest.raises(InputError, match="'2005' could be a year or a value"):
        pasted(large, "2005\t310")
    assert catches(pasted(large, "2005\n").analysis, 2011)[0][0] == 2005


def test_blanks_keep_their_rows_and_what_they_clear_is_counted(albacore):
    edited = pasted(albacore, "50\r\n\r\nNA\r\n53\r\n", 1970, 0, "data.index")
    name = next(iter(albacore.stock.data.index.columns))
    index = edited.analysis.stock.data.index
    assert [index.columns[name][index.rows.index(year)] for year in (1970, 1973)] == [50, 53]
    assert index.frame()[name].reindex([1971, 1972]).isna().all()
    assert edited.notes == ["Values for 1970 to 1973: 2 changed, 2 cleared. Back undoes it."]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5\t6\n7\tlots", "2012, column 'line': 'lots' is not a number"),
        ("oops\n7", "2011, column 'trawl': 'oops' is not a number"),
        ("5\t-6", "2011, column 'line': The catch -6 is negative"),
        ("1,234\t5", "2011, column 'trawl': '1,234' is ambiguous: it could be 1.234 or 1234"),
        ("1.234\t850", "'1.234' is ambiguous"),
        ("1.5\t2.5\n1,5\t3", "2012, column 'trawl': '1,5' does not use the block's decimal mark"),
        ("1\t2\t3", "3 columns of numbers, but from 'trawl' on there is room for 2"),
        ("2013\t1\t2", "The catch of 2011 is missing"),
        ("2011\t1\t2\n2011\t1\t3", "row 2: 2011 comes a second time"),
        ("2009\t1\n2010\t2\n2O11\t3", "row 3: '2O11' is not a likely year"),
        ("year\ttrawl\tseine\n2011\t1\t2", "'seine' is not a column"),
        ("year\tCPUE\n2011\t1", "'CPUE' is not a column"),
        ("year\ttrawl (kg)\n2011\t1", "is in kg, but the stock is in t"),
        ("2011,28\n2012,30", "a year and a value in one cell"),
        ("2009\n2010\n2011", "only the year column"),
        ("\t\n", "It is empty"),
        pytest.param("1\n" * 1000, "larger than any table", id="long"),
    ],
)
def test_a_bad_block_is_refused_whole(plain, text, message):
    with pytest.raises(InputError) as refused:
        pasted(plain, text)
    assert message in str(refused.value)


def test_a_doubtful_number_is_settled_by_its_block_or_by_its_author_and_that_is_said(plain):
    edited = pasted(plain, "1,234\t0.5")
    assert catches(edited.analysis, 2011) == [[1234, 0.5]]
    assert "'1,234' is 1234" in edited.notes[1]
    assert catches(pasted(plain, "1,234\t5", decimal=",").analysis, 2011) == [[1.234, 5]]


def test_the_other_tables_take_a_block(albacore):
    cvs = pasted(albacore, "0,2\n0,3", 1970, 1, "data.index_cv").analysis.stock.data.index_cv
    assert (cvs.rows, list(cvs.columns.values())[1]) == ((1970, 1971), (0.2, 0.3))
    with pytest.raises(InputError, match="1992 is outside the catch years"):
        pasted(albacore, "1\n2", 1991, 0, "data.index")
    bigeye = Analysis(assessment.load("bigeye-simulated"))
    ages = bigeye.stock.data.ages["longline"]
    year, names = ages.rows[3], list(ages.columns)
    block = f"year\t{names[4]}\t{names[2]}\n{year}\t40\t20"
    after = pasted(bigeye, block, ages.rows[0], 0, "data.ages.longline").analysis.stock.data.ages["longline"]
    assert after.values([names[2], names[4]], [year]).tolist() == [[20, 40]]
    block = "\t".join(["Age", *names]) + f"\n{year}" + "\t7" * len(names)
    after = pasted(bigeye, block, ages.rows[0], 0, "data.ages.longline").analysis.stock.data.ages["longline"]
    assert (after.values(names, [year]) == 7).all()


def biology(analysis, text, row=0, column=0):
    return biology_edits.with_block(analysis, Paste(text, row, column))


def test_an_edit_of_m_or_maturity_keeps_the_growth_curve(albacore):
    after = biology_edits.with_cell(albacore, 1, 0, "0,5").analysis
    life = biology_edits.with_cell(after, 4, 1, "25%").analysis.stock.biology
    assert life.natural_mortality == (0.3, 0.5, 0.3)
    assert life.maturity == (0, 0, 0, 0, 0.25, 0.5, 1)
    assert life.length_weight == albacore.stock.biology.length_weight
    for column, text, message in (
        (1, "50", "Maturity at age 4: 50 is out of range"),
        (0, "", "cannot be blank"),
    ):
        with pytest.raises(InputError, match=message):
            biology_edits.with_cell(albacore, 4, column, text)


def test_an_edit_of_a_weight_turns_the_curve_into_a_list_and_says_so(albacore):
    expected = albacore.stock.biology.weight_at_age()
    expected[3] = 9
    edited = biology_edits.with_cell(albacore, 3, 2, "9")
    assert edited.analysis.stock.biology.weight == pytest.approx(expected, rel=1e-4)
    assert "now a list by age" in edited.notes[0]


def test_a_block_of_biology_goes_to_its_ages_and_may_add_some(albacore):
    life = biology(albacore, "Age\tMature (%)\n3\t10\n4\t40\n", 9, 2).analysis.stock.biology
    assert life.maturity == (0, 0, 0, 0.1, 0.4, 0.5, 1)
    life = biology(albacore, "0\n1\n1\n", 2, 1).analysis.stock.biology
    assert life.maturity == (0, 0, 0, 1, 1, 0.5, 1)
    life = biology(albacore, "0.4\n0.5\n", 15, 0).analysis.stock.biology
    assert life.ages == (0, 16)
    assert life.mortality_at_age()[-3:].tolist() == [0.3, 0.4, 0.5]
    life = biology(albacore, "14\t0.2\t1\t40\n15+\t0.2\t1\t41", 0, 0).analysis.stock.biology
    assert (life.ages, life.weight[-2:]) == ((0, 15), (40, 41))


TABLE = "Edad\tM\tMadurez\tPeso (g)\n1\t0,4\t0\t500\n2\t0,3\t0,5\t2500\n3\t0,2\t1\t6000\n4+\t0,2\t1\t9000\n"


def test_a_whole_table_with_a_plus_group_becomes_the_biology(albacore, plain):
    for before in (albacore, plain):
        stock = biology(before, TABLE).analysis.stock
        assert (stock.biology.ages, stock.biology.weight) == ((1, 4), (0.5, 2.5, 6, 9))
        assert stock.model_type == before.stock.model_type


def test_a_stock_with_no_biology_keeps_a_draft_until_it_is_used(plain):
    draft = biology(plain, "0.5\n2\n4", 1, 2).analysis
    for age, column, text in ((1, 0, "0.3"), (1, 1, "0")):
        draft = biology_edits.with_cell(draft, age, column, text).analysis
    draft = analyses.load(analyses.save(biology_edits.with_cell(draft, 3, 1, "1").analysis))
    assert draft.stock == plain.stock
    with pytest.raises(InputError, match="Maturity at age 2: This is blank"):
        biology_edits.with_draft_used(draft)
    used = biology_edits.with_draft_used(biology_edits.with_cell(draft, 2, 1, "0.5").analysis).analysis
    life = used.stock.biology
    assert (life.ages, life.natural_mortality, life.maturity) == ((1, 3), (0.3,), (0, 0.5, 1))
    assert used.view == {}


@pytest.mark.parametrize(
    ("text", "row", "column"),
    [
        ("10\t11,5\r\n", 1, 1),
        ("1993\t1994\n10\t11.5", 1, 5),
        ("Trajectory\t1993\t1994\nB\t10\t11.5", 4, 0),
        ("1993\t10\n1994\t11.5", 1, None),
        ("Year\tB\n1993\t10\n1994\t11.5", 0, 0),
    ],
)
def test_tacs_go_to_their_years_whether_those_run_across_or_down(albacore, text, row, column):
    paths = with_tacs(albacore, Paste(text, row, column)).analysis.stock.trajectories
    assert paths == albacore.stock.trajectories | {"B": (28, 10, 11.5, *[20] * 7)}


def test_a_named_row_of_tacs_adds_a_trajectory_and_a_bad_one_is_refused(albacore):
    paths = with_tacs(albacore, Paste("Mine" + "\t1.234" * 10, 0, None)).analysis.stock.trajectories
    assert paths == albacore.stock.trajectories | {"Mine": (1.234,) * 10}
    for paste, message in (
        (Paste("1\t2", 0, 9), "outside the projected years"),
        (Paste("1\n2", 7, 0), "past the last trajectory"),
        (Paste("x\t2", 0, 1), "Trajectory 'A', 1993: 'x' is not a number"),
        (Paste("Mine\t1", 0, None), "Trajectory 'Mine', 1993"),
    ):
        with pytest.raises(InputError, match=message):
            with_tacs(albacore, paste)
