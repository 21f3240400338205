"""Which columns of a wide table hold its values, and under what names."""

import re

from assessment.errors import InputError, Problem
from assessment.io.layout import Layout
from assessment.io.names import fold
from assessment.io.numbers import is_missing, is_number
from assessment.io.raw import RawTable, cell_text, quoted
from assessment.stock.fields import LONGEST_NAME

_REMARKS = re.compile(r"(note|nota|comment|commentaire|comentario|remark|remarque|source|fuente|fonte)s?")


def value_columns(raw: RawTable, layout: Layout, notes: list[str], problems: list[Problem]) -> dict[str, int]:
    """The position of each column of values by its name. Appends to `notes` and `problems`."""
    columns: dict[str, int] = {}
    header = raw.place(layout.header.number)
    for position, name in enumerate(layout.names):
        if position == layout.key_column:
            continue
        filled = [(key, row) for key, row in layout.rows if not is_missing(row.cell(position))]
        numeric = next(((key, row) for key, row in filled if is_number(row.cell(position))), None)
        if filled and not numeric and (not name or _REMARKS.fullmatch(fold(name))):
            notes.append(f"{raw.place()}: Left out column {position + 1}, which holds remarks.")
        elif not name and _counts_rows(layout, position):
            notes.append(f"{raw.place()}: Left out column {position + 1}, which numbers the rows.")
        elif not name and numeric:
            key, row = numeric
            what = f"{quoted(row.cell(position))} is in column {position + 1}, which has no name."
            fix = "Name the column in the header, or put quotes round numbers that hold a comma."
            problems.append(Problem(raw.place(row.number, key), what, fix))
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
