"""Where the ages and the series lie in a table by age, whether its ages run down or across."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from assessment import limits
from assessment.errors import Problem
from assessment.io.by_age.headings import (
    AgeLabel,
    age_in,
    is_plain,
    is_plus_group,
    is_sex,
    names_the_age,
    quantity_named,
)
from assessment.io.layout import is_key_name
from assessment.io.names import header_name
from assessment.io.numbers import is_missing, is_number, parse_time
from assessment.io.raw import RawRow, RawTable, Value, cell_text, quoted
from assessment.io.vocabulary import words

_HEADER_WITHIN = 40
_MOST_REPEATS = 4
"""An age that comes more often than sexes or areas would explain marks a list of single fish."""
_CORNERS = ("quantity", "parameter", "parametre", "parametro", "variable", "variavel")
_SUMMARIES = ("total", "totaux", "sum", "somme", "suma", "soma", "mean", "average", "moyenne", "media")


class Entry(NamedTuple):
    """One cell of a series, with its age and its row in the file."""

    age: int
    row: int
    value: Value


class Series(NamedTuple):
    """A column, or a row where the ages run across."""

    heading: str
    row: int
    """The row of its heading."""
    entries: tuple[Entry, ...]


@dataclass
class AgeTable:
    """The parts of a table by age, in the file's order."""

    raw: RawTable
    across: bool
    age_heading: str
    ages: list[tuple[AgeLabel, int]] = field(default_factory=list)
    """Each age, with its row in the file."""
    series: list[Series] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """The titles above the table and the notes below it."""
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def place(self, series: Series, entry: Entry | None = None) -> str:
        """Such as `bio.csv, row 5 (age 3), column 'M'`."""
        if self.across:
            place = f"{self.raw.place(series.row)} ({quoted(series.heading)})"
            return place if entry is None else f"{place}, age {entry.age}"
        if entry is None:
            return self.raw.place(column=series.heading)
        return f"{self.raw.place(entry.row)} (age {entry.age}), column '{series.heading}'"


def find_age_table(raw: RawTable) -> AgeTable | None:
    """`None` for a table by year, and for anything else that is not by age."""
    for at, header in enumerate(raw.rows[:_HEADER_WITHIN]):
        if len(header.cells) > limits.COLUMNS.value:
            return None
        if table := _ages_across(raw, at) or _ages_down(raw, at):
            return table
        if any(map(_is_year, header.cells[:2])) and sum(map(is_number, header.cells)) > 1:
            return None  # the rows of a table by year have begun
    return None


def _is_year(value: Value) -> bool:
    return 1800 <= (parse_time(value) or 0) <= 2200 or _is_year_named(value)


def _is_year_named(value: Value) -> bool:
    """As in `1990/91`, `1990-01-31` and R's `X1990`."""
    found = words(value) if isinstance(value, str) and not is_number(value) else []
    return any(len(word) == 4 and word.isdecimal() and 1800 <= int(word) <= 2200 for word in found)


def _holds_years(values: list[Value]) -> bool:
    filled = [value for value in values if not is_missing(value)]
    return bool(filled) and all(_is_year(v) and len(cell_text(v)) < 20 and _is_whole(v) for v in filled)


def _is_whole(value: Value) -> bool:
    return isinstance(value, str) or value % 1 == 0


def _has_number(values: list[Value] | tuple[Value, ...]) -> bool:
    return any(is_number(value.rstrip("% ") if isinstance(value, str) else value) for value in values)


def _text(row: RawRow) -> str:
    return " ".join(cell_text(cell) for cell in row.cells if cell != "")


def _labels(cells: list[Value]) -> list[AgeLabel | None]:
    """A plus group that gives no age follows the age before it."""
    labels: list[AgeLabel | None] = []
    for cell in cells:
        before = labels[-1] if labels else None
        labels.append(
            AgeLabel(before.age + 1, True, True) if before and is_plus_group(cell) else age_in(cell)
        )
    return labels


