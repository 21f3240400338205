"""Files that are not data for Germon: formats that it names and refuses, and the rest of a Stock Synthesis model."""

import posixpath
import re
from collections.abc import Callable, Iterable

from assessment.errors import InputError, Problem

_TO_A_TABLE = "Put the catch and the index in a table with a row for each year."
_SIGNATURES = {
    b"%PDF": "a PDF document",
    b"\x1f\x8b": "an R data file, or another compressed with gzip",
    b"\xfd7zXZ": "an R data file, or another compressed with xz",
    b"BZh9": "an R data file, or another compressed with bzip2",
    b"RDX": "an R data file",
    b"X\n\x00\x00\x00": "an R data file",
    b"CDF\x01": "a NetCDF file",
    b"\x89HDF": "an HDF5 or NetCDF file",
    b"PAR1": "a Parquet file",
    b"SQLite format": "an SQLite database",
    b"\x00\x01\x00\x00Standard": "an Access database",
    b"MATLAB": "a MATLAB data file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}
_OPENINGS = {
    "a Lowestoft (VPA) tuning file": r"[^\n]*\n\s*1\d\d[ \t,]*\n[^\n]*\n\s*[12]\d{3}[\s,]+[12]\d{3}[ \t,]*\n",
    "a Lowestoft (VPA) data file": r"[^\n]*\n\s*\d[ \t,]+\d\d?\b[^\n]*\n\s*[12]\d{3}[ \t,]+[12]\d{3}[ \t,]*\n"
    r"\s*\d\d?[ \t,]+\d\d?[ \t,]*\n\s*[1-5][ \t,]*\n",
    "a JSON file": r'\s*(\[\s*)?\{\s*"',
    "an HTML or XML document": r"\s*<(\?xml|!doctype|html|table)",
    "a CASAL input file": r"(\s*#[^\n]*\n)*\s*@(model|initiali[sz]ation|size_based|estimat\w+|observation)\b",
    "an ASAP input file": r"\s*# ?ASAP VERSION",
    "a MULTIFAN-CL file": r"\s*#[^\n]*MULTIFAN",
    "R code, or the output of R's dput": r"(\s*#[^\n]*\n)*\s*(structure\(|list\(|library\(|[\w.$]+ *<- )",
}
_COMPANION = re.compile(
    r"(starter|forecast|wtatage|control)\.ss|.*\.(ss_new|sso|ctl)|ss3?\.(par|std|cor|log)", re.I
)
STARTER = "starter.ss"


def refuse_known_format(content: bytes, name: str) -> None:
    """Raises `InputError`, naming the format, if the file is of one that is known and not read."""
    text = content[:4000].decode("latin-1").replace("\r", "").replace("\x00", "").lstrip("ï»¿ÿþ")
    formats = [kind for start, kind in _SIGNATURES.items() if content.startswith(start)]
    formats += [kind for kind, opening in _OPENINGS.items() if re.match(opening, text, re.I)]
    if name.lower().endswith((".docx", ".doc", ".odt", ".rtf")):
        formats.append("a word processor's document")
    if formats:
        raise InputError(Problem(name, f"This is {formats[0]}, which Germon does not read.", _TO_A_TABLE))
    if _COMPANION.fullmatch(posixpath.basename(name)) and not posixpath.basename(name).startswith("data"):
        what = "This is a file of Stock Synthesis, but not its data file."
        raise InputError(Problem(name, what, "Give the data file, or the model's whole folder."))


def synthesis_data_file(names: Iterable[str], read: Callable[[str], bytes]) -> str | None:
    """Of the files of a Stock Synthesis model, the one that its starter names as the data."""
    by_lower_case = {name.lower(): name for name in names}
    starters = [name for key, name in by_lower_case.items() if posixpath.basename(key) == STARTER]
    if len(starters) > 1:
        what = f"There are {len(starters)} Stock Synthesis models here."
        raise InputError(Problem(", ".join(starters[:5]), what, "Give the folder of one."))
    if not starters:
        return None
    text = read(starters[0])[:50_000].decode("utf-8-sig", errors="replace")
    wanted = next(filter(None, (line.partition("#")[0].strip() for line in text.splitlines())), "?").split()[
        0
    ]
    path = posixpath.normpath(posixpath.join(posixpath.dirname(starters[0]), wanted.replace("\\", "/")))
    if path.lower() not in by_lower_case:
        raise InputError(
            Problem(
                starters[0], f"It names the data file '{wanted[:80]}', which is not here.", "Add that file."
            )
        )
    return by_lower_case[path.lower()]


def without_companions(names: Iterable[str]) -> list[str]:
    """Less a Stock Synthesis model's control file, reports and echoes, unless there is nothing else."""
    every = list(names)
    others = [name for name in every if not _COMPANION.fullmatch(posixpath.basename(name))]
    echoes = [name for name in every if re.fullmatch(r"data(_echo)?\.ss_new", posixpath.basename(name))]
    return others or echoes[:1] or every[:1]
