"""The series that a table holds: a column each in a wide table, a label each in a long one."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.layout import Layout
from assessment.io.names import fold, header_name
from assessment.io.numbers import is_missing, is_number, parse_key
from assessment.io.raw import RawRow, RawTable, Value, cell_text, quoted
from assessment.io.vocabulary import is_just_a_use, own_part, use_named
from assessment.stock.fields import LONGEST_NAME

_REMARKS = re.compile(r"(note|nota|comment|commentaire|comentario|remark|remarque|source|fuente|fonte)s?")
_LABELS = re.compile(
    r"(fleet|gear|series?|survey|index|flotte|flota|frota)?(name|id|no|number)?|label|variable"
)
_FLEET_NUMBERS = re.compile(r"(fleet|gear|series|flotte|flota|frota)(id|no|number)?")
_SEASONS = re.compile(r"month|seas(on)?|quarter|qtr|mois|mes|trimestre|saison")
_UNIT = re.compile(r"(units?|unites?|unidade?s?|measure)(\(name\)|name|code)?$")

Rows = list[tuple[int, RawRow]]


class Entry(NamedTuple):
    """One cell of a series, with its year (or age class) and its row in the file."""

    key: int
    row: int
    value: Value


@dataclass(frozen=True)
class Column:
    """A series. A key repeats if the table gives parts of a year."""

    name: str
    entries: tuple[Entry, ...]
    heading: str = ""
    """What the column is called in the file."""
    labels: tuple[str, ...] = ()
    """What marks the series' rows in a long table."""
    fleet: int | None = None
    """The fleet's number, where a long table gives one."""
    unit: str = ""
    """As a row or a column of units gives it."""

    @property
    def filled(self) -> list[Entry]:
        return [entry for entry in self.entries if not is_missing(entry.value)]


@dataclass
class Contents:
    """The series of one table, with what was left out and what is wrong so far."""

    raw: RawTable
    columns: list[Column] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def note(self, text: str) -> None:
        self.notes.append(f"{self.raw.place()}: {text}")


def find_columns(raw: RawTable, layout: Layout, by_unit: bool = False) -> Contents:
    """Raises `InputError` if the table has no series at all. `by_unit` keeps rows of different units apart."""
    contents = Contents(raw, [], [*raw.notes, *layout.notes], list(layout.problems))
    others = [position for position in range(len(layout.names)) if position != layout.key_column]
    seasons = [at for at in others if _SEASONS.fullmatch(fold(layout.names[at]))]
    labels = _label_columns(layout, [at for at in others if at not in seasons])
    unit = next(
        (at for at in others if _UNIT.match(fold(layout.names[at])) and _holds_words(layout, at)), None
    )
    if by_unit and unit is not None and _mixes_units(layout, labels, unit):
        labels = sorted({*labels, unit})
    passed = [*seasons, *labels, *([unit] if by_unit and unit is not None else [])]
    values = _value_columns(contents, layout, [at for at in others if at not in passed])
    groups: dict[tuple[str, ...], Rows] = {}
    for key, row in layout.rows:
        groups.setdefault(tuple(header_name(row.cell(at)) for at in labels), []).append((key, row))
    limits.COLUMNS.check(len(groups) * len(values), raw.place())
    groups = _merge_spellings(groups)
    numbered = next((n for n, at in enumerate(labels) if _numbers_fleets(layout, at)), None)
    if (
        numbered is not None
        and [fold(layout.names[at]) for at in labels].count("label") == 1 == len(labels) - 1
    ):
        groups = _merge_by_fleet(groups, numbered)
    for (marks, rows), label in zip(groups.items(), _series_names(list(groups), numbered), strict=True):
        unique = _unique_rows(contents, layout, rows, seasons)
        fleet = None if numbered is None else parse_key(marks[numbered])
        for heading, at in values.items():
            alike = sum(use_named(other) == use_named(heading) for other in values) > 1
            name = (f"{label} {heading}" if alike and label else label or heading)[:LONGEST_NAME]
            entries = tuple(Entry(key, row.number, row.cell(at)) for key, row in unique)
            column = Column(
                name, entries, heading, marks, fleet, _unit_of(raw, layout, at, unit, rows, heading)
            )
            if column.filled or not labels:
                contents.columns.append(column)
    return contents


