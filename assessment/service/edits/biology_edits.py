"""Edits to biology in a grid by age. For a stock with none, the grid is a draft until every age is filled in."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.by_age.headings import names_the_age, quantity_named
from assessment.io.importing.biology import is_by_age, read_biology
from assessment.io.numbers import is_missing, is_number
from assessment.io.raw import RawTable, cell_text, raw_row
from assessment.service.edits.data_edits import index_fleets
from assessment.service.edits.editing import starting_notes, with_first_biology, with_settings
from assessment.service.edits.pasting.block import BLOCK, Edited, Paste, refusal, split_block
from assessment.service.edits.pasting.numbers import Entry, read_numbers
from assessment.service.edits.pasting.placing import Target, place_block, summary
from assessment.service.edits.settings import typed_number
from assessment.service.storage.analyses import Analysis
from assessment.stock import Table
from assessment.stock.biology_changes import (
    BY_AGE,
    FECUNDITY_STAYS,
    NOUNS,
    BiologyChanges,
    biology_changes,
    range_fault,
    replace_the_curve,
)
from assessment.stock.revisions import spans
from assessment.words import listed

Numbers = Mapping[tuple[int, int], float | None]
"""By age and column number."""

_QUANTITIES = list(BY_AGE)
_HEADINGS = ("M", "Maturity", "Weight (kg)", "Fecundity (kg)")
_MATURITY, _WEIGHT, _FECUNDITY = 1, 2, 3
_NEEDED = range(len(NOUNS))
_DRAFT = "biology_draft"
_DRAFT_OLDEST = 10


def by_age(analysis: Analysis) -> Table:
    """M, maturity, weight and any fecundity at each age. A draft has blanks, and a row to spare."""
    lists: list[list[Any]]
    if life := analysis.stock.biology:
        weights = life.weight_at_age().tolist()
        if life.length_weight:
            weights = [float(f"{weight:.5g}") for weight in weights]
        lists = [life.mortality_at_age().tolist(), life.maturity_at_age().tolist(), weights]
        ages = life.age_classes.tolist()
        lists.append([None] * len(ages) if life.fecundity is None else life.spawning_output_at_age().tolist())
    else:
        draft = _draft(analysis)
        ages = list(range(max([_DRAFT_OLDEST, *(age + 1 for age, _ in draft)]) + 1))
        lists = [[draft.get((age, column)) for age in ages] for column in range(len(_HEADINGS))]
    return Table(key="age", rows=tuple(ages), columns=dict(zip(_HEADINGS, map(tuple, lists), strict=True)))


def _draft(analysis: Analysis) -> dict[tuple[int, int], float]:
    return {(age, column): value for age, column, value in analysis.view.get(_DRAFT, ())}


def _place(age: int, column: int) -> str:
    return f"{BY_AGE[_QUANTITIES[column]].capitalize()} at age {age}"


def with_cell(analysis: Analysis, age: int, column: int, text: str) -> Edited:
    """One cell as it was typed. Maturity may be a percentage."""
    if age not in by_age(analysis).rows or column not in range(len(_HEADINGS)):
        raise InputError(Problem("Biology", "The table changed during this edit.", "Make it again."))
    text = text.strip()
    number = None
    if column == _MATURITY and text.endswith("%"):
        number = round(typed_number(text[:-1].strip(), _place(age, column)) / 100, 12)
    elif not is_missing(text):
        number = typed_number(text, _place(age, column))
    return _with_numbers(analysis, {(age, column): number})


def with_block(analysis: Analysis, paste: Paste) -> Edited:
    """A block from a spreadsheet. Its headings, if it has them, are read as those of a file are."""
    table = by_age(analysis)
    if (paste.column or 0) not in range(len(_HEADINGS)):
        raise InputError(Problem("Biology", "The table changed during this edit.", "Make it again."))
    numbers, plus_age, notes = _headed_block(paste) or _bare_block(paste, table)
    oldest = max(age for age, _ in numbers)
    if plus_age not in (None, oldest):
        raise refusal(f"{plus_age}+ gathers all older fish, but age {oldest} follows.", "Remove the +.")
    edited = _with_numbers(analysis, numbers, plus_age is not None)
    if not edited.analysis.stock.biology:
        with suppress(InputError):  # it stays a draft
            edited = with_draft_used(edited.analysis, hold_blanks=False)
        if not edited.analysis.stock.biology:
            edited.notes.append("The table is not in use yet. Fill in the rest, then choose Use this table.")
    return Edited(edited.analysis, [*summary(table, numbers), *notes, *edited.notes], oldest)


def _headed_block(paste: Paste) -> tuple[Numbers, int | None, list[str]] | None:
    lines = split_block(paste.text)
    if any(map(quantity_named, lines[0])) and not any(map(is_number, lines[0])):
        has_ages = any(map(names_the_age, lines[0])) or lines[0][0] == ""
        if not has_ages:
            aged = enumerate(lines[1:], start=paste.row)
            lines = [["age", *lines[0]], *([str(age), *cells] for age, cells in aged if any(cells))]
    rows = (raw_row(number, cells) for number, cells in enumerate(lines, start=1))
    raw = RawTable(BLOCK, tuple(filter(None, rows)), delimiter="\t")
    if not is_by_age(raw):
        return None
    offer = read_biology(raw, paste.decimal)
    if offer.problems:
        raise InputError(offer.problems)
    if not offer.settings:
        raise refusal(
            "No heading names natural mortality, maturity, weight, or fecundity with its unit.",
            "Head them so, or copy no headings.",
        )
    first, last = offer.settings["biology.ages"]
    numbers = {
        (age, column): value
        for column, quantity in enumerate(_QUANTITIES)
        for age, value in enumerate(offer.settings.get(f"biology.{quantity}", ()), start=first)
    }
    notes = [note.removeprefix(f"{BLOCK}: ") for note in offer.notes]
    return numbers, last if offer.settings.get("biology.plus_group") else None, notes


def _bare_block(paste: Paste, table: Table) -> tuple[Numbers, int | None, list[str]]:
    placed = place_block(paste, Target(table))
    entries = [
        Entry(text, _place(age, column), takes_percent=column == _MATURITY)
        for (age, column), text in placed.cells.items()
    ]
    numbers, notes = read_numbers(entries, paste.decimal)
    return dict(zip(placed.cells, numbers, strict=True)), placed.plus_age, [*placed.notes, *notes]


def _with_numbers(analysis: Analysis, numbers: Numbers, ends_in_plus: bool = False) -> Edited:
    ages = [age for age, _ in numbers]
    limits.AGES.check(max(ages) - min(*ages, by_age(analysis).rows[0]) + 1, "Biology")
    problems = []
    life = analysis.stock.biology
    for (age, column), number in numbers.items():
        if number is None and column == _FECUNDITY:
            if life and life.fecundity is not None:
                fix = "Give a value. To go back to maturity times weight, empty the box “Fecundity by age”."
                problems.append(Problem(_place(age, column), "This cannot be blank.", fix))
        elif number is None and life:
            fix = "Give a value. To drop an age, change “First and last age”."
            problems.append(Problem(_place(age, column), "This cannot be blank.", fix))
        elif number is not None and (fix := range_fault(_QUANTITIES[column], number)):
            problems.append(Problem(_place(age, column), f"{cell_text(number)} is out of range.", fix))
    if problems:
        raise InputError(problems)
    if not analysis.stock.biology:
        merged = sorted({**_draft(analysis), **numbers}.items())
        cells = [[age, column, value] for (age, column), value in merged if value is not None]
        return Edited(analysis.viewed(**{_DRAFT: cells}), [])
    filled = {place: number for place, number in numbers.items() if number is not None}
    if not filled:
        return Edited(analysis, [])
    is_whole = sum(column in _NEEDED for _, column in filled) == len(_NEEDED) * (max(ages) - min(ages) + 1)
    if is_whole and ends_in_plus and len(set(ages)) > 1 and min(ages) <= analysis.stock.biology.ages[0] + 1:
        return _with_whole_table(analysis, filled, min(ages), max(ages), plus_group=True)
    return _over_the_stocks(analysis, filled, ends_in_plus)


def _over_the_stocks(analysis: Analysis, numbers: dict[tuple[int, int], float], ends_in_plus: bool) -> Edited:
    """The ages that the numbers do not reach keep their values, and so does a column that they do not change."""
    life, table = analysis.stock.biology, by_age(analysis)
    assert life is not None
    youngest, oldest = life.ages
    given = sorted({age for age, _ in numbers})
    first, last = min(given[0], youngest), max(given[-1], oldest)
    notes = []
    if ends_in_plus and given[-1] < oldest:
        tail = {column: value for (age, column), value in numbers.items() if age == given[-1]}
        numbers |= {(age, c): value for age in range(given[-1], oldest + 1) for c, value in tail.items()}
        notes.append(f"The values at {given[-1]}+ hold up to the stock's last age, {oldest}.")
    old = {
        (age, column): value
        for column, values in enumerate(table.columns.values())
        for age, value in zip(table.rows, values, strict=True)
        if value is not None
    }
    changed = sorted({column for (age, column), value in numbers.items() if value != old.get((age, column))})
    cells = old | numbers
    if _FECUNDITY in changed and life.fecundity is None:
        cells = _with_first_fecundity(cells, range(first, last + 1), notes)
    elif _FECUNDITY not in changed and life.fecundity is not None:
        cells = {place: value for place, value in cells.items() if place[1] != _FECUNDITY}
        if _MATURITY in changed and first == youngest:
            notes.append(FECUNDITY_STAYS)
    if first < youngest:
        return _with_whole_table(analysis, cells, first, last, life.plus_group)
    _refuse_blanks(cells, range(first, last + 1), changed)
    result = BiologyChanges({"biology.ages": [first, last]}, notes, [])
    for column in changed:
        values = [cells[age, column] for age in range(first, last + 1)]
        result.changes[f"biology.{_QUANTITIES[column]}"] = _without_repeats(values)
    if last > oldest:
        notes.append(f"The last age is now {last}.")
        from_curve = [_WEIGHT] if life.length_weight else []
        if held := [noun for at, noun in enumerate(NOUNS.values()) if at not in (*changed, *from_curve)]:
            notes.append(f"The new ages take the {listed(held)} of the age before.")
    if _WEIGHT in changed and life.length_weight:
        replace_the_curve(analysis.stock.as_dict(), result)
    return Edited(with_settings(analysis, result.changes) if changed else analysis, notes)


def _with_first_fecundity(
    cells: dict[tuple[int, int], float], ages: range, notes: list[str]
) -> dict[tuple[int, int], float]:
    """The ages that are given none spawn as they did."""
    blank = [
        age
        for age in ages
        if (age, _FECUNDITY) not in cells and {(age, _MATURITY), (age, _WEIGHT)} <= set(cells)
    ]
    notes.append("Fecundity now sets the spawning biomass, in place of maturity times weight.")
    if blank:
        notes.append(f"It was not given at ages {spans(blank)}, which start with maturity times weight.")
    return cells | {
        (age, _FECUNDITY): float(f"{cells[age, _MATURITY] * cells[age, _WEIGHT]:.5g}") for age in blank
    }


def _without_repeats(values: list[float]) -> list[float]:
    """The last value of a list holds for all older ages, so it is needed only once."""
    while len(values) > 1 and values[-1] == values[-2]:
        values = values[:-1]
    return values


def _refuse_blanks(cells: Mapping[tuple[int, int], float], ages: range, columns: list[int]) -> None:
    if blank := [(age, column) for age in ages for column in columns if (age, column) not in cells]:
        fix = f"Give a value at every age from {ages[0]} to {ages[-1]}."
        raise InputError(Problem(_place(*place), "This is blank.", fix) for place in blank)


def _with_whole_table(
    analysis: Analysis, cells: Mapping[tuple[int, int], float], first: int, last: int, plus_group: bool | None
) -> Edited:
    stock, ages = analysis.stock, range(first, last + 1)
    columns = sorted({*_NEEDED, *(column for _, column in cells)})
    _refuse_blanks(cells, ages, columns)
    settings: dict[str, Any] = {"biology.ages": [first, last], "biology.plus_group": plus_group}
    settings |= {f"biology.{_QUANTITIES[at]}": [cells[age, at] for age in ages] for at in columns}
    changes, notes, problems = biology_changes(stock.as_dict(), settings)
    if problems:
        raise InputError(problems)
    if not stock.biology and len(stock.fleet_names) > 1 and (linked := index_fleets(stock)):
        changes |= linked
        notes.append(f"An index that named no fleet sees the selectivity of {next(iter(linked.values()))}.")
    if stock.biology:
        return Edited(with_settings(analysis, changes), notes)
    aged = with_first_biology(analysis, changes)
    return Edited(aged, [*notes, *starting_notes(stock, aged.stock)])


def with_draft_used(analysis: Analysis, hold_blanks: bool = True) -> Edited:
    """The draft becomes the stock's biology. With `hold_blanks`, M and maturity may stop before the last age."""
    cells = _draft(analysis)
    ages = sorted({age for age, _ in cells})
    if len(ages) < 2 or analysis.stock.biology:
        fix = "Give M, maturity and weight at two ages or more."
        raise InputError(Problem("Biology", "The table is not filled in.", fix))
    notes = []
    for column in range(_WEIGHT if hold_blanks else 0):
        last = max((age for age, other in cells if other == column), default=ages[-1])
        if last < ages[-1]:
            cells |= {(age, column): cells[last, column] for age in range(last, ages[-1] + 1)}
            notes.append(f"{_place(last, column)} holds for the older ages, which were blank.")
    view = {key: value for key, value in analysis.view.items() if key != _DRAFT}
    used = _with_whole_table(replace(analysis, view=view), cells, ages[0], ages[-1], plus_group=None)
    return Edited(used.analysis, [*notes, *used.notes])
