"""From raw cells to a `Table` of numbers, with notes on what was left out and every problem found."""

import re
from dataclasses import dataclass, field
from typing import Literal

from assessment import limits
from assessment.errors import Cell, InputError, Problem
from assessment.io.columns import value_columns
from assessment.io.layout import Layout, find_layout
from assessment.io.names import fold
from assessment.io.numbers import (
    DecimalMark,
    has_footnote,
    is_ambiguous,
    is_missing,
    parse_number,
    settle_decimal,
    shown_decimal,
)
from assessment.io.raw import RawRow, RawTable, Value, cell_text, quoted
from assessment.io.reader import read_raw
from assessment.stock import Table

Role = Literal["catch", "index", "index_cv", "effort", "ages", "age_classes"]

MOST_MESSAGES = 200

_SENTINEL = re.compile(r"-9+(\.9+)?")


@dataclass(frozen=True)
class Reading:
    """What was understood of a raw table. A cell that has a problem is blank in `table`."""

    raw: RawTable
    table: Table
    row_numbers: dict[int, int]
    """The file's row for each year or age class."""
    notes: list[str]
    problems: list[Problem]

    def place(self, cell: Cell) -> str:
        """Where a cell of the table is in the file."""
        number = None if cell.row is None else self.row_numbers.get(cell.row)
        return self.raw.place(number, cell.row, cell.column)


def read_table(
    content: bytes,
    name: str,
    role: Role = "catch",
    decimal: DecimalMark | None = None,
    notes: list[str] | None = None,
) -> Table:
    """The table in a file, or an `InputError` with every problem. Notes are appended to `notes`."""
    reading = parse_table(choose_sheet(read_raw(content, name), role), role, decimal)
    if reading.problems:
        raise InputError(reading.problems)
    if notes is not None:
        notes += reading.notes
    return reading.table


def choose_sheet(sheets: list[RawTable], role: Role, fleet: str = "") -> RawTable:
    """The sheet that is named for the role (or the fleet of an age table), or the only one with data."""
    if len(sheets) == 1:
        return sheets[0]
    for name in (role + fleet, fleet, role):
        if named := [sheet for sheet in sheets if fold(sheet.sheet or "") == fold(name)]:
            return named[0]
    filled = [sheet for sheet in sheets if _has_table(sheet, role)]
    if len(filled) > 1:
        what = f"Several sheets hold a table: {', '.join(str(sheet.sheet) for sheet in filled)}."
        raise InputError(Problem(sheets[0].file, what, f"Name the one to read '{role}'."))
    return (filled or sheets)[0]


def _key(role: Role) -> str:
    return "age_class" if role == "age_classes" else "year"


def _has_table(raw: RawTable, role: Role) -> bool:
    try:
        find_layout(raw, _key(role))
    except InputError:
        return False
    return True


def parse_table(raw: RawTable, role: Role = "catch", decimal: DecimalMark | None = None) -> Reading:
    """Read a wide table. Faults in rows and cells are returned; `InputError` means there is no table."""
    layout = find_layout(raw, _key(role))
    (limits.AGES if role == "age_classes" else limits.YEARS).check(len(dict(layout.rows)), raw.place())
    parser = _Parser(raw, role, [*raw.notes, *layout.notes], list(layout.problems))
    columns = value_columns(raw, layout, parser.notes, parser.problems)
    if role == "catch" and len(columns) > 1:
        what, fix = "A total beside the fleets would count the catch twice.", "Remove or rename the column."
        parser.problems += (Problem(raw.place(column=n), what, fix) for n in columns if fold(n) == "total")
    rows = parser.unique_rows(layout)
    cells = {name: {key: row.cell(at) for key, row in rows.items()} for name, at in columns.items()}
    values = parser.numbers(cells, decimal)
    keys = parser.sampled(values) if role == "ages" else list(rows)
    kept = {name: tuple(column[key] for key in keys) for name, column in values.items()}
    notes, problems = parser.notes[:MOST_MESSAGES], parser.problems[:MOST_MESSAGES]
    if hidden := len(parser.problems) - len(problems):
        problems.append(Problem(raw.place(), f"There are {hidden:,} more problems.", "Correct these first."))
    table = Table(key=_key(role), rows=tuple(keys), columns=kept)
    return Reading(raw, table, parser.row_numbers, notes, problems)


@dataclass
class _Parser:
    """Gathers the notes and problems of one table."""

    raw: RawTable
    role: Role
    notes: list[str]
    problems: list[Problem]
    row_numbers: dict[int, int] = field(default_factory=dict)

    def place(self, key: int, column: str | None = None) -> str:
        return self.raw.place(self.row_numbers[key], key, column)

    def refuse(self, key: int, column: str | None, what: str, fix: str) -> None:
        self.problems.append(Problem(self.place(key, column), what, fix, Cell(self.role, key, column)))

    def unique_rows(self, layout: Layout) -> dict[int, RawRow]:
        rows: dict[int, RawRow] = {}
        for key, row in layout.rows:
            if key in rows:
                what = f"{key} is repeated: it is also in row {rows[key].number}."
                self.problems.append(Problem(self.raw.place(row.number, key), what, "Keep one row for it."))
                continue
            rows[key], self.row_numbers[key] = row, row.number
            if self.raw.delimiter == " " and len(row.cells) < len(layout.header.cells):
                what = "The row has fewer cells than the header, and spaces do not show which are blank."
                self.refuse(key, None, what, "Write NA for a missing value, and names without spaces.")
        return dict(sorted(rows.items()))

    def numbers(
        self, cells: dict[str, dict[int, Value]], decimal: DecimalMark | None
    ) -> dict[str, dict[int, float | None]]:
        everything = [value for column in cells.values() for value in column.values()]
        usual = decimal or settle_decimal(everything, self.raw.delimiter)
        values = {}
        for name, column in cells.items():
            mark = decimal or shown_decimal(column.values()) or usual
            values[name] = {key: self.number(value, mark, key, name) for key, value in column.items()}
        return values

    def number(self, value: Value, mark: DecimalMark | None, key: int, column: str) -> float | None:
        if is_missing(value):
            return None
        if mark is None and is_ambiguous(value):
            low, high = sorted(parse_number(value, either) or 0.0 for either in (".", ","))
            what = f"{quoted(value)} is ambiguous: it could be {cell_text(low)} or {cell_text(high)}."
            self.refuse(key, column, what, "Remove thousands separators, or add a 0 to the decimals.")
            return None
        number = parse_number(value, mark or shown_decimal([value]) or ".")
        if number is None and shown_decimal([value]):
            what = f"{quoted(value)} does not use the table's decimal mark, '{mark}'."
            self.refuse(key, column, what, "Write all the numbers in the same way.")
        elif number is None:
            self.refuse(key, column, f"{quoted(value)} is not a number.", "Enter one, or leave it blank.")
        elif self.role in ("index", "index_cv") and _SENTINEL.fullmatch(cell_text(number)):
            self.notes.append(f"{self.place(key, column)}: Took {cell_text(number)} as a missing value.")
            return None
        elif has_footnote(value):
            self.notes.append(f"{self.place(key, column)}: Read {quoted(value)} as {cell_text(number)}.")
        return number

    def sampled(self, values: dict[str, dict[int, float | None]]) -> list[int]:
        """The years of an age table, but for those whose counts are all zero."""
        keys = []
        for key in sorted(self.row_numbers):
            if {column[key] for column in values.values()} - {None} == {0}:
                self.notes.append(f"{self.place(key)}: Left out, because every age is zero.")
            else:
                keys.append(key)
        return keys
