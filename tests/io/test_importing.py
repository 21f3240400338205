"""Every format gives the same stock, and whatever is wrong is told by file and row."""

import csv
import io
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import assessment
from assessment.io import load_stock, stock_workbook, stock_zip, template_workbook, workbook_bytes
from assessment.io.archive import zip_bytes
from assessment.io.importing import Options, read_files
from tests.reference import formats
from tests.reference.formats import CATCH, JABBA, LINE, OBSERVED, ROWS, SURVEY, TRAWL, YEARS, table
from tests.reference.public import public, public_files

TOTALS = [(year, trawl + line, survey) for year, trawl, line, survey in ROWS]
TIDY = [
    (y, *rest)
    for y, t, n, s in ROWS
    for rest in (("catch", "trawl", t), ("catch", "line", n), ("cpue", "survey", s))
]
SHEETS = {
    "Read me": [["Data for the workshop"]],
    "Landings": [["Year", "trawl", "line", "Total"], *([y, t, n, t + n] for y, t, n, _ in ROWS)],
    "CPUE": [["Year", "survey"], *OBSERVED],
}
FORMATS = {
    "one table": {"demo.csv": formats.ONE_TABLE},
    "JABBA": JABBA,
    "nameless files": {"b.csv": table("Year,survey", OBSERVED), "a.csv": CATCH},
    "a zip of tables": {"demo.zip": zip_bytes({f"demo/{name}": content for name, content in JABBA.items()})},
    "Continuum": formats.CONTINUUM,
    "SPiCT": {"demo.txt": table("time,catch,CPUE", TOTALS, "\t")},
    "decimal years": {
        "demo.csv": table("timeC,obsC,timeI,obsI", ((y, c, y + 0.25, s) for y, c, s in TOTALS))
    },
    "quarters": {
        "catch.csv": table("year,quarter,catch", ((y, q, c / 2) for y, c, _ in TOTALS for q in (1, 3))),
        "index.csv": JABBA["cpueDEMO.csv"],
    },
    "long": {"demo.csv": table("year,type,name,value", TIDY)},
    "long by fleet": {
        "catch.csv": table(
            "fleet,year,tonnes", ((name, y, v) for y, kind, name, v in TIDY if kind == "catch")
        ),
        "cpue.csv": table("year,index,value,cv", ((year, "survey", value, 0.2) for year, value in OBSERVED)),
    },
    "workbook": {"demo.xlsx": workbook_bytes(SHEETS)},
    "ASPIC": {"demo.inp": formats.ASPIC},
    "SS3": {"data.ss": formats.SYNTHESIS},
}


def _cells(change):
    def save(content):
        rows = list(csv.reader(io.StringIO(content.decode()), delimiter="\t" if b"\t" in content else ","))
        return "".join(";".join(row) + "\n" for row in change(rows)).encode()

    return save


AS_TEXT = {
    "BOM and CRLF": lambda content: b"\xef\xbb\xbf" + content.replace(b"\n", b"\r\n"),
    "UTF-16": lambda content: content.decode().encode("utf-16"),
    "blank lines": lambda content: content.replace(b"\n", b"\n\n"),
}
AS_TABLES = {
    "decimal commas": _cells(lambda rows: [[cell.replace(".", ",") for cell in row] for row in rows]),
    "shouted": _cells(lambda rows: [[f" {cell.upper()} " for cell in rows[0]], *rows[1:]]),
    "titled": _cells(lambda rows: [["Table 1. The data"], [], *rows, [], ["Source: the secretariat"]]),
    "upside down": _cells(lambda rows: [rows[0], *rows[:0:-1]]),
    "NA": _cells(lambda rows: [[cell or "NA" for cell in row] for row in rows]),
}


def imported(files, **options):
    return read_files(files, Options(**options)).accepted()


def assert_is_the_demo(stock):
    catch, index = stock.data.catch, stock.data.index
    assert np.nansum(catch.values(catch.columns, YEARS), axis=1).tolist() == np.add(TRAWL, LINE).tolist()
    assert catch.rows == tuple(YEARS)
    np.testing.assert_array_equal(index.values(index.columns, YEARS)[:, -1], np.array(SURVEY, dtype=float))


def messages(files, **options):
    return [str(problem) for problem in read_files(files, Options(**options)).problems]


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_and_each_way_of_saving_it_gives_the_same_stock(name):
    files = FORMATS[name]
    answers = {"choices": {"anglers": "ignore"}} if name == "SS3" else {}
    stock = imported(files, **answers)
    assert_is_the_demo(stock)
    assert stock.model_type == "schaefer"
    ways = (
        {}
        if name in ("workbook", "a zip of tables")
        else AS_TEXT | ({} if name in ("ASPIC", "SS3") else AS_TABLES)
    )
    for save in ways.values():
        assert_is_the_demo(imported({file: save(content) for file, content in files.items()}, **answers))


def test_jabbas_log_errors_become_cvs_of_the_same_variance():
    cv = imported(JABBA).data.index_cv.columns["survey"][0]
    assert math.log1p(cv**2) == pytest.approx(0.2**2)


