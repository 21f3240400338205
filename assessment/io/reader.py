"""The one way from a file's bytes to its cells."""

from assessment.errors import InputError, Problem
from assessment.io.archive import check_upload_size, is_zip
from assessment.io.delimited import split_text
from assessment.io.raw import RawTable
from assessment.io.text import decode_text
from assessment.io.workbook import read_workbook
from assessment.io.workbook_xls import is_compound_file, read_xls


def is_binary_table(content: bytes) -> bool:
    """Whether the bytes are a workbook's, old or new, and so not text."""
    return is_zip(content) or is_compound_file(content)


def read_raw(content: bytes, name: str) -> list[RawTable]:
    """The table of a text file, or one for each sheet of a workbook. The content decides, not the name."""
    check_upload_size(len(content), name)
    if is_compound_file(content):
        tables = read_xls(content, name)
    elif is_zip(content):
        tables = read_workbook(content, name)
    else:
        notes: list[str] = []
        text = decode_text(content, name, notes)
        tables = [split_text(text, name, tuple(notes))]
    if not any(table.rows for table in tables):
        raise InputError(Problem(name, "The file is empty.", "Give a header row, then a row for each year."))
    return tables
