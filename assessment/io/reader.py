"""The one way from a file's bytes to its cells."""

from assessment.errors import InputError, Problem
from assessment.io.archive import check_upload_size, is_zip
from assessment.io.delimited import split_text
from assessment.io.raw import RawTable
from assessment.io.text import decode_text
from assessment.io.workbook import read_workbook

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_binary_table(content: bytes) -> bool:
    """Whether the bytes are a workbook's, old or new, and so not text."""
    return is_zip(content) or content.startswith(_OLD_OFFICE)


def read_raw(content: bytes, name: str) -> list[RawTable]:
    """The table of a text file, or one for each sheet of a workbook. The content decides, not the name."""
    check_upload_size(len(content), name)
    if content.startswith(_OLD_OFFICE):
        what = "This is an old .xls workbook, or one with a password."
        raise InputError(Problem(name, what, "Save it as .xlsx without a password, or as CSV."))
    if is_zip(content):
        tables = read_workbook(content, name)
    else:
        notes: list[str] = []
        text = decode_text(content, name, notes)
        tables = [split_text(text, name, tuple(notes))]
    if not any(table.rows for table in tables):
        raise InputError(Problem(name, "The file is empty.", "Give a header row, then a row for each year."))
    return tables
