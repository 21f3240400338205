"""The numbers of a pasted block, all read with one decimal mark."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from assessment.errors import Cell, InputError, Problem
from assessment.io.numbers import (
    MARKS,
    DecimalMark,
    is_ambiguous,
    is_missing,
    parse_number,
    settle_decimal,
    shown_decimal,
)
from assessment.io.raw import cell_text, quoted
from assessment.io.tables import AMBIGUOUS


class Entry(NamedTuple):
    """One cell of a block, once its place in the grid is known."""

    text: str
    place: Cell | str
    neighbours: Sequence[float] = ()
    """Numbers that its column has already."""
    takes_percent: bool = False

    def problem(self, what: str, fix: str) -> Problem:
        return Problem(str(self.place), what, fix, self.place if isinstance(self.place, Cell) else None)

    @property
    def digits(self) -> str:
        return self.text.removesuffix("%").strip() if self.takes_percent else self.text


def read_numbers(
    entries: Sequence[Entry], decimal: DecimalMark | None
) -> tuple[list[float | None], list[str]]:
    """A number or `None` for each entry, and notes. Raises `InputError` with every cell that is neither."""
    mark = decimal or _block_mark(entries)
    numbers: list[float | None] = []
    problems = []
    for entry in entries:
        number = parse_number(entry.digits, mark or shown_decimal([entry.digits]) or ".")
        if is_missing(entry.text):
            numbers.append(None)
        elif mark is None and is_ambiguous(entry.digits):
            low, high = sorted(parse_number(entry.digits, either) or 0.0 for either in MARKS)
            what = f"{quoted(entry.text)} {AMBIGUOUS}: it could be {cell_text(low)} or {cell_text(high)}."
            problems.append(entry.problem(what, "Say which, or remove the thousands separators."))
        elif number is not None:
            numbers.append(number if entry.digits == entry.text else float(f"{number / 100:.12g}"))
        elif shown_decimal([entry.digits]):
            what = f"{quoted(entry.text)} does not use the block's decimal mark, '{mark}'."
            problems.append(entry.problem(what, "Write all the numbers in the same way."))
        else:
            problems.append(
                entry.problem(f"{quoted(entry.text)} is not a number.", "Correct it, and paste again.")
            )
    if problems:
        raise InputError(problems)
    for entry, number in zip(entries, numbers, strict=True):
        as_usual = mark == "." and "." in entry.digits
        if number is not None and is_ambiguous(entry.digits) and not as_usual:
            return numbers, [
                f"With '{mark}' as the decimal mark, {quoted(entry.text)} is {cell_text(number)}."
            ]
    return numbers, []


def _block_mark(entries: Sequence[Entry]) -> DecimalMark | None:
    """`1.234` has a decimal point, unless whole hundreds in the block or thousands in its column cast doubt."""
    texts = [entry.digits for entry in entries]
    if shown := shown_decimal(texts):
        return shown
    if any(shown_decimal([text]) for text in texts):  # as many of one mark as of the other
        return None
    for entry in entries:
        if is_ambiguous(entry.digits) and entry.neighbours and median(entry.neighbours) >= 100:
            return None
    return settle_decimal(list(texts), "\t")