def _mixes_units(layout: Layout, labels: list[int], unit: int) -> bool:
    series = {
        (tuple(map(row.cell, labels)), fold(cell_text(row.cell(unit))))
        for _, row in layout.rows
        if row.cell(unit)
    }
    return len(series) > len(dict(series))


def _unit_of(raw: RawTable, layout: Layout, at: int, unit: int | None, rows: Rows, heading: str) -> str:
    """From a column of units, or else from a row of them under the header."""
    if unit is not None and use_named(heading) in (None, "catch"):
        return next(filter(None, (header_name(row.cell(unit)) for _, row in rows)), "")
    under = raw.rows[raw.rows.index(layout.header) + 1]
    return "" if any(map(is_number, under.cells)) else header_name(under.cell(at)).strip("()[]")


def _holds_words(layout: Layout, position: int) -> bool:
    cells = [row.cell(position) for _, row in layout.rows if not is_missing(row.cell(position))]
    worded = sum(cell_text(cell).lstrip("'=@+-<")[:1].isalpha() for cell in cells)
    return worded > len(cells) / 2 and not any(map(is_number, cells))


def _numbers_fleets(layout: Layout, position: int) -> bool:
    named = _FLEET_NUMBERS.fullmatch(fold(layout.names[position]))
    return bool(named) and all(parse_key(row.cell(position)) is not None for _, row in layout.rows)


def _label_columns(layout: Layout, positions: list[int]) -> list[int]:
    """The columns that tell a long table's series apart; none for a wide table."""
    names = {at: fold(layout.names[at]) for at in positions}
    repeats = len(layout.rows) - len(dict(layout.rows))
    worded = [at for at in positions if _holds_words(layout, at) and not _UNIT.fullmatch(names[at])]
    if repeats < 2:
        worded = [at for at in worded if names[at] and _LABELS.fullmatch(names[at])]
    worded = [at for at in worded if not _REMARKS.fullmatch(names[at])] or worded
    # A lone fleet is numbered too, but then another column names what was measured.
    measured = repeats >= 2 or any(is_just_a_use(layout.names[at]) for at in positions)
    numbered = [at for at in positions if measured and _numbers_fleets(layout, at)]
    numbered = [at for at in numbered if all(int(parse_key(r.cell(at)) or 0) < 100 for _, r in layout.rows)]
    labels = sorted({*worded, *numbered})
    return labels if len(labels) < len(positions) else []


def _merge_spellings(groups: dict[tuple[str, ...], Rows]) -> dict[tuple[str, ...], Rows]:
    """Labels that differ only in case, spaces, accents or a closing mark name one series."""
    spellings: dict[tuple[str, ...], tuple[str, ...]] = {}
    merged: dict[tuple[str, ...], Rows] = {}
    for marks, rows in groups.items():
        merged.setdefault(spellings.setdefault(tuple(fold(m).rstrip(".*") for m in marks), marks), []).extend(
            rows
        )
    return merged


def _merge_by_fleet(groups: dict[tuple[str, ...], Rows], numbered: int) -> dict[tuple[str, ...], Rows]:
    """Beside a fleet's number, a label is only a comment. The fleet takes its commonest one."""
    merged: dict[tuple[str, ...], Rows] = {}
    for marks, rows in groups.items():
        own = (other for other in groups if other[numbered] == marks[numbered])
        merged.setdefault(max(own, key=lambda other: len(groups[other])), []).extend(rows)
    return merged


