"""From raw cells to a `Table` of numbers, with notes on what was left out and every problem found."""

import math
import re
from dataclasses import dataclass, field, replace
from typing import Literal

from assessment import limits
from assessment.errors import Cell, InputError, Problem
from assessment.io.columns import Column, Contents, Entry, find_columns
from assessment.io.layout import find_layout
from assessment.io.names import fold
from assessment.io.numbers import (
    LARGEST,
    DecimalMark,
    decimal_by_size,
    has_footnote,
    is_ambiguous,
    parse_number,
    settle_decimal,
    shown_decimal,
)
from assessment.io.raw import RawTable, cell_text, quoted
from assessment.io.reader import read_raw
from assessment.io.vocabulary import Use, is_just_a_use, use_named
from assessment.stock import Table

Role = Literal["catch", "index", "index_cv", "effort", "sample_size", "ages", "age_classes"]

MOST_MESSAGES = 200
AMBIGUOUS = "is ambiguous"

_ROLES = {
    "catch": "catch",
    "index": "index",
    "effort": "effort",
    "cv": "index_cv",
    "log_se": "index_cv",
    "ignore": "",
}

_WITH_SENTINELS = ("index", "index_cv", "effort", "sample_size")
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
    cell_rows: dict[tuple[int, str], int] = field(default_factory=dict)
    """The row of each value, which in a long table differs between series."""

    def place(self, cell: Cell) -> str:
        """Where a cell of the table is in the file."""
        number = None
        if cell.row is not None:
            number = self.cell_rows.get((cell.row, cell.column or ""), self.row_numbers.get(cell.row))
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
    """Read a wide or long table. Faults in rows and cells are returned; `InputError` means there is none."""
    contents = find_columns(raw, find_layout(raw, _key(role), fractions=role in ("index", "index_cv")))
    # A long table may hold an index beside its CV, or the catch beside an index.
    own = [c for c in contents.columns if not c.labels or _ROLES.get(use_of(c) or "", role) == role]
    if role == "sample_size":
        own = contents.columns
    elif role == "index_cv":
        own = [column for column in own if column.labels and use_of(column)] or own
    reading = parse_columns(contents, own, role, decimal)
    notes, problems = contents.notes + reading.notes, contents.problems + reading.problems
    return replace(reading, notes=notes[:MOST_MESSAGES], problems=capped(problems, raw.place()))


def use_of(column: Column) -> Use | None:
    """What a series' heading, or else one of its labels, says that it is."""
    labels = sorted(column.labels, key=lambda label: not is_just_a_use(label))
    return next(filter(None, map(use_named, (column.heading, *labels))), None)


def capped(problems: list[Problem], where: str) -> list[Problem]:
    """As many problems as anyone would read, and a count of the rest."""
    if (hidden := len(problems) - MOST_MESSAGES) <= 0:
        return problems
    return [
        *problems[:MOST_MESSAGES],
        Problem(where, f"There are {hidden:,} more problems.", "Correct these first."),
    ]


def parse_columns(
    contents: Contents, columns: list[Column], role: Role, decimal: DecimalMark | None = None
) -> Reading:
    """The numbers of some of a table's series. All of its series help to settle the decimal mark."""
    raw, keys = contents.raw, sorted({entry.key for column in columns for entry in column.entries})
    (limits.AGES if role == "age_classes" else limits.YEARS).check(len(keys), raw.place())
    parser = _Parser(raw, role)
    if role == "catch" and len(columns) > 1:
        what, fix = "A total beside the fleets would count the catch twice.", "Remove or rename the column."
        totals = (column.name for column in columns if fold(column.name) == "total")
        parser.problems += (Problem(raw.place(column=name), what, fix) for name in totals)
    everything = [entry.value for column in contents.columns for entry in column.entries]
    usual = decimal or settle_decimal(everything, raw.delimiter)
    values = {
        column.name: parser.series(column, decimal or shown_decimal(e.value for e in column.entries) or usual)
        for column in columns
    }
    if len(values) < len(columns):
        parser.problems.append(Problem(raw.place(), "Two series have the same name.", "Rename one."))
    rows = {(entry.key, c.name): entry.row for c in columns for entry in reversed(c.filled or c.entries)}
    firsts = {entry.key: entry.row for c in reversed(columns) for entry in reversed(c.entries)}
    if role == "ages":
        empty = [key for key in keys if {column.get(key) for column in values.values()} - {None} == {0}]
        parser.notes += (
            f"{raw.place(firsts[key], key)}: Left out, because every age is zero." for key in empty
        )
        keys = [key for key in keys if key not in empty]
    kept = {name: tuple(column.get(key) for key in keys) for name, column in values.items()}
    table = Table(key=_key(role), rows=tuple(keys), columns=kept)
    return Reading(raw, table, firsts, parser.notes, parser.problems, rows)


