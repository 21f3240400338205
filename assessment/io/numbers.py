"""Numbers as people write them: either decimal mark, grouped thousands, footnote marks, blanks."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from assessment.compiled import checkpoint
from assessment.io.raw import Value, cell_text

DecimalMark = Literal[".", ","]
MARKS: tuple[DecimalMark, ...] = (".", ",")

LARGEST = 1e30
_LONGEST = 60
_MISSING = re.compile(r"[-‐‑‒–—−.…]*|#?n[./]? ?[ad]\.?|<na>|nan|null|none|missing|s[./]d\.?|\\n|\?", re.I)
_FOOTNOTE = re.compile(r"(?<=[\d.])\s*(?:[*†‡§¹²³⁰⁴-⁹ᵃᵇᶜ]+|\([a-z*]\)|\[\w\])$")
_PLAIN = re.compile(r"\d+(\.\d\d?|\.\d{4,})?", re.ASCII)  # most cells, and none that could group thousands
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})"
        rf"(?:[{mark}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for mark, group in ((".", ","), (",", r"\."))
}


def is_missing(value: Value) -> bool:
    """Whether a cell is blank, or says so with NA, a dash or the like."""
    return isinstance(value, str) and bool(_MISSING.fullmatch(value))


def has_footnote(value: Value) -> bool:
    """Whether a number carries a mark, as in `30.2*`."""
    return isinstance(value, str) and bool(_FOOTNOTE.search(value[-_LONGEST:]))


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", _FOOTNOTE.sub("", text))
    text = text.removeprefix("=").strip("'\" ")
    return text.replace("−", "-").replace("–", "-").replace("’", "'")


def parse_number(value: Value, decimal: DecimalMark) -> float | None:
    """The number in a cell that is written with this decimal mark; `None` if it holds none."""
    checkpoint()  # every stage of an import comes through here
    number = value if not isinstance(value, str) else None if len(value) > _LONGEST else _read(value, decimal)
    return number if number is not None and abs(number) <= LARGEST else None


@lru_cache(maxsize=4096)
def _read(text: str, decimal: DecimalMark) -> float | None:
    if plain := _PLAIN.fullmatch(text):
        return float(text) if decimal == "." or not plain[1] else None
    if not _FORMS[decimal].fullmatch(text := _bare(text)):
        return None
    try:
        return float(re.sub(rf"[^\deE+\-{decimal}]", "", text).replace(",", "."))
    except ValueError:
        return None


@lru_cache(maxsize=4096)
def is_number(value: Value) -> bool:
    """Whether a cell holds a number, with either decimal mark."""
    return any(parse_number(value, mark) is not None for mark in MARKS)


def is_ambiguous(value: Value) -> bool:
    """Whether a cell is one number with a decimal point and another with a decimal comma."""
    readings = {parse_number(value, mark) for mark in MARKS}
    return len(readings - {None}) > 1


def shown_decimal(values: Iterable[Value]) -> DecimalMark | None:
    """The decimal mark that most of the cells which leave no doubt use; `None` if none does."""
    votes: Counter[DecimalMark] = Counter()
    for value in values:
        fitting = [mark for mark in MARKS if parse_number(value, mark) is not None]
        if len(fitting) == 1:
            votes.update(fitting)
    return None if votes["."] == votes[","] else votes.most_common(1)[0][0]


def settle_decimal(values: list[Value], delimiter: str | None) -> DecimalMark | None:
    """The decimal mark of a table's number cells; `None` if someone has to say which it is."""
    if shown := shown_decimal(values):
        return shown
    doubtful = [cell_text(value) for value in values if is_ambiguous(value)]
    if not doubtful:
        return "."
    if delimiter == ";" or any("," in text for text in doubtful):
        return None
    # Beside 850, 1.234 may well mean 1234, unless commas separate the cells.
    hundreds = any(re.fullmatch(r"\d{3}", cell_text(value)) for value in values)
    return None if hundreds and delimiter != "," else "."


def decimal_by_size(series: list[Value]) -> DecimalMark | None:
    """The mark under which doubtful cells stay within tenfold of their plain neighbours, as 1,020 beside 990."""
    numbers = [value for value in series if parse_number(value, ".") or parse_number(value, ",")]
    if sum(not is_ambiguous(value) for value in numbers) < 3:
        return None
    pairs = [pair for pair in pairwise(numbers) if is_ambiguous(pair[0]) != is_ambiguous(pair[1])]
    for mark in MARKS if pairs else ():
        sizes = [sorted(abs(parse_number(value, mark) or 0.0) for value in pair) for pair in pairs]
        if all(high <= 10 * low for low, high in sizes):
            return mark
    return None


@lru_cache(maxsize=4096)
def parse_key(value: Value) -> int | None:
    """The year or age class in a cell: `1962`, `1962*`, `1962.0`, `1,962` or the date 1 January 1962."""
    if len(text := cell_text(value)) > _LONGEST:
        return None
    match = re.fullmatch(
        r"([12][,. ]9\d\d|2[,. ][01]\d\d|\d{1,4})(?:[.,]0*|\+)?|(\d{4})-01-01(?: 00:00:00)?", _bare(text)
    )
    return int(re.sub(r"\D", "", match[1] or match[2])) if match else None


def parse_time(value: Value) -> int | None:
    """As `parse_key`, and also the calendar year of a decimal year such as `1962.75`."""
    if (key := parse_key(value)) is not None:
        return key
    return int(match[1]) if (match := re.fullmatch(r"([12]\d{3})[.,]\d{1,20}", cell_text(value))) else None
