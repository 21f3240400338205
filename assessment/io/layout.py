"""Where the header and the data lie among a file's titles, notes and totals."""

import re
from dataclasses import dataclass
from itertools import pairwise

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.names import fold, header_name
from assessment.io.numbers import is_number, parse_key, parse_time
from assessment.io.raw import RawRow, RawTable, Value, cell_text, quoted

NO_TABLE = "No header row"

_KEY_NAMES = {
    "year": re.compile(
        r"#?(years?|yrs?|yy|yyyy|yearc|time(c|i\d*|e)?|annees?|an|anos?|anios?|anno|jahr)(\(.*\))?"
    ),
    "age_class": re.compile(r"#?(age-?(class)?|classed.age|(clasede)?edad|(classede)?idade)(\(.*\))?"),
}
_SUMMARY = re.compile(r"(grand|sub-?)?(total|totaux|sum|somme|soma|mean|average|moyenne|media|promedio)")


@dataclass(frozen=True)
class Layout:
    """The parts of a raw table. A key may repeat, as it does in a long table."""

    header: RawRow
    names: tuple[str, ...]
    """The name of every column that the header or the data reach; empty where there is none."""
    key_column: int
    rows: tuple[tuple[int, RawRow], ...]
    """Each row of data with its year or age class, in the file's order."""
    notes: tuple[str, ...]
    problems: tuple[Problem, ...]
    """Rows that seem to hold data but have no usable key."""


def is_key_name(value: Value, key: str = "year") -> bool:
    """Whether a header cell names the year (or the age class), in any of several languages."""
    return isinstance(value, str) and len(value) < 40 and bool(_KEY_NAMES[key].fullmatch(fold(value)))


def find_header(raw: RawTable, key: str = "year") -> tuple[RawRow, int]:
    """The header, and the position of the key column (`year` or `age_class`)."""
    noun = key.replace("_", " ")
    if not (found := _named_header(raw, key) or _unnamed_header(raw)):
        what = f"{NO_TABLE} with a column of {noun} numbers below it was found."
        fix = f"Start with a row of names, '{key}' first, then give one row for each {noun}."
        raise InputError(Problem(raw.place(), what, fix))
    return found


def find_layout(
    raw: RawTable, key: str = "year", fractions: bool = False, header: tuple[RawRow, int] | None = None
) -> Layout:
    """Find the rows of data, and the header and key column unless they are given.

    With `fractions`, a decimal year counts as its calendar year.
    """
    return _layout(raw, key, fractions, *(header or find_header(raw, key)))


def _layout(raw: RawTable, key: str, fractions: bool, header: RawRow, column: int) -> Layout:
    noun = key.replace("_", " ")
    read_key = parse_time if fractions else parse_key
    body = [(read_key(row.cell(column)), row) for row in raw.rows if row.number > header.number]
    rows = tuple((value, row) for value, row in body if value is not None)
    if not rows:
        what = f"Column {column + 1} holds no whole {noun}."
        raise InputError(Problem(raw.place(), what, f"Give the {noun} of each row as a whole number."))
    width = max(len(header.cells), *(len(row.cells) for _, row in rows))
    limits.COLUMNS.check(width, raw.place())
    notes, problems = [], []
    if any(parse_key(row.cell(column)) is None for _, row in rows):
        notes.append(f"{raw.place()}: Each decimal year was put in its calendar year.")
    for row in (row for value, row in body if value is None and row.cells != header.cells):
        label, place = row.cell(column), raw.place(row.number)
        if is_key_name(label, key) and len(row.cells) > 1 and row.number < rows[-1][1].number:
            problems.append(Problem(place, "A second table starts here.", "Give it its own file or sheet."))
        elif _is_remark(row, column, below=row.number > rows[-1][1].number):
            first = next(cell for cell in row.cells if cell != "")
            notes.append(f"{place}: Left out {quoted(first)}, which is not a row of data.")
        else:
            what = f"The {noun} is missing." if label == "" else f"{quoted(label)} is not a whole {noun}."
            problems.append(Problem(place, what, f"Give the {noun} as a whole number, or remove the row."))
    names = tuple(header_name(header.cell(position)) for position in range(width))
    return Layout(header, names, column, rows, tuple(notes), tuple(problems))


def _named_header(raw: RawTable, key: str) -> tuple[RawRow, int] | None:
    """The last row that names the key before the first row that gives one."""
    found = None
    for row in raw.rows:
        if found and parse_time(row.cell(found[1])) is not None:
            return found
        named = [position for position, cell in enumerate(row.cells) if is_key_name(cell, key)]
        # A row of units, such as `yr, t`, may follow the header; a title is narrower than the header.
        if named and len(row.cells) > (len(found[0].cells) if found else 1):
            found = row, named[0]
    return None


def _unnamed_header(raw: RawTable) -> tuple[RawRow, int] | None:
    """The row above the first that starts with a whole number, whatever it calls that column."""
    for above, row in pairwise(raw.rows):
        column = next(position for position, cell in enumerate(row.cells) if cell != "")
        if parse_time(row.cell(column)) is not None and len(above.cells) > column + 1:
            return None if is_number(above.cell(column)) else (above, column)
    return None


def _is_remark(row: RawRow, column: int, below: bool) -> bool:
    label = fold(cell_text(row.cell(column))[:100])
    first = fold(next(cell_text(cell) for cell in row.cells if cell != "")[:100])
    if first.startswith("#") or _SUMMARY.match(first) or not any(map(is_number, row.cells)):
        return True
    mistyped_year = len(label) < 12 and sum(map(str.isdigit, label)) >= 2
    return below and bool(label) and not label[0].isdigit() and not mistyped_year
