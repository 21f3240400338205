"""ASPIC 5 input files."""

import re

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.columns import Column, Entry
from assessment.io.importing.lines import Lines, usable_name
from assessment.io.importing.offer import Offer
from assessment.io.raw import RawTable, Value, quoted

_MODELS = {"LOGISTIC": "schaefer", "FOX": "fox", "GENFIT": "pella-tomlinson", "GENGRID": "pella-tomlinson"}
_CODES = ("CC", "CE", "I0", "I1", "I2", "B0", "B1", "B2")


def is_aspic(text: str) -> bool:
    return bool(re.match(r"""\s*["']?(FIT|BOT|IRF|ASPIC-V\d+)["']?[^\S\n]*(#|\n)""", text[:1000], re.I))


def read_aspic(text: str, name: str) -> list[Offer]:
    """The series, the model's form, and the first year's depletion."""
    lines, offer = Lines(text, name, "an ASPIC 5 input file"), Offer(RawTable(name, ()))
    if lines.text("the run type").upper().startswith("ASPIC-V"):
        what = "This is a file of ASPIC 7, and only version 5 can be read."
        raise InputError(Problem(name, what, "Copy its series into a table with a year column."))
    title = usable_name(lines.text("the title"), "ASPIC stock", [])
    form = [word.strip("\"'").upper() for word in lines.words("the model's form")]
    _skip(lines, 8)
    count = lines.whole("the number of series", 1, limits.INDICES.value)
    weights = lines.row(count, "the weight of each series")
    (depletion,) = lines.row(1, "B1/K")
    _skip(lines, 3)
    estimated = lines.row(1, "the estimate flags")[0] != 0
    _skip(lines, 3)
    years = lines.whole("the number of years", 1)
    limits.YEARS.check(years, name)

    names: list[str] = []
    codes = []
    for number in range(1, count + 1):
        names.append(usable_name(lines.text(f"the title of series {number}"), f"Series {number}", names))
        if (code := lines.words("the type of the series")[0].strip("\"'").upper()) not in _CODES:
            raise lines.refusal(f"{quoted(code)} is not a type of series: {', '.join(_CODES)}.")
        codes.append(code)
        _read_series(lines, offer, names[-1], code, years)

    offer.settings = {
        "name": title,
        "model.type": _MODELS.get(form[0], "schaefer"),
        "model.initial_depletion": "estimate" if estimated else depletion,
        "model.index_weighting": "pooled",
    }
    if all(code[1] == "0" for code in codes):
        offer.settings["model.index_timing"] = "start"
    elif off_centre := [name for name, code in zip(names, codes, strict=True) if code[1] in "02"]:
        offer.keep(f"Every index is fitted at mid-year, also {', '.join(off_centre)}, timed otherwise here.")
    if 0 in weights:
        offer.settings["model.indices"] = [name for name, w in zip(names, weights, strict=True) if w]
        offer.note("The series with a weight of zero are switched off.")
    start = "estimated" if estimated else f"fixed at {depletion:g}"
    offer.note(f"Took the model's form, B1/K ({start}) and one residual spread for all series.")
    offer.note(
        "Left out the starting guesses, bounds, weights, objective, and search and bootstrap settings. "
        "ASPIC's dynamics are continuous and Germon's are yearly, so the estimates differ a little."
    )
    return [offer]


def _skip(lines: Lines, count: int) -> None:
    for _ in range(count):
        lines.text("the end of its 22 header lines")


def _read_series(lines: Lines, offer: Offer, name: str, code: str, years: int) -> None:
    rows: list[tuple[int, int, list[float]]] = []
    for _ in range(years):
        year, *values = lines.row(3 if code[0] == "C" else 2, f"a row of series {quoted(name)}")
        if year % 1 or not 0 <= year <= 9999 or any(row[0] == year for row in rows):
            raise lines.refusal(f"The year {year:g} is repeated, or is not a year.")
        rows.append((int(year), lines.number, values))

    def column(values: list[float]) -> Column:
        cells: list[Value] = ["" if value < 0 else value for value in values]
        return Column(name, tuple(Entry(row[0], row[1], cell) for row, cell in zip(rows, cells, strict=True)))

    first, last = [row[2][0] for row in rows], [row[2][-1] for row in rows]
    if code[0] == "C":
        offer.add(column(last), "catch")
    if code == "CE":
        offer.add(column([c / e if e > 0 else -1 for c, e in zip(last, first, strict=True)]), "index")
        offer.add(column(first), "effort")
        offer.note(f"The index {quoted(name)} is the series' catch over its effort.")
    else:
        offer.add(column(first), "index")
    if code[0] == "B":
        offer.keep(f"The absolute biomass {quoted(name)} is used as a relative index.")
