"""Tables in people's own layouts, among them JABBA's and SPiCT's."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from pathlib import PurePosixPath

from assessment.errors import InputError, Problem
from assessment.io.columns import find_columns
from assessment.io.importing import continuum
from assessment.io.importing.offer import Offer
from assessment.io.layout import NO_TABLE, find_layout, is_key_name
from assessment.io.names import fold, header_name
from assessment.io.numbers import parse_key
from assessment.io.raw import RawTable, raw_row
from assessment.stock.ages import age_named

ABOUT_SHEET = "about"


def title_of(raw: RawTable) -> str:
    """What a table is called: its sheet, or its file without folder and ending."""
    return raw.sheet or PurePosixPath(raw.file).stem


def read_sheet(raw: RawTable, choices: Mapping[str, str]) -> list[Offer]:
    """Raises `InputError` if there is no table by year."""
    if fold(raw.sheet or "") == ABOUT_SHEET:
        given = {fold(header_name(row.cell(0))): header_name(row.cell(1)) for row in raw.rows}
        return [
            Offer(raw, settings={key: given[key] for key in ("name", "unit", "source") if given.get(key)})
        ]
    offers = []
    for number, block in enumerate(_side_by_side(continuum.without_switched_off(raw)), start=1):
        key = raw.place() if number == 1 else f"{raw.place()}, table {number}"
        chosen = parse_key(choices.get(f"{key}: year column", ""))
        layout = find_layout(block, fractions=True, key_column=chosen)
        if is_key_name(layout.names[layout.key_column], "age_class"):
            what = f"{NO_TABLE} with a year column was found: the table is by age."
            raise InputError(Problem(raw.place(), what, "Enter the biology in the stock's settings."))
        if continuum.is_samples(layout):
            return continuum.read_samples(block, layout)
        found = find_columns(block, layout)
        offer = Offer(block, found.columns, found.notes, found.problems, key=key)
        ages = [age_named(column.name) for column in found.columns]
        rising = None not in ages and all((b or 0) == (a or 0) + 1 for a, b in pairwise(ages))
        if rising and len(ages) > 2 and ("age" in fold(title_of(raw)) or ages[0] == 0 or len(ages) > 7):
            offer.ages_of = title_of(raw)
            offer.columns = [replace(c, name=str(age)) for c, age in zip(found.columns, ages, strict=True)]
        else:
            offer.uses = [None] * len(found.columns)
            offer.headings, offer.year_column = layout.names, layout.key_column
        offers.append(offer)
    return offers


def _side_by_side(raw: RawTable) -> list[RawTable]:
    """Where the header names the year twice, as in `timeC, obsC, timeI, obsI`, each starts its own table."""
    header = find_layout(raw, fractions=True).header
    starts = [at for at, cell in enumerate(header.cells) if is_key_name(cell)]
    starts = [at for at in starts if at - 1 not in starts]
    if len(starts) < 2:
        return [raw]
    blocks = []
    for start, end in pairwise([0, *starts[1:], None]):
        rows = (raw_row(row.number, row.cells[start:end]) for row in raw.rows)
        blocks.append(replace(raw, rows=tuple(filter(None, rows))))
    return blocks
