"""Text split into cells: CSV, TSV and columns lined up with spaces."""

import csv
import io
import re
from collections.abc import Iterator

from assessment.errors import InputError, Problem
from assessment.io.raw import RawRow, RawTable, check_cell_count, raw_row

# On a tie the earlier wins: commas and spaces also occur inside numbers.
_DELIMITERS = "\t;|, "
_SAMPLE = 30_000


def split_text(text: str, name: str, notes: tuple[str, ...] = ()) -> RawTable:
    """The cells of decoded text, split at the delimiter that suits it best."""
    check_cell_count(text.count("\n"), name)
    delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(text[:_SAMPLE], candidate))
    rows: list[RawRow] = []
    count, line = 0, 1
    swallowed_row = re.compile(rf"\n\"?\d+\"?{re.escape(delimiter)}")
    try:
        for last_line, cells in _records(text, delimiter):
            check_cell_count(count := count + len(cells), name)
            if any(map(swallowed_row.search, cells)):
                raise csv.Error
            if row := raw_row(line, cells):
                rows.append(row)
            line = last_line + 1
    except csv.Error:
        what = "A cell here runs on and on, as after a quotation mark that is never closed."
        raise InputError(Problem(f"{name}, row {line}", what, "Close the quote, or remove it.")) from None
    return RawTable(name, tuple(rows), delimiter=delimiter, notes=notes)


def _records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text)
    tidied = (line.replace("\t", " ").strip() for line in lines) if delimiter == " " else lines
    reader = csv.reader(tidied, delimiter=delimiter, skipinitialspace=True)
    return ((reader.line_num, cells) for cells in reader)


def _fitness(sample: str, delimiter: str) -> tuple[int, int, int]:
    """How many split rows start with a whole number, how many hold a number, and how many there are."""
    rows = [[cell.strip() for cell in cells] for _, cells in _records(sample, delimiter) if len(cells) > 1]
    keyed = sum(next(filter(None, cells), "").isdecimal() for cells in rows)
    numeric = sum(any(re.fullmatch(r"-?\d+(?:[.,]\d+)?", cell) for cell in cells) for cells in rows)
    return keyed, numeric, len(rows) if delimiter != " " else 0
