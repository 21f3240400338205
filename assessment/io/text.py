"""From the bytes of a text file to its rows of cells."""

import codecs
import csv
import io
import re
import unicodedata
from typing import NamedTuple

from assessment.errors import InputError, Problem

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Row(NamedTuple):
    """The trimmed cells of a line, and its number as an editor shows it."""

    number: int
    cells: list[str]


def decode(content: bytes, name: str, notes: list[str]) -> str:
    """By its byte-order mark; else UTF-8; else Windows' western code page."""
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 3 * content[:400].count(0) > len(content[:400]):  # UTF-16 with no mark
        encoding = "utf-16-le" if content[1:400:2].count(0) > content[:400:2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
        notes.append(
            f"{name} is not UTF-8 and was read as Windows-1252. If names look wrong, save it as UTF-8."
        )
    if "\x00" in text:
        raise InputError(Problem(name, "This is not a text file.", "Save it as CSV, or as plain text."))
    return unicodedata.normalize("NFC", re.sub("\r+\n|\r", "\n", re.sub("[\ufeff\u200b\x1a]", "", text)))


def folded(name: str) -> str:
    """A name without its letter case, accents and spacing, for comparing."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[\s_]+", " ", letters).strip().casefold()


def _separator(text: str) -> str:
    """A comma may also be a decimal mark, so it separates only where no other sign splits most data lines."""
    lines = [line for line in text[:200_000].split("\n") if re.search(r"\d", line)]
    return next(
        (sign for sign in ";\t|," if 2 * sum(sign in line.strip(" ") for line in lines) > len(lines)), ""
    ) or ("," if "," in text else " ")


def read_rows(content: bytes, name: str, notes: list[str]) -> list[Row]:
    """The rows that are not empty."""
    text = decode(content, name, notes)
    separator = _separator(text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        rows = [
            Row(reader.line_num, [" ".join(cell.split()) for cell in cells]) for cells in reader if any(cells)
        ]
    except csv.Error:
        problem = Problem(
            f"{name}, row {reader.line_num}", "A cell is too long.", "Look for an unclosed quote."
        )
        raise InputError(problem) from None
    return [row for row in rows if any(row.cells)]