def _series_names(groups: list[tuple[str, ...]], numbered: int | None) -> list[str]:
    """The labels that differ between series, less those that only say `catch` or `index`."""
    places = [n for n in range(len(groups[0])) if n != numbered]
    telling = [n for n in places if len({marks[n] for marks in groups}) > 1] or places[-1:]
    names = []
    for marks in groups:
        parts = [re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", marks[n]) for n in telling if marks[n]]
        names.append(" ".join([part for part in parts if own_part(part)] or parts).strip())
    if numbered is None:
        return names
    shared = Counter(
        name for name, _ in {(n, marks[numbered]) for n, marks in zip(names, groups, strict=True)}
    )
    return [
        name if name and shared[name] == 1 else f"{name or 'Fleet'} {marks[numbered]}"
        for name, marks in zip(names, groups, strict=True)
    ]


def _value_columns(contents: Contents, layout: Layout, positions: list[int]) -> dict[str, int]:
    """The position of each column of values by its heading."""
    columns: dict[str, int] = {}
    raw, problems = contents.raw, contents.problems
    header = raw.place(layout.header.number)
    for position in positions:
        name = layout.names[position]
        filled = [(key, row) for key, row in layout.rows if not is_missing(row.cell(position))]
        numeric = next(((key, row) for key, row in filled if is_number(row.cell(position))), None)
        if filled and not numeric and (not name or _REMARKS.fullmatch(fold(name))):
            contents.note(f"Left out column {position + 1}, which holds remarks.")
        elif len(positions) > 1 and len(filled) > 2 and _holds_words(layout, position):
            contents.note(f"Left out column {quoted(name)}, which holds words.")
        elif not name and _counts_rows(layout, position):
            contents.note(f"Left out column {position + 1}, which numbers the rows.")
        elif not name and numeric:
            key, row = numeric
            what = f"{quoted(row.cell(position))} is in column {position + 1}, which has no name."
            fix = "Name the column in the header, or put quotes round numbers that hold a comma."
            problems.append(Problem(raw.place(row.number, key), what, fix))
        elif name in columns and use_named(name) in ("cv", "log_se"):  # a CV after each index
            columns[f"{name} {layout.names[position - 1]}"[:LONGEST_NAME]] = position
        elif name in columns:
            problems.append(Problem(header, f"Two columns are named {quoted(name)}.", "Rename one."))
        elif len(name) > LONGEST_NAME or re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", name):
            fix = f"Use plain text of at most {LONGEST_NAME} characters."
            problems.append(Problem(header, f"Column {position + 1} has a name that cannot be used.", fix))
        elif name.strip():
            columns[name] = position
    if not columns:
        what = "The table has no named column of numbers."
        raise InputError([*problems, Problem(header, what, "Add one for each fleet or series.")])
    return columns


def _counts_rows(layout: Layout, position: int) -> bool:
    """R and pandas write row numbers in a first column without a name."""
    return position < layout.key_column and all(
        cell_text(row.cell(position)).isdecimal() for _, row in layout.rows
    )


def _unique_rows(contents: Contents, layout: Layout, rows: Rows, seasons: list[int]) -> Rows:
    """The first row for each year, or each part of a year, in order."""
    raw = contents.raw
    seen: dict[tuple[int, tuple[str, ...]], RawRow] = {}
    for key, row in rows:
        time = row.cell(layout.key_column)
        parts = [cell_text(row.cell(at)) for at in seasons]
        moment = (key, ("" if parse_key(time) is not None else cell_text(time), *parts))
        place = raw.place(row.number, key)
        if moment in seen:
            what = f"{key} is repeated: it is also in row {seen[moment].number}."
            contents.problems.append(Problem(place, what, "Keep one row for it."))
            continue
        seen[moment] = row
        if raw.delimiter == " " and len(row.cells) < len(layout.header.cells):
            what = "The row has fewer cells than the header, and spaces do not show which are blank."
            contents.problems.append(
                Problem(place, what, "Write NA for a missing value, and names without spaces.")
            )
    return [(moment[0], seen[moment]) for moment in sorted(seen)]
