"""An .xls or .ods workbook gives the cells that the same .xlsx one gives, within the same limits."""

import io
import random
import struct
from datetime import datetime
from xml.sax.saxutils import escape

import openpyxl
import pytest
import xlwt
from xlwt.CompoundDoc import XlsDoc

from assessment.errors import InputError
from assessment.io import read_raw, read_table
from assessment.io.archive import zip_bytes
from assessment.io.importing import read_files
from tests.reference.formats import JABBA, ROWS

SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book)


def xls_book(**sheets):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if isinstance(value, datetime):
                    sheet.write(row, column, value, xlwt.easyxf(num_format_str="YYYY"))
                elif str(value).startswith("#"):
                    sheet.row(row).set_cell_error(column, value)
                elif str(value).startswith("="):
                    sheet.write(row, column, xlwt.Formula(value[1:]))
                elif value is not None:
                    sheet.write(row, column, value)
    return book


def xls(**sheets):
    return saved(xls_book(**sheets))


def in_container(stream):
    XlsDoc().save(buffer := io.BytesIO(), stream)
    return buffer.getvalue()


def cell(value=None, repeats=1):
    said, text = f'table:number-columns-repeated="{repeats}" ', ""
    if isinstance(value, bool):
        said += f'office:value-type="boolean" office:boolean-value="{str(value).lower()}"'
    elif isinstance(value, int | float):
        said, text = f'{said}office:value-type="float" office:value="{value}"', f"{value:.0f}"
    elif isinstance(value, datetime):
        said, text = f'{said}office:value-type="date" office:date-value="{value.date()}"', str(value.year)
    elif str(value).startswith("#"):
        said, text = f'{said}table:formula="of:=1/0" office:value-type="float" office:value="0"', value
    elif str(value).startswith("="):
        said += f'table:formula="of:{value}"'
    elif value:
        said, text = f'{said}office:value-type="string"', escape(value)
    return f"<table:table-cell {said}>{text and f'<text:p>{text}</text:p>'}</table:table-cell>"


def row(*cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(cells)}</table:table-row>'


