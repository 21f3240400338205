"""Names in headers and file names: compared loosely, and kept as text in spreadsheets."""

import re
import unicodedata
from collections.abc import Iterable

from assessment.io.raw import Value, cell_text

_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)
_LONGEST_NAME_BYTES = 180


def fold(name: str) -> str:
    """A name without its letter case, accents, spaces and underscores, for comparing."""
    letters = unicodedata.normalize("NFKD", name).casefold()
    return re.sub(r"[\s_\u0300-\u036f]", "", letters)


def respell(names: Iterable[str], wanted: Iterable[str]) -> dict[str, str]:
    """Each name, with the wanted name that it alone matches loosely, or else with itself."""
    spelling = {name: name for name in names}
    alike: dict[str, list[str]] = {}
    for name in spelling:
        alike.setdefault(fold(name), []).append(name)
    # Names that are wanted as they are come first, so that nothing takes their place.
    for name in sorted(wanted, key=lambda name: name not in spelling):
        if len(matches := alike.pop(fold(name), [])) == 1:
            spelling[matches[0]] = name
    return spelling


def spreadsheet_text(text: str) -> str:
    """Text that a spreadsheet will not run as a formula. `header_name` gives the original back."""
    # A spreadsheet set to another delimiter would start a new cell after a semicolon.
    guarded = re.sub(r"(?<=[;\t])(?=['=+\-@])", "'", text)
    special = text.startswith(("=", "+", "-", "@", "'", "#")) or text != _tidy(text)
    return f"'{guarded}" if special else guarded


def header_name(value: Value) -> str:
    """The name that a header cell gives its column."""
    text = cell_text(value)
    original = re.sub(r"(?<=[;\t])'", "", text.removeprefix("'"))
    if spreadsheet_text(original) == text:
        return original
    text = text.strip()
    return _tidy(text[1:-1] if text.startswith("'") and text.endswith("'") else text)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def safe_file_name(text: str) -> str:
    """A short file name that is valid on every system and names no folder. It keeps the letters of any script."""
    name = re.sub(r"-+", "-", "".join(map(_in_a_file_name, unicodedata.normalize("NFKC", text))))
    name = name[:80].encode()[:_LONGEST_NAME_BYTES].decode(errors="ignore").strip("-.") or "stock"
    return f"_{name}" if _RESERVED_ON_WINDOWS.fullmatch(name) else name


def _in_a_file_name(character: str) -> str:
    """A Latin letter loses its accent, and what is no letter or digit becomes a hyphen."""
    if unicodedata.category(character)[0] not in "LMN":
        return character if character in "_." else "-"
    base = unicodedata.normalize("NFD", character)[0]
    return base if base.isascii() else character