@pytest.mark.parametrize(
    ("header", "spread", "cv"),
    [("CV", lambda value: 0.3, 0.3), ("SE", lambda value: value * 250, 0.25)],
)
def test_an_error_column_belongs_to_the_index_before_it(header, spread, cv):
    rows = ((year, 1000 * value, spread(value), value, 0.1) for year, value in OBSERVED)
    stock = imported({"catch.csv": CATCH, "index.csv": table(f"year,north,{header},south,{header}", rows)})
    assert stock.data.index_cv.columns["north"][0] == pytest.approx(cv)
    assert stock.data.index_cv.columns["south"][0] == pytest.approx(0.1, abs=1e-3)


def test_the_continuum_tools_fleet_numbers_count_fleets_and_then_surveys():
    draft = read_files(formats.CONTINUUM)
    ages = draft.stock.data.ages
    assert (ages["line"].rows, ages["line"].columns) == ((2004,), {"0": (3,), "1": (12,), "2": (15,)})
    assert ages["survey"].rows == (2006,)
    assert draft.stock.indices["survey"].fleet == "survey"
    assert any("every age is zero" in note for note in draft.notes)


def test_aspic_gives_its_settings_and_an_index_from_effort():
    stock = imported({"demo.inp": formats.ASPIC})
    assert (stock.name, stock.model.initial_depletion, stock.model.index_weighting) == (
        "Demo # stock",
        0.9,
        "pooled",
    )
    assert stock.data.index.columns["line"] == (None, None, *[0.5] * 8)


def test_stock_synthesis_is_read_past_discards_and_lengths_and_says_what_it_left():
    draft = read_files({"data.ss": formats.SYNTHESIS}, Options({"anglers": "ignore"}))
    assert {fleet: t.columns for fleet, t in draft.stock.data.ages.items()} == {
        "line": {"0": (3,), "1": (12,), "2": (15,)}
    }
    for told in (
        "'anglers', which is in numbers",
        "discards, mean body sizes, lengths",
        "by length class",
        "were added",
    ):
        assert told in " ".join(draft.notes)


def test_the_public_aspic_file_gives_its_published_tables():
    stock = imported(public_files("peer_formats", "albn.inp"))
    tables = imported(public_files("peer_formats", "aspic_albn_catch.csv", "aspic_albn_index.csv"))
    assert stock.data == tables.data
    assert assessment.fit(stock)["msy"] == pytest.approx(39_070, rel=0.02)  # ASPIC's continuous model


def test_the_public_synthesis_file():
    data = imported(public_files("peer_formats", "data.ss")).data
    assert (data.catch.rows[0], data.catch.columns["FISHERY"][10]) == (1971, 10_000)
    assert data.index.values(["SURVEY1", "SURVEY2"], [2001]).tolist() == [[37338.3, 1.69379]]
    assert data.ages["FISHERY"].values(data.ages["FISHERY"].columns, [1971]).sum() == 75


def test_the_public_jabba_files_match_their_tidied_copies():
    with pytest.warns(UserWarning):
        stock = assessment.import_files(*public("iccat_swordfish_south/original").glob("*SWO_SA.csv"))
    tidy = imported(public_files("iccat_swordfish_south", "catch.csv", "index.csv", "se.csv"))
    assert stock.data.catch == tidy.data.catch
    for name, values in tidy.data.index.columns.items():
        assert stock.data.index.columns[name] == values
        assert stock.data.index_cv.columns[name] == tidy.data.index_cv.columns[name]


def test_a_guess_is_told_and_can_be_corrected():
    files = {"Pasted": table("n,a,b,when", ((n, s, c, y) for n, (y, c, s) in enumerate(TOTALS)), "\t")}
    assert any("The guess is: catch" in note for note in read_files(files).notes)
    choices = {"Pasted: year column": "3", "Pasted: n": "ignore", "a": "index", "b": "catch"}
    assert_is_the_demo(imported(files, choices=choices))
    assert "Did you mean 'catch'?" in messages(files, choices=choices | {"b": "cach"})[0]


def test_a_fleet_is_not_taken_for_something_else_by_its_name():
    files = {
        "catch.csv": table("year,Troll CPUE,SE", (row[:3] for row in ROWS)),
        "cpue.csv": JABBA["cpueDEMO.csv"],
    }
    assert_is_the_demo(imported(files))


def test_a_catch_given_twice_counts_once_and_a_wrong_total_is_questioned():
    assert_is_the_demo(imported(JABBA | {"landings copy.csv": CATCH}))
    wrong = table("year,trawl,total", ((y, t, 2 * t) for y, t, _, _ in ROWS))
    assert "count the catch twice" in read_files(JABBA | {"catchDEMO.csv": wrong}).open_questions[0].text


