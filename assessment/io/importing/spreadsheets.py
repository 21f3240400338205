"""Tables in people's own layouts, among them JABBA's, SPiCT's and openMSE's."""

from dataclasses import replace
from itertools import pairwise

from assessment.errors import InputError, Problem
from assessment.io.columns import find_columns
from assessment.io.importing import continuum, long_tables, sample_sizes, shapes
from assessment.io.importing.blocks import Block, side_by_side
from assessment.io.importing.draft import Options
from assessment.io.importing.offer import Offer
from assessment.io.layout import NO_TABLE, Layout, find_header, find_layout, is_key_name
from assessment.io.names import fold, header_name
from assessment.io.numbers import parse_key
from assessment.io.raw import RawRow, RawTable, quoted
from assessment.io.vocabulary import uses_named, words
from assessment.stock.ages import age_named

ABOUT_SHEET = "about"


def read_sheet(raw: RawTable, options: Options) -> list[Offer]:
    """Raises `InputError` if there is no table by year."""
    if fold(raw.sheet or "") == ABOUT_SHEET:
        given = {fold(header_name(row.cell(0))): header_name(row.cell(1)) for row in raw.rows}
        return [
            Offer(raw, settings={key: given[key] for key in ("name", "unit", "source") if given.get(key)})
        ]
    raw, split_years = shapes.with_whole_years(raw, options.later_year)
    raw, said = shapes.years_across(raw) or (shapes.with_row_names_headed(raw), {})
    raw = continuum.without_switched_off(raw)
    blocks, questions = side_by_side(raw, *_header(raw), options.choices)
    offers = []
    for number, block in enumerate(blocks, start=1):
        offers += _read_block(
            block, raw.place() if number == 1 else f"{raw.place()}, table {number}", options
        )
    first = offers[0]
    first.questions += questions
    if split_years:
        first.keep(split_years)
        first.has_split_years = True
    if "name" in said:
        first.settings["name"] = said["name"][:100]
    first.columns = [replace(column, unit=column.unit or said.get("unit", "")) for column in first.columns]
    return offers


def _header(raw: RawTable) -> tuple[RawRow, int]:
    """The header and the year column: by its name, else by its values, else the first."""
    try:
        header, column = find_header(raw)
    except InputError:
        if found := shapes.dated_column(raw):
            return found
        raise
    return (
        (header, column) if is_key_name(header.cell(column)) else shapes.dated_column(raw) or (header, column)
    )


def _read_block(block: Block, key: str, options: Options) -> list[Offer]:
    raw, header, column = block
    chosen = parse_key(options.choices.get(f"{key}: year column", ""))
    whole = layout = find_layout(raw, fractions=True, header=(header, column if chosen is None else chosen))
    if is_key_name(layout.names[layout.key_column], "age_class"):
        what = f"{NO_TABLE} with a year column was found: the table is by age."
        raise InputError(Problem(raw.place(), what, "Head its columns with M, maturity or weight."))
    if continuum.is_samples(layout):
        return continuum.read_samples(raw, layout)
    offer = Offer(raw, key=key)
    for step in (long_tables.relabelled, long_tables.one_stock, long_tables.with_codes_as_labels):
        if (changed := step(raw, layout, options, offer)) is not raw:
            raw, layout = changed, _again(changed, whole)
    if codes := long_tables.code_columns(layout):
        names = ", ".join(quoted(layout.names[at]) for at in codes)
        offer.note(f"Left out {names}: a code for each row's year or label.")
        layout = _again(raw := long_tables.without_columns(raw, codes), whole)
    found = find_columns(raw, layout, by_unit=True)
    offer.columns = found.columns
    offer.notes[:0] = found.notes
    offer.problems += found.problems
    sizes = [column for column in found.columns if sample_sizes.names_a_size(column.name)]
    by_age = [column for column in found.columns if column not in sizes]
    ages = [age_named(column.name) for column in by_age]
    rising = None not in ages and all((b or 0) == (a or 0) + 1 for a, b in pairwise(ages))
    if rising and len(ages) > 2 and ("age" in fold(offer.title) or ages[0] == 0 or len(ages) > 7):
        offer.ages_of = offer.title
        offer.columns = [replace(c, name=str(age)) for c, age in zip(by_age, ages, strict=True)]
        offer.sizes = sizes
    elif sample_sizes.is_table_of_sizes(offer):
        offer.holds_sizes = True
    else:
        offer.timings = continuum.index_timings(layout)
        offer.uses = [None] * len(found.columns)
        offer.headings, offer.year_column = whole.names, whole.key_column
        is_titled_as_ages = {"age", "ages"} & set(words(offer.title)) and not uses_named(offer.title)
        if is_titled_as_ages and len(ages) - ages.count(None) > 2:
            offer.uses = ["ignore"] * len(found.columns)
            offer.keep(
                "Left out. An age table's headings must be ages that follow one another, or a sample size."
            )
    return [offer]


def _again(raw: RawTable, before: Layout) -> Layout:
    """The layout of a table that has lost some rows or columns."""
    header = next(row for row in raw.rows if row.number >= before.header.number)
    name = before.header.cell(before.key_column)
    column = before.key_column if header.cell(before.key_column) == name else header.cells.index(name)
    return find_layout(raw, fractions=True, header=(header, column))