def _ages_across(raw: RawTable, at: int) -> AgeTable | None:
    header = raw.rows[at]
    labels = _labels(list(header.cells))
    ages = {column: label for column, label in enumerate(labels) if label}
    if len(ages) < 2 or not (first := min(ages)):
        return None
    corner = header.cells[:first]
    body = [row for row in raw.rows[at + 1 :] if _has_number([row.cell(column) for column in ages])]
    headings = [" ".join(header_name(c) for c in row.cells[:first] if c and not is_number(c)) for row in body]
    if not body or any(is_key_name(cell) for cell in corner[:1]):
        return None
    if any(_holds_years([row.cell(column) for row in body]) for column in range(first)):
        return None
    if any(is_key_name(row.cell(0)) or is_number(row.cell(0)) for row in body):
        return None
    says_so = any(map(names_the_age, corner)) or any(label.named for label in ages.values())
    unsaid = corner[0] == "" or words(cell_text(corner[0]))[:1] in [[word] for word in _CORNERS]
    if not says_so and not (unsaid and any(map(quantity_named, headings))):
        return None
    table = AgeTable(raw, across=True, age_heading=" ".join(map(cell_text, filter(names_the_age, corner))))
    table.ages = [(label, header.number) for label in ages.values()]
    if not says_so:
        table.notes.append(f"{raw.place(header.number)}: The numbers across the top were taken as ages.")
    units = [column for column in range(max(ages) + 1, len(header.cells)) if _is_unit(header.cell(column))]
    for row, heading in zip(body, headings, strict=True):
        heading = " ".join([heading, *(header_name(row.cell(column)) for column in units)]).strip()
        entries = tuple(Entry(label.age, row.number, row.cell(column)) for column, label in ages.items())
        table.series.append(Series(heading, row.number, entries))
    for column in range(1, len(header.cells)):
        cell = header.cell(column)
        if column not in ages and not _is_summary(cell) and _has_number([row.cell(column) for row in body]):
            table.problems.append(_not_an_age(raw.place(header.number), cell))
    table.problems += _misaligned(raw, header, body)
    taken = {header.number, *(row.number for row in body)}
    table.remarks = [_text(row) for row in raw.rows if row.number not in taken]
    return table


def _is_unit(heading: Value) -> bool:
    return cell_text(heading).lower().startswith(("unit", "unidad"))


def _is_summary(label: Value) -> bool:
    """A total or a comment, but not a spreadsheet's error such as `#REF!`."""
    text = cell_text(label)
    if text.startswith("#"):
        return not re.fullmatch(r"#(N/[AD]|\S+[!?])", text)
    return any(word in _SUMMARIES for word in words(text)[:1])


def _not_an_age(place: str, cell: Value) -> Problem:
    what = "The age is missing." if cell == "" else f"{quoted(cell)} is not a whole age."
    return Problem(place, what, "Give each age in whole years, such as 3, and the oldest such as 10+.")


def _age_column(header: RawRow) -> int | None:
    """The column that is headed as the age, or else a first one with no heading beside two of the three."""
    named = [column for column, cell in enumerate(header.cells) if names_the_age(cell)]
    if named and len(header.cells) > 1:
        return named[0]
    quantities = {quantity_named(cell) for cell in header.cells if isinstance(cell, str)} - {None}
    return 0 if header.cell(0) == "" and len(quantities) > 1 else None