def test_every_fault_is_told_at_once_with_its_file_and_row():
    catch = b"year,a\n2001,5\n2002,-1\n2002,6\n2004,lots\n2005,7\n"
    index = b"year,b\n2001,0\n2002,-999\n2004,3\n2009,2\n"
    draft = read_files({"catch.csv": catch, "index.csv": index})
    told = {(problem.where.partition(" (")[0], problem.what.split()[-1]) for problem in draft.problems}
    assert told == {
        ("catch.csv, row 3", "negative."),
        ("catch.csv, row 4", "3."),
        ("catch.csv, row 5", "number."),
        ("catch.csv, row 5", "row."),
        ("index.csv, row 2", "logarithm."),
        ("index.csv, row 5", "2005."),
        ("index.csv", "model."),
    }
    assert all(problem.fix for problem in draft.problems)
    assert draft.stock is None and draft.catch.rows[0] == 2001
    assert any("-999 as a missing value" in note for note in draft.notes)


def test_doubts_are_asked_and_can_be_answered():
    files = {"demo.csv": table("year,catch,cpue", ((y, f"1,{y - 1900}", y - 2001) for y in YEARS), ";")}
    draft = read_files(files)
    assert draft.asks_decimal and draft.has_zeros and draft.stock is None
    for mark, first in ((",", 1.101), (".", 1101)):
        stock = imported(files, decimal=mark, zeros_missing=True)
        assert (stock.data.catch.columns["catch"][0], stock.data.index.columns["cpue"][0]) == (first, None)


def test_the_unit_comes_from_a_heading():
    for heading, unit in (("Catch ('000 t)", "kt"), ("landings_kg", "kg"), ("Captura (toneladas)", "t")):
        assert imported({"demo.csv": table(f"Año,{heading},CPUE (kg/day)", TOTALS)}).unit == unit


def test_new_tables_can_replace_a_stocks_and_keep_its_biology():
    albacore = load_stock("albacore")
    index = table("year,new", ((year, 2000 - year) for year in range(1970, 1992)))
    stock = imported({"cpue.csv": index}, onto=albacore, replacing=True)
    assert (stock.index_names, stock.biology, stock.data.catch) == (
        ("new",),
        albacore.biology,
        albacore.data.catch,
    )


def test_downloads_and_the_template_read_back():
    albacore = load_stock("albacore")
    assert imported({"stock.zip": stock_zip(albacore)}) == albacore
    stock = imported({"template.xlsx": template_workbook()})
    assert (stock.data, stock.name, stock.unit) == (albacore.data, albacore.name, "kt")


def test_no_name_becomes_a_formula_in_a_workbook():
    names = ["=1+1", "@SUM(A1)", "-2", "+cmd"]
    catch = {"rows": list(YEARS), "columns": {name: [n + 1.0] * 10 for n, name in enumerate(names)}}
    stock = assessment.load(imported(JABBA), {"name": "=HYPERLINK()", "data.catch": catch})
    content = stock_workbook(stock)
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    again = imported({"stock.xlsx": content})
    assert (again.name, list(again.data.catch.columns)) == (stock.name, names)


def test_a_long_table_also_serves_a_stock_folder(tmp_path):
    (tmp_path / "all.csv").write_bytes(table("year,type,name,value", TIDY))
    (tmp_path / "stock.toml").write_text('[data]\ncatch = "all.csv"\nindex = "all.csv"')
    assert_is_the_demo(load_stock(tmp_path))


def test_the_size_limits_hold_across_files_and_inside_zips():
    assert "limit of 10 MB" in messages({f"{n}.csv": b"1" * 4_000_000 for n in range(3)})[0]
    inner = zip_bytes({"[Content_Types].xml": b" " * 30_000_000})
    assert "50 MB unpacked" in messages({"a.zip": zip_bytes({"a.xlsx": inner, "b.xlsx": inner})})[0]


SAMPLES = [(files, name) for files in FORMATS.values() for name in files]
DAMAGE = st.binary(max_size=6) | st.sampled_from(
    [b"-9999", b"1e300", b"\n", b",", b"-1", b"0", b"9999", b'"', b"#"]
)


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(st.sampled_from(SAMPLES), st.floats(0, 1), st.integers(0, 40), DAMAGE)
def test_any_damage_to_any_format_gives_a_stock_or_a_message(sample, where, lost, damage):
    files, name = sample
    at = int(where * len(files[name]))
    draft = read_files(files | {name: files[name][:at] + damage + files[name][at + lost :]})
    assert (draft.stock is None) == bool(draft.obstacles())


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.sampled_from([b"", b"FIT\n", b"1990\n2000\n1\n", b"PK\x03\x04", b"year,"]), st.binary(max_size=200))
def test_any_bytes_give_a_message(start, content):
    assert all(
        problem.what and problem.fix for problem in read_files({"x": start + content}).problems or [None]
    )


def test_the_neighbours_settle_a_thousands_separator():
    draft = read_files(
        {"demo.csv": table("year,catch,cpue", ((y, f"{round(c):,}", y - 2000) for y, c, _ in TOTALS), "\t")}
    )
    assert draft.stock.data.catch.columns["catch"][4:6] == (992, 1080)
    assert any("neighbouring" in note for note in draft.notes)
