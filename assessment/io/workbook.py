"""The sheets of an .xlsx workbook as cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from assessment.errors import InputError, Problem
from assessment.io.archive import unzip, zip_bytes
from assessment.io.raw import RawTable, Value, check_cell_count, raw_row

_TAGS_PER_CELL = 4


def read_workbook(content: bytes, name: str) -> list[RawTable]:
    """Every sheet that is not empty. A formula gives the result that was saved with it."""
    parts = unzip(content, name)
    if "[Content_Types].xml" not in parts:
        raise InputError(Problem(name, "This is not an .xlsx workbook.", "Save the table as .xlsx or CSV."))
    markup = [part for path, part in parts.items() if "/media/" not in path]
    check_cell_count(sum(part.count(b"<") for part in markup) // _TAGS_PER_CELL, name)
    try:
        if any(b"<!DOCTYPE" in part for part in markup):
            raise ValueError("entities could expand past the limits")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            # Packed anew, so that openpyxl sees only the bytes that were measured.
            return list(_sheets(zip_bytes(parts, zipfile.ZIP_STORED), name))
    except InputError:
        raise
    except Exception:  # openpyxl has no exception type of its own for a damaged file
        raise InputError(Problem(name, "The workbook cannot be read.", "Save it as .xlsx or CSV.")) from None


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
