import re
import shutil

import openpyxl
import pytest

import assessment
from assessment.errors import InputError
from assessment.io import csv_bytes, load_stock, safe_file_name
from assessment.io.tables import read_table
from assessment.locations import BUNDLED_STOCKS


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(BUNDLED_STOCKS / "albacore", tmp_path / "stock")


def rewrite(file, old, new):
    file.write_text(file.read_text().replace(old, new))


SAVED_AS = {
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "French in a code page": lambda text: text.replace("year", " Année ").encode("cp1252"),
    "capitals and a mark": lambda text: text.upper().encode("utf-8-sig"),
    "title, total and note": lambda text: f"Table 1, 1994\n\n{text},\nTotal,773.3\n* adjusted\n".encode(),
    "footnote marks": lambda text: text.replace("30.2", "30.2*").encode(),
    "year last, rows reversed": lambda text: "\n".join(
        ",".join(line.split(",")[::-1]) for line in text.split()[:1] + text.split()[:0:-1]
    ).encode(),
}


@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_as_people_save_it(folder, way):
    (folder / "catch.csv").write_bytes(SAVED_AS[way]((folder / "catch.csv").read_text()))
    assert load_stock(folder) == load_stock("albacore")


@pytest.mark.parametrize(
    ("other", "value"), [("2,5", 1.234), ("2.5", 1234), ("1,000,000", 1234), ("1.000,5", 1.234)]
)
def test_the_rest_of_the_table_settles_a_comma(other, value):
    assert read_table(f"year;x\n2000;1,234\n2001;{other}".encode(), "x.csv").columns["x"][0] == value


def test_a_comma_that_nothing_settles_is_refused():
    with pytest.raises(InputError, match=r"row 2 \(2000\).*ambiguous"):
        read_table(b"year;x\n2000;1,234\n2001;7", "x.csv")


def test_a_total_column_is_never_counted_as_a_fleet():
    with pytest.raises(InputError, match="count the catch twice"):
        read_table(b"year,a,b,Total\n2000,1,2,3", "catch.csv")


def test_a_workbook_reads_as_its_csv(folder):
    book, catch = openpyxl.Workbook(), load_stock(folder).data.catch
    for row in (
        ["Catches"],
        [],
        ["Year", "all_fleets"],
        *zip(catch.rows, catch.columns["all_fleets"], strict=True),
    ):
        book.active.append(row)
    book.save(folder / "catch.xlsx")
    assert load_stock(folder, {"data.catch": "catch.xlsx"}) == load_stock("albacore")


def test_every_wrong_cell_and_key_is_named_at_once(folder):
    for old, new in (
        ("1960,10.5", "1960,ten"),
        ("1962,18.9", "1962,-1"),
        ("1970,23.6\n", ""),
        ("1980,", "1979,"),
    ):
        rewrite(folder / "catch.csv", old, new)
    rewrite(folder / "index.csv", "1961,,,4.18", "1961,,,0\n1940,,,3\n196O,,,3\n1941,,,,3")
    rewrite(folder / "stock.toml", "maturity", "maturty")
    with pytest.raises(InputError) as raised:
        load_stock(folder)
    for expected in (
        "catch.csv, row 5 (1960), column 'all_fleets': 'ten' is not a number",
        "catch.csv, row 7 (1962), column 'all_fleets': The catch -1 is negative",
        "catch.csv, row 15 (1971): The catch of year 1970 is missing",
        "catch.csv, row 24 (1979): 1979 is repeated: it is also in row 23",
        "index.csv, row 4 (1961), column 'japan': The index is zero",
        "index.csv, row 5 (1940), column 'japan': 1940 is outside the catch years",
        "index.csv, row 6: '196O' is not a whole year",
        "index.csv, row 7 (1941): '3' is in column 5, which has no name",
        "stock.toml, biology.maturty: Unknown key. Did you mean 'maturity'?",
    ):
        assert expected in str(raised.value)


def test_a_sentinel_is_missing_with_a_note(folder):
    rewrite(folder / "index.csv", "5.08", "-999")
    notes = []
    assert load_stock(folder, notes=notes).data.index.columns["japan"][:2] == (5.8, None)
    assert notes == ["index.csv, row 3 (1960), column 'japan': Took -999 as a missing value."]
    with pytest.warns(UserWarning, match="-999"):
        assessment.load(folder)


def test_names_stay_text_in_saved_files():
    assert csv_bytes(["=1+1"], [["@x", -2.5]]).decode("utf-8-sig").split() == ["'=1+1", "'@x,-2.5"]
    assert re.fullmatch(r"[\w-]+", safe_file_name("../<b>: x"))
