"""Files for people to save, in which their text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any


def _as_text(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) else cell


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def safe_file_name(text: str) -> str:
    """Letters, digits and hyphens only."""
    return re.sub(r"\W+", "-", text.lower())[:80].strip("-") or "germon"
