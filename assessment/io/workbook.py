"""The sheets of a zipped workbook, .xlsx or .ods, as cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from assessment.io.archive import unzip, zip_bytes
from assessment.io.raw import RawTable, Value, check_cell_count, raw_row
from assessment.io.workbook_faults import damage_reported, not_a_workbook
from assessment.io.workbook_ods import is_open_document, read_ods

_TAGS_PER_CELL = 4


def read_workbook(content: bytes, name: str) -> list[RawTable]:
    """Every sheet that is not empty. A formula gives the result that was saved with it."""
    parts = unzip(content, name)
    markup = [part for path, part in parts.items() if "/media/" not in path]
    check_cell_count(sum(part.count(b"<") for part in markup) // _TAGS_PER_CELL, name)
    if is_open_document(parts):
        return read_ods(parts, name)
    if "[Content_Types].xml" not in parts or "xl/workbook.bin" in parts or "word/document.xml" in parts:
        raise not_a_workbook(name)
    with damage_reported(name):
        if any(b"<!DOCTYPE" in part for part in markup):
            raise ValueError("entities could expand past the limits")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            # Packed anew, so that openpyxl sees only the bytes that were measured.
            return list(_sheets(zip_bytes(parts, zipfile.ZIP_STORED), name))


def _sheets(content: bytes, name: str) -> Iterator[RawTable]:
    from openpyxl import load_workbook

    results: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    formulas: Any = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
    count = 0
    for sheet, as_typed in zip(results.worksheets, formulas.worksheets, strict=True):
        sheet.reset_dimensions()  # some programs record the wrong size
        as_typed.reset_dimensions()
        rows = []
        for number, (cells, typed) in enumerate(zip(sheet.rows, as_typed.values, strict=True), start=1):
            check_cell_count(count := count + max(len(cells), 1), name)
            if row := raw_row(number, map(_value, cells, typed)):
                rows.append(row)
        if rows:
            yield RawTable(name, tuple(rows), sheet=sheet.title)


def _value(cell: Any, typed: Any) -> Value:
    if cell.value is None:
        # A formula that was never calculated must not pass for a blank.
        return "" if typed is None or cell.data_type == "str" else str(typed)
    return float(cell.value) if type(cell.value) in (int, float) else str(cell.value)
