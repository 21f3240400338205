"""The Stock Assessment Continuum tool's CSVs. Its catch and index tables are ordinary wide and long ones."""

import re
from dataclasses import replace
from statistics import fmean

from assessment.errors import InputError, Problem
from assessment.io.importing.age_samples import Sample, age_offers
from assessment.io.importing.offer import Offer
from assessment.io.importing.synthesis import part_of_year
from assessment.io.layout import Layout, is_key_name
from assessment.io.names import fold
from assessment.io.numbers import is_missing, parse_key, parse_number, shown_decimal
from assessment.io.raw import RawRow, RawTable, cell_text, quoted
from assessment.stock.ages import age_named


def without_switched_off(raw: RawTable) -> RawTable:
    """In a table with year and fleet columns, a negative number in either switches its row off."""
    for header in raw.rows[:20]:
        fleet = [at for at, cell in enumerate(header.cells) if fold(cell_text(cell)[:20]) == "fleet"]
        year = [at for at, cell in enumerate(header.cells) if is_key_name(cell)]
        if fleet and year:
            break
    else:
        return raw
    kept = [
        r
        for r in raw.rows
        if not any(re.fullmatch(r"-\d+([.,]0*)?", cell_text(r.cell(at))) for at in fleet + year)
    ]
    note = f"{raw.place()}: Left out {len(raw.rows) - len(kept)} of the rows, switched off by a minus sign."
    return replace(raw, rows=tuple(kept), notes=(*raw.notes, note)) if len(kept) < len(raw.rows) else raw


def index_timings(layout: Layout) -> dict[int, float]:
    """For its table of indices: by fleet number, the part of the year gone at the mean of the months."""
    at = {fold(name): position for position, name in enumerate(layout.names)}
    if not {"month", "fleet", "index"} <= set(at):
        return {}
    months: dict[int, list[float]] = {}
    for _, row in layout.rows:
        fleet, cell = parse_key(row.cell(at["fleet"])), row.cell(at["month"])
        month = parse_number(cell, shown_decimal([cell]) or ".")
        if fleet is not None and month is not None and 1 <= month < 13:
            months.setdefault(fleet, []).append(month)
    return {fleet: part_of_year(fmean(given)) for fleet, given in months.items()}


def is_samples(layout: Layout) -> bool:
    """Whether the table lists age or length samples."""
    names = set(map(fold, layout.names))
    return {"fleet", "sex"} <= names and bool(names & {"nsamps", "nsamp"})


def read_samples(raw: RawTable, layout: Layout) -> list[Offer]:
    """An age table for each fleet, after an offer that only carries the notes."""
    at = {fold(name): position for position, name in enumerate(layout.names)}
    about = Offer(raw, [], [*raw.notes, *layout.notes], list(layout.problems))
    if not any(name.startswith(("lbin", "age")) for name in at):
        about.note("Left out, because it holds lengths.")
        return [about]
    size = at.get("nsamps", at.get("nsamp", 0))
    ages = [age_named(name) for name in layout.names[size + 1 :]]
    if not ages or None in ages:
        what = "The columns after the sample size are not all ages."
        raise InputError(Problem(raw.place(layout.header.number), what, "Head each with a whole age."))
    mark = shown_decimal(cell for _, row in layout.rows for cell in row.cells) or "."

    def number(year: int, row: RawRow, position: int | None) -> float:
        cell = "" if position is None else row.cell(position)
        if (value := 0.0 if is_missing(cell) else parse_number(cell, mark)) is None:
            place = raw.place(row.number, year, layout.names[position or 0])
            about.problems.append(Problem(place, f"{quoted(cell)} is not a number.", "Enter one, or 0."))
        return value or 0.0

    bins = sorted({age for age in ages if age is not None})
    samples = []
    for year, row in layout.rows:
        counts = dict.fromkeys(bins, 0.0)
        for position, age in enumerate(ages, start=size + 1):
            counts[age or 0] += number(year, row, position)
        low, high = (number(year, row, at.get(name)) for name in ("lbinlow", "lbinhi"))
        fleet, fish = int(number(year, row, at["fleet"])), number(year, row, size)
        samples.append(Sample(row.number, year, fleet, (low, high), fish, list(counts.values())))
    return [about, *age_offers(raw, bins, samples, about.notes)]
