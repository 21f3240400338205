import io

import pytest
from openpyxl import Workbook

from assessment.errors import InputError
from assessment.io import read_raw, read_table
from assessment.stock import Table

CLEAN = "year,Sète,b\n1990,1234.5,2\n1991,30.2,\n"
EXPECTED = Table(rows=(1990, 1991), columns={"Sète": (1234.5, 30.2), "b": (2.0, None)})


def workbook(**sheets):
    book, buffer = Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def refusal(content, **options):
    with pytest.raises(InputError) as caught:
        read_table(content, "t.csv", **options)
    return caught.value


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    assert read_table(CLEAN.replace("\n", line_end).encode(encoding), "t.csv") == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "Année;Sète;b\n1990;1.234,5;2\n1991;30,2;-\n",
        "sep=;\nAÑO ; Sète ; b\n1990;1\u202f234,5;2\n1991;30,2;n/a\n",
        "Ano\tSète\tb\n1991\t30.2*\tNA\n1990\t1,234.5\t2\n",
        "year   Sète  b\n1990 1234.5  2\n1991   30.2 NA\n",
        "Catch, by fleet\n\nyear,Sète,b\n,t,t\n1990,1234.5,2\n,,\n1991,30.2\nTotal,1264.7,2\nSource: us, 2020\n",
        '"","year","Sète","b"\n"1",1990,"1,234.50",2\n"2",1991,30.2,NA\n',
        ",season,Sète,b,Notes\n,1990.0,1234.5,2,revised\n,1991*,30.2,—,\n",
    ],
)
def test_a_table_as_people_save_it_equals_the_clean_one(text):
    assert read_table(text.encode(), "t.csv") == EXPECTED


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.234), ("2.5", 1234), ("1,000,000", 1234)])
def test_the_rest_of_the_table_settles_an_ambiguous_number(other, value):
    assert read_table(f"year;a;b\n1990;1,234;{other}".encode(), "t.csv").columns["a"] == (value,)


@pytest.mark.parametrize("text", ['year,a\n1990,"1,234"', "year;a\n1990;1.234", "year\ta\n1\t1.234\n2\t850"])
def test_an_ambiguous_number_needs_the_decimal_mark(text):
    assert "could be 1.234 or 1234" in str(refusal(text.encode()))
    assert {read_table(text.encode(), "t", decimal=mark).columns["a"][0] for mark in ".,"} == {1.234, 1234}


def test_every_problem_is_reported_with_its_row_and_a_fix():
    problems = refusal(b"Title\n\nyear,a\n1990,lots\n1990,2\n19x1,3\n1992,1,234\n").problems
    assert {problem.where for problem in problems} == {
        "t.csv, row 4 (1990), column 'a'",
        "t.csv, row 5 (1990)",
        "t.csv, row 6",
        "t.csv, row 7 (1992)",
    }
    assert all(problem.fix for problem in problems)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"1990,1\n1991,2\n", "No header"),
        (b"year,a,a\n1990,1,2\n", "Two columns"),
        (b'year,a\n1990,"1\n1991,2\n', "never closed"),
        (b"year,a\n1990,1e999\n", "not a number"),
        (b"year a b\n1990 1\n", "fewer cells"),
        (b"\xd0\xcf\x11\xe0", "workbook is damaged"),
        (b"PK\x03\x04", "damaged"),
        (b"year,a\n" + b"".join(b"%d,1\n" % year for year in range(301)), "limit of 300 years"),
        (b"\n" * 400_000, "limit of 300,000 cells"),
        (workbook(a=[["year", "a"], [1990, "=1+1"]]), "not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(content, message):
    assert message in str(refusal(content))


def test_a_sentinel_is_missing_in_an_index_but_not_in_a_catch():
    content, notes = b"year,a\n1990,-999\n", []
    assert read_table(content, "t.csv", "index", notes=notes).columns["a"] == (None,)
    assert notes == ["t.csv, row 2 (1990), column 'a': Took -999 as a missing value."]
    assert read_table(content, "t.csv", "catch").columns["a"] == (-999,)


def test_an_all_zero_age_row_is_dropped_with_a_note():
    notes = []
    assert read_table(b"year,1,2\n1990,0,0\n1991,0,3\n", "t.csv", "ages", notes=notes).rows == (1991,)
    assert notes == ["t.csv, row 2 (1990): Left out, because every age is zero."]


def test_every_sheet_is_read_and_the_role_chooses_one():
    content = workbook(
        Catch=[["Landings"], [], ["Year", "Sète", "b"], [1990, 1234.5, 2], [1991, "30,2", None]],
        Index=[["year", "cpue"], [1990, 1.234]],
    )
    sheets = read_raw(content, "t.xlsx")
    assert {raw.sheet: [row.number for row in raw.rows] for raw in sheets} == {
        "Catch": [1, 3, 4, 5],
        "Index": [1, 2],
    }
    assert read_table(content, "t.xlsx") == EXPECTED
    assert read_table(content, "t.xlsx", "index").columns == {"cpue": (1.234,)}
    assert "Several sheets" in str(refusal(content, role="effort"))
