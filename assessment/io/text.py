"""From bytes to text, whatever the encoding."""

import codecs
import re

from assessment.errors import InputError, Problem

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
_WESTERN_SIGNS = "áàâãäåæçéèêëíîïñóôõöøúùûüßÉÑ°±µ²³ºª–—’†\xa0"
_SAMPLE = 20_000


def decode_text(content: bytes, name: str, notes: list[str] | None = None) -> str:
    """The text of a file, with `\\n` line ends. An encoding that had to be guessed is told in `notes`."""
    try:
        text = content.decode(_marked_encoding(content))
    except UnicodeDecodeError:
        encoding = _guess_encoding(content)
        text = content.decode(encoding, errors="replace")
        if notes is not None:
            notes.append(f"{name}: Not UTF-8, so read as {encoding}. Check the accents in the names.")
    text = text.rstrip("\x00\x1a").replace("\ufeff", "")
    if re.search(r"[\x00-\x08\x0e-\x1a]", text):
        raise InputError(Problem(name, "This is not a text file.", "Save it as CSV (UTF-8) or as .xlsx."))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:_SAMPLE]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _guess_encoding(content: bytes) -> str:
    sample = b"\n".join(line for line in content[:_SAMPLE].splitlines() if not line.isascii())
    if re.search(rb"[\x80-\xff]{3}", sample):
        from charset_normalizer import from_bytes

        if match := from_bytes(sample).best():
            return match.encoding
    # A few lone accents are too little for statistics: take the page that makes them common letters.
    return max(
        _WESTERN_PAGES, key=lambda page: sum(map(sample.decode(page, "replace").count, _WESTERN_SIGNS))
    )
