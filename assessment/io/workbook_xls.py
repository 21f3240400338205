"""The sheets of an .xls workbook (Excel 5 to 2003) as cells."""

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from assessment import limits
from assessment.io.raw import RawTable, Value, check_cell_count, raw_row
from assessment.io.workbook_faults import UNCALCULATED, damage_reported, has_password, not_a_workbook

# The numbers of the records that matter here, from Microsoft's [MS-XLS].
_BEGIN = 0x0809
_END = 0x000A
_PASSWORD = 0x002F
_SHEET = 0x0085
_CALCULATED_BY = 0x01C1
_RUN_OF_NUMBERS = 0x00BD
_FORMULAS = (0x0006, 0x0206, 0x0406)
_CELLS = (*_FORMULAS, _RUN_OF_NUMBERS, 0x00D6, 0x00FD, 0x0203, 0x0204, 0x0205, 0x027E)
_RECORDS_PER_CELL = 4


@dataclass
class _Survey:
    """What the records say that xlrd does not."""

    empty_formulas: list[set[tuple[int, int]]] = field(default_factory=list)
    """For each worksheet, the row and column of each formula whose result is empty text."""
    calculated: bool = False
    """Whether a spreadsheet has worked the formulas out. A script that cannot leaves every result empty."""


def is_compound_file(content: bytes) -> bool:
    """Whether the bytes start as an .xls workbook does, or an .xlsx one that has a password."""
    return content.startswith(b"\xd0\xcf\x11\xe0")


def read_xls(content: bytes, name: str) -> list[RawTable]:
    """Every sheet that is not empty. A formula gives the result that was saved with it."""
    import xlrd

    tables = []
    with damage_reported(name):
        stream = _workbook_stream(content, name)
        survey = _survey(stream, name)
        book = xlrd.open_workbook(file_contents=stream, ragged_rows=True, logfile=io.StringIO())
        for sheet, empty_formulas in zip(book.sheets(), survey.empty_formulas, strict=True):
            rows = []
            for at in range(sheet.nrows):
                values = [_value(cell, book.datemode) for cell in sheet.row(at)]
                if not survey.calculated:
                    values = [UNCALCULATED if (at, n) in empty_formulas else v for n, v in enumerate(values)]
                if row := raw_row(at + 1, values):
                    rows.append(row)
            if rows:
                tables.append(RawTable(name, tuple(rows), sheet=sheet.name))
    return tables


def _workbook_stream(content: bytes, name: str) -> bytes:
    """olefile opens the container, since xlrd can go round for ever in a damaged one."""
    import olefile

    with olefile.OleFileIO(io.BytesIO(content)) as container:
        if container.exists("EncryptedPackage"):
            raise has_password(name)
        for title in ("Workbook", "Book"):
            if container.exists(title):
                if container.get_size(title) > len(content):
                    raise ValueError("the file is cut short")
                return container.openstream(title).read()
        if not container.listdir():
            raise ValueError("the directory is lost")
    raise not_a_workbook(name)


def _records(stream: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The number and body of each record of one sheet, or of the part that all sheets share."""
    depth = 0  # a chart in a sheet begins and ends too
    while True:
        number, size = struct.unpack_from("<HH", stream, start)
        depth += (number == _BEGIN) - (number == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield number, stream[start + 4 : start + 4 + size]
        else:
            yield 0, b""
        start += 4 + size


def _survey(stream: bytes, name: str) -> _Survey:
    """Refuses a workbook that is too large before xlrd fills in the blanks up to its farthest cells."""
    survey = _Survey()
    starts = []
    for number, body in _records(stream, 0):
        if number == _PASSWORD:
            raise has_password(name)
        if number == _CALCULATED_BY:
            survey.calculated = True
        if number == _SHEET and body[5] == 0:  # not a chart or a macro
            starts.append(int.from_bytes(body[:4], "little"))
    limits.FILES.check(len(starts), name)
    cells = records = 0
    most_records = _RECORDS_PER_CELL * (limits.CELLS.value + 1)
    for start in starts:
        widths: dict[int, int] = {}
        survey.empty_formulas.append(set())
        for number, body in _records(stream, start):
            if (records := records + 1) >= most_records:
                check_cell_count(records // _RECORDS_PER_CELL, name)
            if number not in _CELLS:
                continue
            row, column = struct.unpack_from("<HH", body)
            last = int.from_bytes(body[-2:], "little") if number == _RUN_OF_NUMBERS else column
            widths[row] = max(widths.get(row, 0), last + 1)
            if number in _FORMULAS:
                if body[6] == 3 and body[12:14] == b"\xff\xff":
                    survey.empty_formulas[-1].add((row, column))
                else:
                    survey.calculated = True
        blank_rows = max(widths, default=-1) + 1 - len(widths)
        check_cell_count(cells := cells + sum(widths.values()) + blank_rows, name)
    return survey


def _value(cell: Any, date_mode: int) -> Value:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#ERROR!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            return str(xlrd.xldate_as_datetime(cell.value, date_mode))
        except (OverflowError, ValueError):
            return "#VALUE!"
    return str(cell.value)
