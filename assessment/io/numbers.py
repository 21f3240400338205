"""Numbers as people write them."""

import re
from collections.abc import Iterable

_MISSING = {"", "na", "n/a", "#n/a", "n.a.", "nan", "null", "none", "nd", ".", "-", "--", "–", "—"}
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{other} '’]\d{{3}})+|\d+)(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def parse_number(cell: str, mark: str) -> float | None:
    """The value with `mark` as the decimal mark, less any footnote sign; `None` if it is no such number."""
    text = cell.lower().replace("−", "-").lstrip("'").rstrip("*†‡ ")
    if len(text) > 60 or not _NUMBER[mark].fullmatch(text):
        return None
    return float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(",", "."))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that most of the cells readable in only one way use; `None` if there are no such cells."""
    votes = sum((parse_number(c, ".") is not None) - (parse_number(c, ",") is not None) for c in cells)
    return None if votes == 0 else "." if votes > 0 else ","
