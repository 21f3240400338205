"""Tables in other shapes, made into ones with a header and a year down the rows."""

import re
from dataclasses import replace
from itertools import pairwise

from assessment.errors import InputError, Problem
from assessment.io.layout import is_key_name
from assessment.io.names import fold, header_name
from assessment.io.numbers import is_missing, is_number, parse_time
from assessment.io.raw import RawRow, RawTable, Value, cell_text, quoted, raw_row
from assessment.io.vocabulary import SPREADS, is_just_a_use, use_named

CALENDAR = range(1600, 2201)
_HEADER_ROWS = 60
_SPLIT_YEAR = re.compile(r"([12]\d{3}) ?[/–_-] ?(\d\d|[12]\d{3})\*?")
_YEAR_HEADING = re.compile(r"\[?(?:[XYxy]|[Yy](?:ea)?r)?[ _]?([12]\d{3})(?:\.0)?\]?\*?(?: \[YR\d{4}\])?")
_FLAGGED = re.compile(r"([\d.,]+) [A-Z]|(0) 0")
"""FishStat writes an estimate as `120 E`, and a trace as `0 0`."""
_BY_SIZE = re.compile(r"(caa|cal|vuln)\b.*", re.I)
"""openMSE's rows of age and length samples."""


def calendar_year(value: Value) -> int | None:
    year = parse_time(value)
    return year if year is not None and year in CALENDAR else None


def _first_of_two(value: Value) -> int | None:
    if not isinstance(value, str) or not (match := _SPLIT_YEAR.fullmatch(value)):
        return None
    return int(match[1]) if str(int(match[1]) + 1).endswith(match[2]) else None


def with_whole_years(raw: RawTable, later: bool) -> tuple[RawTable, str | None]:
    """`1998/99` becomes one year. Returns a note of which, if there were any such."""
    split = [cell for row in raw.rows for cell in row.cells if _first_of_two(cell)]
    months = any(
        re.fullmatch(r"[12]\d{3}[/-](0[1-9]|1[0-2])", cell_text(cell)) and not _first_of_two(cell)
        for row in raw.rows
        for cell in row.cells
    )
    if not split or months:
        return raw, None

    def whole(cell: Value) -> Value:
        return str(first + later) if (first := _first_of_two(cell)) else cell

    rows = tuple(replace(row, cells=tuple(map(whole, row.cells))) for row in raw.rows)
    which = "second" if later else "first"
    return replace(
        raw, rows=rows
    ), f"Each split year is named by its {which} year: {quoted(split[0])} is {whole(split[0])}."


def with_row_names_headed(raw: RawTable) -> RawTable:
    """R's `write.table` gives its row names no heading, which puts every heading one column to the left."""
    rows = [row for row in raw.rows if not cell_text(row.cell(0)).startswith("#")]
    if len(rows) < 2 or any(map(is_number, rows[0].cells)):
        return raw
    header, *body = rows
    width, names = len(header.cells), [cell_text(row.cell(0)) for row in body]
    if max(len(row.cells) for row in body) != width + 1 or len(set(names)) < len(names):
        return raw
    named = [at for at, cell in enumerate(header.cells) if is_key_name(cell)]
    dated = [at for at in range(width + 1) if all(calendar_year(row.cell(at)) for row in body)]
    if named:
        again = all(row.cell(0) == row.cell(1) for row in body)
        shifted = named[0] + 1 in dated and (named[0] not in dated or again)
    else:
        unheaded_years = dated[:1] == [0] and (raw.delimiter == " " or use_named(cell_text(header.cell(0))))
        shifted = bool(unheaded_years) or (bool(dated) and names == [str(n + 1) for n in range(len(names))])
    if not shifted:
        return raw
    return replace(raw, rows=(replace(header, cells=("", *header.cells)), *body))


def dated_column(raw: RawTable) -> tuple[RawRow, int] | None:
    """The header, and the first column under it that runs through the years, whatever it is called."""
    for place, header in enumerate(raw.rows[:_HEADER_ROWS]):
        body = raw.rows[place + 1 :]
        for at, cell in enumerate(header.cells if len(header.cells) > 1 and body else ()):
            if is_number(cell) or not calendar_year(body[0].cell(at)):
                continue
            numbers = [row.cell(at) for row in body if is_number(row.cell(at))]
            if runs_through_years(numbers[:-1] or numbers, most_step=2):  # the last may be a total
                return header, at
    return None


def runs_through_years(cells: list[Value], most_step: int) -> bool:
    years = [calendar_year(cell) for cell in cells]
    distinct = sorted({year for year in years if year})
    steps = [b - a for a, b in pairwise(distinct)]
    return None not in years and bool(steps) and sum(step <= most_step for step in steps) >= 0.7 * len(steps)


