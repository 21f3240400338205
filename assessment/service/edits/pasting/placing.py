"""Where a block goes in a grid with a row for each year or age: by its own years and headings, or at the focus."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from assessment.errors import InputError, Problem
from assessment.io.by_age.headings import age_in, names_the_age
from assessment.io.layout import is_key_name
from assessment.io.names import fold, header_name
from assessment.io.numbers import is_missing, is_number, parse_key
from assessment.io.raw import quoted
from assessment.io.vocabulary import Use, unit_named, use_named
from assessment.service.edits.pasting.block import BLOCK, Paste, refusal, split_block
from assessment.stock import Table
from assessment.stock.ages import age_named

_YEARS = range(1500, 2200)
_YEARS_BEYOND = 50
"""How far outside a table's years a number may lie and still look like a year."""


@dataclass(frozen=True)
class Target:
    """The grid that a block is pasted into."""

    table: Table
    use: Use | None = None
    """What its columns are, for a heading such as `Catch` that names none of them."""
    unit: str = ""

    @property
    def noun(self) -> str:
        return self.table.key.replace("_", " ")

    @property
    def by_year(self) -> bool:
        return self.table.key == "year"

    def key_in(self, text: str) -> int | None:
        """The year or age in a cell, if it could be one of this table's."""
        if not self.by_year:
            return label.age if (label := age_in(text)) else None
        year, rows = parse_key(text), self.table.rows
        return (
            year if year is not None and rows[0] - _YEARS_BEYOND <= year <= rows[-1] + _YEARS_BEYOND else None
        )

    def names_the_key(self, text: str) -> bool:
        return is_key_name(text) if self.by_year else names_the_age(text)


@dataclass(frozen=True)
class Placed:
    """A block's text by (year or age, column number)."""

    cells: dict[tuple[int, int], str]
    notes: list[str]
    plus_age: int | None = None
    """The age that the block writes as `10+`."""


def place_block(paste: Paste, target: Target) -> Placed:
    """Raises `InputError` if any cell with something in it would have nowhere to go."""
    rows = split_block(paste.text)
    _refuse_comma_separated(rows, paste, target)
    header = rows.pop(0) if _is_header(rows[0], target) else None
    if not any(map(any, rows)):
        raise refusal(f"{quoted(' '.join(header or ()))} is not a number.", "Copy the numbers too.")
    key_column = _key_column(header, rows, paste, target)
    first_line = 2 if header else 1
    if key_column is None:
        keyed = dict(enumerate(rows, start=paste.row))
    else:
        keyed = _by_own_keys(rows, key_column, first_line, target)
    width = max(at + 1 for cells in rows for at, cell in enumerate(cells) if cell)
    positions = [at for at in range(max(map(len, rows))) if at != key_column]
    if not any(at < width for at in positions):
        raise refusal(f"It holds only the {target.noun} column.", "Copy the numbers beside it too.")
    notes: list[str] = []
    if header:
        filled = {at for cells in rows for at, cell in enumerate(cells) if cell}
        columns = _by_headings(header, positions, filled, key_column is not None, paste, target, notes)
    else:
        columns = _by_position(positions, width, key_column is not None, paste, target)
    cells = {
        (key, column): line[at]
        for key, line in keyed.items()
        for at, column in columns.items()
        if at < len(line)
        and (key in target.table.rows or any(line[other] for other in columns if other < len(line)))
    }
    if not cells:
        raise refusal("It holds no numbers.", "Copy some first.")
    plus = [key for key, line in keyed.items() if key_column is not None and _is_plus(line[key_column])]
    return Placed(cells, notes, max(plus) if plus and not target.by_year else None)


def _is_plus(text: str) -> bool:
    return bool((label := age_in(text)) and label.plus)


def _refuse_comma_separated(rows: list[list[str]], paste: Paste, target: Target) -> None:
    """Lines of a CSV file, such as `1992,28`, would pass for numbers with a decimal comma."""
    starts = [re.match(r"(\d{4})[,; ]", cells[0]) for cells in rows if any(cells)]
    if target.by_year and all(len(cells) == 1 for cells in rows) and all(starts):
        years = [int(start[1]) for start in starts if start]
        next_year = target.table.rows[-1]
        if _is_a_run(years) and (len(years) > 1 or years[0] in (paste.row, next_year)):
            what = f"{quoted(rows[0][0])} looks like a year and a value in one cell."
            raise refusal(what, "Open the file in a spreadsheet, and copy its cells from there.")


def _is_a_run(keys: Sequence[int | None]) -> bool:
    steps = {None if a is None or b is None else b - a for a, b in pairwise(keys)}
    return None not in keys and steps in (set(), {1}, {-1})


def _is_header(cells: list[str], target: Target) -> bool:
    """A first row of text that names nothing is a row of bad cells: to drop it would move the rest up a year."""
    texts = [cell for cell in cells if not is_missing(cell)]
    names = list(target.table.columns)
    if any(map(target.names_the_key, texts)):
        return True
    # The headings of an age table are numbers, perhaps after a word in the corner.
    ages = texts[1:] if texts and names_the_age(texts[0]) else texts
    if len(ages) > 2 and [_column_named(text, target) for text in ages] == list(range(len(names))):
        return True
    words = [text for text in texts if not is_number(text)]
    return words == texts and any(
        _column_named(text, target) is not None or use_named(text) for text in words
    )


def _column_named(heading: str, target: Target) -> int | None:
    names = list(target.table.columns)
    name = header_name(heading)
    if name in names:
        return names.index(name)
    if (age := age_named(name)) is not None and age in (ages := [age_named(other) for other in names]):
        return ages.index(age)
    spellings = [name, re.sub(r"\s*[(\[][^(\[]*[)\]]$", "", name)] if target.by_year else [name]
    for spelling in spellings:
        if len(alike := [at for at, other in enumerate(names) if fold(other) == fold(spelling)]) == 1:
            return alike[0]
    return None


