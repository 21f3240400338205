"""A table as it stands in a file, before any cell is given a meaning."""

from collections.abc import Iterable
from dataclasses import dataclass

from assessment import limits
from assessment.compiled import checkpoint
from assessment.errors import InputError, Problem

Value = str | float
"""A cell: trimmed text (empty when blank), or a number that a workbook stored as one."""


@dataclass(frozen=True)
class RawRow:
    """A row that is not empty, with the number that an editor or a spreadsheet shows beside it."""

    number: int
    cells: tuple[Value, ...]

    def cell(self, column: int) -> Value:
        """The cell in a column counted from 0; blank past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class RawTable:
    """A text file, or one sheet of a workbook."""

    file: str
    rows: tuple[RawRow, ...]
    sheet: str | None = None
    delimiter: str | None = None
    """What separates the cells of a text file; a space stands for any run of white space."""
    notes: tuple[str, ...] = ()

    def place(self, row: int | None = None, key: int | None = None, column: str | None = None) -> str:
        """A place for a message, such as `catch.csv, row 7 (1962), column 'longline'`."""
        place = self.file if self.sheet is None else f"{self.file}, sheet '{self.sheet}'"
        if row is not None:
            place += f", row {row}" if key is None else f", row {row} ({key})"
        return place if column is None else f"{place}, column '{column}'"


def raw_row(number: int, values: Iterable[Value]) -> RawRow | None:
    """A row with its text trimmed and its trailing blanks cut; `None` if nothing is left."""
    cells = [_trim(value) if isinstance(value, str) else value for value in values]
    while cells and cells[-1] == "":
        cells.pop()
    return RawRow(number, tuple(cells)) if cells else None


def _trim(text: str) -> str:
    # As in a spreadsheet, an apostrophe keeps what follows it as it is.
    return text if text.startswith("'") else text.replace("\u200b", "").strip()


def cell_text(value: Value) -> str:
    """A cell as a person would type it."""
    return value if isinstance(value, str) else repr(value).removesuffix(".0")


def quoted(value: Value) -> str:
    """A cell for a message: in quotes, on one line, and short."""
    text = " ".join(cell_text(value)[:200].split())
    return f"'{text}'" if len(text) <= 40 else f"'{text[:40]}…'"


def check_cell_count(count: int, name: str) -> None:
    """Refuse a file that is far larger than any stock's data. Readers call it for each row."""
    checkpoint()
    if count > (most := limits.CELLS.value):
        what = f"The file has more than the limit of {most:,} cells."
        raise InputError(Problem(name, what, "Copy just the yearly tables to a new file."))
