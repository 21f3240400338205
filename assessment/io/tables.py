"""The one reader of tables by year, or by age class."""

import re
from dataclasses import dataclass, field

from assessment import limits
from assessment.errors import Cell, InputError, Problem
from assessment.io.numbers import decimal_mark, is_missing, parse_number
from assessment.io.text import Row, folded, read_rows

_KEY_NAMES = {
    "year": {"year", "years", "yr", "time", "an", "annee", "annees", "ano", "anos", "anio"},
    "age_class": {"age class", "age"},
}
_REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "source"}
_SENTINELS = {-9.0, -99.0, -999.0, -9999.0}
_MOST_COLUMNS = 200
_LARGEST = 1e30


@dataclass
class Reading:
    """A table as far as it could be read. A cell that could not is missing, and has its problem."""

    name: str
    key: str
    lines: dict[int, int] = field(default_factory=dict)
    """The row of the file that holds each year."""
    columns: dict[str, dict[int, float | None]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def place(self, row: int | None, column: str | None = None) -> str:
        parts = [self.name, f"row {self.lines[row]} ({row})" if row in self.lines else ""]
        return ", ".join(filter(None, [*parts, column and f"column '{column}'"]))

    def values(self) -> dict[str, object]:
        """The fields of a `Table`."""
        rows = sorted(self.lines)
        columns = {name: [cells.get(row) for row in rows] for name, cells in self.columns.items()}
        return {"key": self.key, "rows": rows, "columns": columns}


def read_table(content: bytes, name: str, key: str = "year", sentinels: bool = False) -> Reading:
    """Raises `InputError` if there is no table at all. With `sentinels`, -999 and its like are missing."""
    reading = Reading(name, key)
    rows = read_rows(content, name, reading.notes)
    header, position = _find_header(rows, reading)
    body = _keyed_rows(rows[header + 1 :], position, reading)
    names = _column_names(rows[header], position, body, reading)
    for index, column in list(names.items()):
        if folded(column) in _REMARKS:
            reading.notes.append(f"{name}: column '{names.pop(index)}' was passed over.")
    cells = [
        (year, column, row.cells[index] if index < len(row.cells) else "")
        for year, row in body.items()
        for index, column in names.items()
    ]
    mark = decimal_mark(text for _, _, text in cells)
    for year, column, text in cells:
        value = None if is_missing(text) else _number(text, mark, reading, year, column)
        if sentinels and value in _SENTINELS:
            reading.notes.append(f"{reading.place(year, column)}: {text} counts as missing.")
            value = None
        reading.columns.setdefault(column, {})[year] = value
    return reading


def _find_header(rows: list[Row], reading: Reading) -> tuple[int, int]:
    """The positions of the header among the rows, and of the key among its cells."""
    for index, row in enumerate(rows[:50]):
        for position, cell in enumerate(row.cells[:_MOST_COLUMNS]):
            if folded(cell).strip("#:* ") in _KEY_NAMES[reading.key] and sum(map(bool, row.cells)) > 1:
                return index, position
    what = f"There is no header with a '{reading.key}' column and another beside it."
    raise InputError(
        Problem(reading.name, what, f"Start the table with '{reading.key}', then a name for each column.")
    )


def _keyed_rows(rows: list[Row], position: int, reading: Reading) -> dict[int, Row]:
    """Notes and totals are passed over; a row of numbers under a doubtful year is never dropped in silence."""
    body: dict[int, Row] = {}
    for row in rows:
        label, where = (
            row.cells[position] if position < len(row.cells) else "",
            f"{reading.name}, row {row.number}",
        )
        if match := re.fullmatch(r"'?(\d{1,4})(?:[.,]0+)?[*†‡]?", label, re.ASCII):
            if (year := int(match[1])) in body:
                what = f"{year} is also in row {body[year].number}."
                reading.problems.append(Problem(where, what, f"Give each {reading.key} once."))
            else:
                body[year], reading.lines[year] = row, row.number
        elif re.match(r"(grand )?(tot|sum|som|mean|average|#)", folded(label)) or not any(
            parse_number(cell, mark) is not None for cell in row.cells[:_MOST_COLUMNS] for mark in ".,"
        ):
            reading.notes.append(f"{where} was passed over: '{' '.join(row.cells).strip()[:40]}'.")
        else:
            what = f"'{label[:40]}' is not a {reading.key}."
            reading.problems.append(Problem(where, what, "Give a whole number, or remove the row."))
        if len(body) > limits.YEARS.value or len(reading.problems) + len(reading.notes) > 1000:
            raise InputError(reading.problems[:20] + limits.YEARS.problems(len(rows), reading.name))
    if not body:
        raise InputError(reading.problems or Problem(reading.name, "The table has no rows.", "Add them."))
    return body


def _column_names(header: Row, position: int, body: dict[int, Row], reading: Reading) -> dict[int, str]:
    names: dict[int, str] = {}
    where = f"{reading.name}, row {header.number}"
    for index, name in enumerate(header.cells):
        if len(names) > _MOST_COLUMNS:
            raise InputError(limits.INDICES.problems(len(header.cells) - 1, reading.name))
        if name in names.values():
            reading.problems.append(Problem(where, f"Two columns are called '{name}'.", "Rename one."))
        elif folded(name) in ("total", "sum") and sum(map(bool, header.cells)) > 2:
            reading.problems.append(
                Problem(where, f"Column '{name}' would count twice.", "Remove or rename it.")
            )
        elif name and index != position:
            names[index] = name
    for year, row in body.items():
        beyond = (i for i, cell in enumerate(row.cells) if cell and i > position)
        if any(i >= len(header.cells) or not header.cells[i] for i in beyond):
            fix = "Name the column, or look for a comma inside a number."
            reading.problems.append(Problem(reading.place(year), "A value stands under no heading.", fix))
    return names


def _number(text: str, mark: str | None, reading: Reading, year: int, column: str) -> float | None:
    value = parse_number(text, mark or ".")
    if value is None or abs(value) > _LARGEST:
        what, fix = f"'{text[:40]}' is not a number.", "Correct it, or leave the cell blank if it is missing."
    elif mark is None and "," in text:
        what, fix = (
            f"'{text}' can be read in two ways.",
            "Write it with a decimal point and no thousands separator.",
        )
    else:
        if mark is None and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
            note = f"{reading.name}: the point in numbers such as 1.234 is read as a decimal point."
            reading.notes += [] if note in reading.notes else [note]
        return value
    reading.problems.append(Problem(reading.place(year, column), what, fix, Cell(reading.name, year, column)))
    return None