def _key_column(header: list[str] | None, rows: list[list[str]], paste: Paste, target: Target) -> int | None:
    """Which column of the block gives the year or age, if any does."""
    if header:
        if named := [at for at, heading in enumerate(header) if target.names_the_key(heading)]:
            return named[0]
        if _column_named(header[0], target) is not None:
            return None
    elif paste.column is None:
        return 0
    filled = [cells for cells in rows if any(cells)]
    keys = [target.key_in(cells[0]) for cells in filled]
    known = [key for key in keys if key is not None]
    width = max(map(len, filled))
    # With one mistyped year the column is still the years, and that cell is refused.
    if 2 * len(known) <= len(keys):
        return None
    runs = sum(b - a in (1, -1) for a, b in pairwise(known))
    is_a_run = runs >= max(1 if target.by_year else 2, len(known) // 2)
    if width == 1:
        return 0 if target.by_year and is_a_run and len(known) > 2 else None
    if is_a_run or width == len(target.table.columns) + 1:
        return 0
    if not target.by_year:
        return 0 if any(_is_plus(cells[0]) for cells in filled) else None
    values = [value for value in list(target.table.columns.values())[paste.column or 0] if value is not None]
    if keys[0] == paste.row or (values and max(values) < known[0] / 4):
        return 0
    what = f"{quoted(filled[0][0])} could be a year or a value."
    fix = "If it is a year, click in the Year column and paste again. If not, copy the years too."
    raise refusal(what, fix)


def _by_own_keys(rows: list[list[str]], column: int, first_line: int, target: Target) -> dict[int, list[str]]:
    keyed: dict[int, list[str]] = {}
    problems = []
    for line, cells in enumerate(rows, start=first_line):
        if not any(cells):
            continue
        text = cells[column] if column < len(cells) else ""
        place = f"{BLOCK}, row {line}"
        key = target.key_in(text)
        if key is None and target.by_year and parse_key(text) in _YEARS:
            key = parse_key(text)
        if key is None:
            what = (
                f"{quoted(text)} is not a likely {target.noun}." if text else f"The {target.noun} is missing."
            )
            fix = f"Correct it. For a block with no {target.noun} column, click the cell where it starts."
            problems.append(Problem(place, what, fix))
        elif key in keyed:
            problems.append(Problem(place, f"{key} comes a second time.", f"Give each {target.noun} once."))
        else:
            keyed[key] = cells
    if problems:
        raise InputError(problems)
    return keyed


def _by_position(
    positions: list[int], width: int, keyed: bool, paste: Paste, target: Target
) -> dict[int, int]:
    """From the focus on. A whole row with its year starts at the first column, wherever the focus is."""
    names = list(target.table.columns)
    start = 0 if keyed and len(positions) >= len(names) else paste.column or 0
    needed, room = sum(at < width for at in positions), len(names) - start
    if needed > room:
        what = f"It has {needed} columns of numbers, but from '{names[start]}' on there is room for {room}."
        raise refusal(what, "Paste it further left, add a column, or copy fewer.")
    return dict(zip(positions, range(start, len(names)), strict=False))


def _by_headings(
    header: list[str],
    positions: list[int],
    filled: set[int],
    keyed: bool,
    paste: Paste,
    target: Target,
    notes: list[str],
) -> dict[int, int]:
    names = list(target.table.columns)
    headings = {at: header[at] if at < len(header) else "" for at in positions}
    headings = {at: heading for at, heading in headings.items() if at in filled}
    columns: dict[int, int] = {}
    for at, heading in headings.items():
        column = _column_named(heading, target)
        unit = unit_named(heading)
        if target.unit and unit not in (None, target.unit) and heading not in names:
            what = f"The heading {quoted(heading)} is in {unit}, but the stock is in {target.unit}."
            raise refusal(what, f"Convert the numbers to {target.unit}.")
        says_what = use_named(heading)
        alone = len(headings) == 1 and (keyed or says_what) and says_what in (None, target.use)
        if column is None and alone and target.use and (paste.column is not None or len(names) == 1):
            column = paste.column or 0
            notes.append(f"{quoted(heading)} went to the column '{names[column]}'.")
        if column is None:
            what = f"The heading {quoted(heading)} is not a column of this table."
            raise refusal(what, f"Use {_some(names)}, or copy the block without its headings.")
        if column in columns.values():
            raise refusal(f"Two headings name the column '{names[column]}'.", "Copy it once.")
        columns[at] = column
    return columns


def _some(names: list[str]) -> str:
    return ", ".join(f"'{name}'" for name in names[:8]) + (" and so on" if len(names) > 8 else "")


def summary(before: Table, numbers: Mapping[tuple[int, int], float | None]) -> list[str]:
    """What a block did to a table, in a few sentences."""
    old = {
        (key, column): value
        for column, values in enumerate(before.columns.values())
        for key, value in zip(before.rows, values, strict=True)
        if value is not None
    }
    keys = sorted({key for key, _ in numbers})
    span = str(keys[0]) if len(keys) == 1 else f"{keys[0]} to {keys[-1]}"
    if before.key != "year":
        span = f"age {span}" if len(keys) == 1 else f"ages {span}"
    counts = {
        "new": sum(value is not None and place not in old for place, value in numbers.items()),
        "changed": sum(
            value is not None and value != old.get(place, value) for place, value in numbers.items()
        ),
        "cleared": sum(value is None and place in old for place, value in numbers.items()),
    }
    done = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    if not done:
        return ["The table had these values already."]
    return [f"Values for {span}: {done}. Back undoes it."]
