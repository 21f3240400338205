"""What was pasted, and the cells of its text."""

import csv
import io
from dataclasses import dataclass
from typing import NamedTuple

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.numbers import DecimalMark
from assessment.service.storage.analyses import Analysis

BLOCK = "Pasted block"
LONGEST = 1_000_000
"""In characters. The browser cuts a longer text just past this, so that it is refused and not lost on the way."""


@dataclass(frozen=True)
class Paste:
    """A block, and the cell that had the focus."""

    text: str
    row: int
    """The row's year or age; for a trajectory, its place in the list."""
    column: int | None
    """Counted from the first column of numbers; `None` in the column that names the rows."""
    decimal: DecimalMark | None = None


class Edited(NamedTuple):
    """A new analysis, with what its author should know of the change."""

    analysis: Analysis
    notes: list[str]
    last_row: int | None = None
    """The last year or age that a block reached."""


def refusal(what: str, fix: str) -> InputError:
    return InputError(Problem(BLOCK, what, fix))


def split_block(text: str) -> list[list[str]]:
    """Rows of trimmed cells. A blank row keeps its place, since in a single column it is a blank cell."""
    too_large = refusal("It is larger than any table can be.", "Copy just the cells that belong here.")
    if len(text) > LONGEST:
        raise too_large
    lines = text.replace("\ufeff", "").replace("\u200b", "").replace("\r\n", "\n").replace("\r", "\n")
    try:
        records = list(csv.reader(io.StringIO(lines), delimiter="\t", strict=True))
    except csv.Error:
        records = [line.split("\t") for line in lines.removesuffix("\n").split("\n")]
    rows = [[" ".join(cell.split()) for cell in cells] or [""] for cells in records]
    filled = [at for at, cells in enumerate(rows) if any(cells)]
    if not filled:
        raise refusal("It is empty.", "Copy some cells first.")
    most_rows = 2 * limits.YEARS.value
    if filled[-1] >= most_rows or max(map(len, rows)) > limits.COLUMNS.value:
        raise too_large
    return rows[:most_rows]