@dataclass
class _Parser:
    """Gathers the notes and problems of one table."""

    raw: RawTable
    role: Role
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def series(self, column: Column, mark: DecimalMark | None) -> dict[int, float]:
        """A value for each key. The parts of a year are added, or for an index averaged."""
        parts: dict[int, list[float]] = {}
        sentinels = []
        if mark is None and (mark := decimal_by_size([entry.value for entry in column.filled])):
            place = self.raw.place(column=column.name)
            self.notes.append(
                f"{place}: Took '{mark}' as the decimal mark, from the size of neighbouring values."
            )
        for entry in column.filled:
            if (number := self.number(entry, mark, column.name)) is None:
                continue
            if self.role in _WITH_SENTINELS and _SENTINEL.fullmatch(cell_text(number)):
                sentinels.append((entry, number))
            else:
                parts.setdefault(entry.key, []).append(number)
        if sentinels:
            (entry, number), more = sentinels[0], len(sentinels) - 1
            others = ""
            if more == 1:
                others = " So was one more."
            elif more > 1:
                others = f" So were {more} more in this column."
            place = self.raw.place(entry.row, entry.key, column.name)
            self.notes.append(f"{place}: Took {cell_text(number)} as a missing value.{others}")
        averaged = self.role in ("index", "index_cv")
        if any(len(numbers) > 1 for numbers in parts.values()) and self.role != "ages":
            how = "averaged" if averaged else "added"
            self.notes.append(f"{self.raw.place(column=column.name)}: The values within a year were {how}.")
        return {key: _combined(numbers, averaged) for key, numbers in parts.items()}

    def number(self, entry: Entry, mark: DecimalMark | None, column: str) -> float | None:
        value, number = entry.value, None
        if mark is None and is_ambiguous(value):
            low, high = sorted(parse_number(value, either) or 0.0 for either in (".", ","))
            what = f"{quoted(value)} {AMBIGUOUS}: it could be {cell_text(low)} or {cell_text(high)}."
            fix = "Remove thousands separators, or add a 0 to the decimals."
        elif (number := parse_number(value, mark or shown_decimal([value]) or ".")) is not None:
            if has_footnote(value):
                place = self.raw.place(entry.row, entry.key, column)
                self.notes.append(f"{place}: Read {quoted(value)} as {cell_text(number)}.")
            return number
        elif shown_decimal([value]):
            what = f"{quoted(value)} does not use the table's decimal mark, '{mark}'."
            fix = "Write all the numbers in the same way."
        else:
            what, fix = f"{quoted(value)} is not a number.", "Enter one, or leave it blank."
        place = self.raw.place(entry.row, entry.key, column)
        self.problems.append(Problem(place, what, fix, Cell(self.role, entry.key, column)))
        return None


def _combined(numbers: list[float], averaged: bool) -> float:
    if min(numbers) < 0 or (averaged and min(numbers) == 0):
        return min(numbers)  # the other parts must not hide it from the checks
    return min(math.fsum(numbers) / (len(numbers) if averaged else 1), LARGEST)