def ods_of(prolog="", manifest=b"", kind="spreadsheet", **sheets):
    tables = "".join(
        f'<table:table table:name="{name}">{rows}</table:table>' for name, rows in sheets.items()
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zip_bytes(
        {
            "mimetype": f"application/vnd.oasis.opendocument.{kind}".encode(),
            "content.xml": f"{prolog}<office:document-content {SPACES}>{body}</office:document-content>".encode(),
            "META-INF/manifest.xml": manifest,
        }
    )


def ods(**sheets):
    return ods_of(**{name: "".join(row(*map(cell, line)) for line in rows) for name, rows in sheets.items()})


def refusal(content):
    with pytest.raises(InputError) as caught:
        read_table(content, "t")
    (problem,) = caught.value.problems
    assert problem.fix
    return str(problem)


each_format = pytest.mark.parametrize("workbook", [xlsx, xls, ods])


@each_format
def test_every_format_gives_the_same_cells(workbook):
    rows = [[" Sète & Co "], [], [datetime(1990, 1, 1), None, 1234.5678], [True, "#DIV/0!", "30,2", -3]]
    (table,) = read_raw(workbook(Empty=[], Prises=rows), "misnamed.csv")
    assert table.sheet == "Prises"
    assert [(line.number, line.cells) for line in table.rows] == [
        (1, ("Sète & Co",)),
        (3, ("1990-01-01 00:00:00", "", 1234.5678)),
        (4, ("True", "#DIV/0!", "30,2", -3.0)),
    ]


@pytest.mark.parametrize("workbook", [xls, ods])
def test_a_stock_is_imported_from_a_workbook_and_from_a_zip_of_one(workbook):
    content = workbook(
        Catch=[["year", "trawl", "line"], *(line[:3] for line in ROWS)],
        CPUE=[["year", "survey"], *((line[0], line[3]) for line in ROWS)],
    )
    expected = read_files(JABBA).stock.data
    for files in ({"stock": content}, {"a.zip": zip_bytes({"stock": content})}):
        data = read_files(files).accepted().data
        assert list(data.catch.columns.values()) == list(expected.catch.columns.values())
        assert list(data.index.columns.values()) == list(expected.index.columns.values())


@each_format
@pytest.mark.parametrize("value", ["=1+1", "#DIV/0!", datetime(1991, 3, 2)])
def test_an_uncalculated_formula_an_error_or_a_date_is_no_blank_and_no_number(workbook, value):
    message = refusal(workbook(a=[["year", "a", "b"], [1990, 1, 2], [1991, value, 3]]))
    assert "row 3 (1991), column 'a'" in message
    assert "is not a number" in message


def test_a_calculated_formula_gives_its_result_even_if_that_is_empty():
    stream = xls_book(a=[["year", "a", "b"], [1990, "=1+1", '=""']]).get_biff_data()
    old = in_container(stream.replace(struct.pack("<Q", 0xFFFF000000000003), struct.pack("<d", 2), 1))
    two = '<table:table-cell table:formula="of:=1+1" office:value-type="float" office:value="2"/>'
    empty = '<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
    for content in (old, ods_of(a=row(*map(cell, ["year", "a", "b"])) + row(cell(1990), two, empty))):
        assert read_raw(content, "t")[0].rows[1].cells == (1990, 2)


def test_repeats_are_written_out_but_the_blank_rest_of_a_sheet_and_comments_are_not():
    commented = (
        "<table:table-cell><office:annotation><text:p>check</text:p></office:annotation>"
        "<text:p>long<text:s/><text:span>line</text:span></text:p></table:table-cell>"
    )
    rows = [
        row(commented, "<table:covered-table-cell/>", cell(1)),
        row(cell(None, 16384), repeats=2),
        row(cell(None, 2), cell(7, 2), cell(None, 16380), repeats=2),
        row(cell(None, 16384), repeats=1_048_571),
    ]
    assert [(line.number, line.cells) for line in read_raw(ods_of(a="".join(rows)), "t")[0].rows] == [
        (1, ("long line", "", 1)),
        (4, ("", "", 7, 7)),
        (5, ("", "", 7, 7)),
    ]


@pytest.mark.parametrize(
    "rows",
    [
        row(cell(1, 10**12)),
        row(cell(1), repeats=10**12),
        row(cell(1, 1000), repeats=1000),
        row(cell(None, 10**9), cell(1)),
        row(cell(), repeats=10**6) + row(cell(1)),
    ],
    ids=["columns", "rows", "both", "far right", "far down"],
)
def test_repeated_and_far_away_cells_count_against_the_limit(rows):
    assert "limit of 300,000 cells" in refusal(ods_of(a=rows))


def test_far_away_cells_of_an_xls_count_against_the_limit():
    assert "limit of 300,000 cells" in refusal(xls(a=[[*[None] * 255, 1]] * 1200))
    book = xlwt.Workbook()
    for title in "abcde":
        book.add_sheet(title).write(65535, 0, 1)
    assert "limit of 300,000 cells" in refusal(saved(book))


def test_a_password_damage_and_other_documents_each_get_one_message():
    old = xls(a=[["year", "a"], [1990, 1]])
    stream = xls_book(a=[[1]]).get_biff_data()
    locked = in_container(stream[:20] + struct.pack("<HH", 0x2F, 6) + bytes(6) + stream[20:])

    def with_stream_called(title):
        at = old.index("Workbook".encode("utf-16-le"))
        return old[:at] + struct.pack("<64sH", title.encode("utf-16-le"), 2 * len(title) + 2) + old[at + 66 :]

    for content in (locked, with_stream_called("EncryptedPackage"), ods_of(manifest=b"<encryption-data/>")):
        assert refusal(content) == "t: The workbook is protected by a password. Save it without one."
    for content in (with_stream_called("WordDocument"), ods_of(kind="text")):
        assert "not an .xlsx, .xls or .ods workbook" in refusal(content)
    for content in (old[:2000], in_container(stream[:-40]), ods_of(a="<"), ods_of("<!DOCTYPE a>", a="")):
        assert "damaged" in refusal(content)


def test_damage_to_an_xls_never_escapes_as_another_error():
    whole, chance = xls(a=[["year", "a"], [1990, 1.5], [1991, 2]]), random.Random(1)
    for _ in range(200):
        content = bytearray(whole)
        for _ in range(6):
            content[chance.randrange(8, len(content))] = chance.randrange(256)
        try:
            read_raw(bytes(content), "t")
        except InputError as error:
            assert len(error.problems) == 1