def _ages_down(raw: RawTable, at: int) -> AgeTable | None:
    header, below = raw.rows[at], raw.rows[at + 1 :]
    if (key := _age_column(header)) is None:
        return None
    labels = _labels([row.cell(key) for row in below])
    body = [(label, row) for label, row in zip(labels, below, strict=True) if label]
    rows = [row for _, row in body]
    if len(body) < 2 or max(Counter(label.age for label, _ in body).values()) > _MOST_REPEATS:
        return None
    above_data = [row for row in below if row.number < rows[0].number]
    subheadings = [row for row in above_data if not _has_number(row.cells)]
    if any(names_the_age(cell) for row in subheadings for cell in row.cells):
        return None  # this was a title, and the header is still to come
    others = [column for column in range(len(header.cells)) if column != key]
    others += range(len(header.cells), min(max(len(row.cells) for row in rows), limits.COLUMNS.value))
    if _holds_years([header.cell(column) for column in others if column > key][:3]) and not any(
        quantity_named(cell_text(cell)) for cell in header.cells
    ):
        return None
    headings = _headings(raw.rows[at - 1] if at else None, header, subheadings, key, others)
    for column in others:
        values = [row.cell(column) for row in rows]
        is_year = is_key_name(header.cell(column)) and _has_number(values)
        if is_year or (_holds_years(values) and not quantity_named(headings[column])):
            return None

    age_heading = " ".join(cell_text(row.cell(key)) for row in (header, *subheadings))
    table = AgeTable(raw, across=False, age_heading=age_heading)
    table.ages = [(label, row.number) for label, row in body]
    if header.cell(key) == "":
        table.notes.append(f"{raw.place()}: The first column has no heading, and was taken as the ages.")
    for column in others:
        entries = tuple(Entry(label.age, row.number, row.cell(column)) for label, row in body)
        if headings[column] or _has_number([entry.value for entry in entries]):
            table.series.append(Series(headings[column], header.number, entries))
    table.remarks = [_text(row) for row in raw.rows[:at]]
    for label, row in zip(labels, below, strict=True):
        if label or row in subheadings:
            continue
        first = next(cell for cell in row.cells if cell != "")
        if any(map(names_the_age, row.cells)) and row.number < rows[-1].number:
            fix = "Give it its own file or sheet."
            table.problems.append(Problem(raw.place(row.number), "A second table starts here.", fix))
        elif _is_summary(first) or not _has_number(row.cells):
            table.remarks.append(_text(row))
            table.notes.append(f"{raw.place(row.number)}: Left out {quoted(first)}, which is not an age.")
        else:
            table.problems.append(_not_an_age(raw.place(row.number), row.cell(key)))
    if sum(map(names_the_age, header.cells)) > 1:
        what = "Several columns are headed as the age."
        table.problems.append(Problem(raw.place(header.number), what, "Give all the series one age column."))
    table.problems += _misaligned(raw, max([header, *subheadings], key=lambda r: len(r.cells)), rows)
    return table


def _headings(
    above: RawRow | None, header: RawRow, below: list[RawRow], key: int, columns: list[int]
) -> dict[int, str]:
    """Each column's heading, with its unit from a row below and what a merged cell above it says."""
    headings = {}
    has_sexes = sum(is_sex(cell_text(cell)) for cell in header.cells) > 1
    for column in columns:
        own = header_name(header.cell(column))
        under = [header_name(row.cell(column)) for row in below if len(row.cells) > 1]
        if not own and any(under):
            own = _merged(header, key, column)
        elif above and is_plain(own) and (has_sexes or own.upper() != "M"):
            own = f"{_merged(above, key, column)} {own}"
        headings[column] = " ".join(filter(None, [own.strip(), *under]))
    return headings


def _merged(row: RawRow, key: int, column: int) -> str:
    """A merged cell is saved as its text, followed by blanks."""
    return next((header_name(row.cell(at)) for at in range(column, key, -1) if row.cell(at) != ""), "")


def _misaligned(raw: RawTable, header: RawRow, rows: list[RawRow]) -> list[Problem]:
    """Rows whose numbers may stand under the wrong heading."""
    problems = []
    for row in rows:
        if raw.delimiter == " " and len(row.cells) != len(header.cells):
            what = f"The row has {len(row.cells)} cells and the header has {len(header.cells)}."
            fix = (
                "Separate the cells with tabs or commas, or use one word for each heading and NA for a blank."
            )
            problems.append(Problem(raw.place(row.number), what, fix))
        elif _has_number(row.cells[len(header.cells) :]):
            what = "The row has more numbers than the header has headings."
            fix = "Head every column, and put a number with a decimal comma in quotes."
            problems.append(Problem(raw.place(row.number), what, fix))
    return problems[:1]