def years_across(raw: RawTable) -> tuple[RawTable, dict[str, str]] | None:
    """The table as a long one, if its years run along a row; and the name and unit, if rows give them."""
    for place, row in enumerate(raw.rows[:_HEADER_ROWS]):
        if years := _years_along(row, raw.rows[:place]):
            return _lengthened(raw, place, years) if min(years) else _without_labels(raw, place, years)
    return None


def _without_labels(raw: RawTable, place: int, years: dict[int, int]) -> tuple[RawTable, dict[str, str]]:
    """Where the years start in the first column, the rows' names may follow them. A lone row needs none."""
    after, body = max(years) + 1, raw.rows[place + 1 :]
    if len(body) > 1 and not all(row.cell(after) != "" and not is_number(row.cell(after)) for row in body):
        what = "The years run across, but the rows under them have no names."
        raise InputError(Problem(raw.place(raw.rows[place].number), what, "Name each row in a first column."))
    rows = tuple(replace(row, cells=(row.cell(after), *row.cells[:after])) for row in raw.rows)
    return _lengthened(replace(raw, rows=rows), place, {at + 1: year for at, year in years.items()})


def _years_along(row: RawRow, above: tuple[RawRow, ...]) -> dict[int, int]:
    """The year of each column."""
    matches = {at: _YEAR_HEADING.fullmatch(cell_text(cell)) for at, cell in enumerate(row.cells)}
    years = {at: int(match[1]) for at, match in matches.items() if match}
    if not years:
        return {}
    steps = [abs(b - a) for a, b in pairwise(years.values())]
    numbers = sum(is_number(cell) for at, cell in enumerate(row.cells) if at not in years)
    is_labelled = any(is_key_name(cell) for cell in row.cells[: min(years)])
    under_a_header = any(is_key_name(cell) for other in above for cell in other.cells if len(other.cells) > 1)
    regular = sum(step == 1 for step in steps) >= 0.6 * len(steps) and all(
        year in CALENDAR for year in years.values()
    )
    enough = is_labelled or (len(years) >= 3 and not under_a_header)
    return years if regular and enough and not numbers else {}


def _lengthened(raw: RawTable, place: int, years: dict[int, int]) -> tuple[RawTable, dict[str, str]]:
    header, first = raw.rows[place], min(years)
    headings = [header_name(cell) for cell in header.cells[:first]]
    headings = ["series" if is_key_name(name) or first == 1 else name or "label" for name in headings]
    about = {
        fold(cell_text(row.cell(0))): header_name(row.cell(1)) for row in raw.rows if len(row.cells) == 2
    }
    rows: list[RawRow | None] = [raw_row(header.number, ["year", *headings, "value"])]
    passed, before = [], ""
    for row in raw.rows[place + 1 :]:
        labels = [header_name(cell) for cell in row.cells[:first]]
        filled = [at for at in years if not is_missing(row.cell(at))]
        if _years_along(row, ()):  # a second block, with its own years
            years = _years_along(row, ())
            continue
        is_a_setting = len(years) > 3 and first == 1 and filled == [1]
        if (
            is_a_setting
            or _BY_SIZE.fullmatch(labels[0])
            or not any(is_number(_unflagged(row.cell(at))) for at in filled)
        ):
            passed += [labels[0]] if filled else []
            continue
        if is_just_a_use(labels[-1]) and use_named(labels[-1]) in SPREADS and len(labels[-1].split()) == 1:
            labels[-1] = f"{labels[-1]} {before}"
        before = labels[-1]
        labels = [
            f"{heading.partition(' (')[0]} {label}" if is_number(label) else label
            for heading, label in zip(headings, labels, strict=True)
        ]
        rows += (
            raw_row(row.number, [str(year), *labels, _unflagged(row.cell(at))]) for at, year in years.items()
        )
    notes = raw.notes
    if passed:
        more = f" and {len(passed) - 5} more" if len(passed) > 5 else ""
        notes += (
            f"{raw.place()}: Left out the rows {', '.join(map(quoted, passed[:5]))}{more}: not series by year.",
        )
    said = {"name": about.get("name", ""), "unit": about.get("units", about.get("unit", ""))}
    long = replace(
        raw,
        rows=tuple(filter(None, rows)),
        notes=notes,
        delimiter="," if raw.delimiter == " " else raw.delimiter,
    )
    return long, {key: text for key, text in said.items() if text}


def _unflagged(cell: Value) -> Value:
    match = _FLAGGED.fullmatch(cell) if isinstance(cell, str) else None
    return match[1] or match[2] if match else cell
