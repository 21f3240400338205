"""Edits to a stock's tables and biology. Each returns a new analysis, or raises and changes nothing."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from assessment.errors import Cell, InputError, Problem
from assessment.io.numbers import is_missing
from assessment.io.vocabulary import Use
from assessment.models import describe
from assessment.service.edits.editing import with_first_biology, with_settings, with_stock
from assessment.service.edits.pasting.block import Edited, Paste
from assessment.service.edits.pasting.numbers import Entry, read_numbers
from assessment.service.edits.pasting.placing import Target, place_block, summary
from assessment.service.edits.settings import typed_number, typed_value
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, Table, build_stock, dotted
from assessment.stock.changes import apply_changes, without_strays
from assessment.stock.memo import once_per_section
from assessment.stock.stock import Data
from assessment.words import listed

_USES: dict[str, Use] = {
    "data.catch": "catch",
    "data.index": "index",
    "data.index_cv": "cv",
    "data.effort": "effort",
}
_OPTIONAL = ("data.index_cv", "data.sample_size")
"""The tables that go when their last value does."""
_EVERY_FLEET = "fleets.every fleet.selectivity"
NEW_BIOLOGY = (
    "biology.ages",
    "biology.natural_mortality",
    "biology.maturity",
    "biology.growth.linf",
    "biology.growth.k",
    "biology.growth.t0",
    "biology.length_weight.a",
    "biology.length_weight.b",
    f"{_EVERY_FLEET}.a50",
    f"{_EVERY_FLEET}.width",
)
"""What a stock needs for an age-structured model."""


def editable_tables(stock: Stock) -> dict[str, Table]:
    """By dotted key, with a row for every year that can take a value: for the catch, also the next."""
    tables = dict(_tables_by_year(stock.data))
    if stock.stabilizing:
        tables["stabilizing.age_classes"] = stock.stabilizing.age_classes
    return tables


@once_per_section
def _tables_by_year(data: Data) -> dict[str, Table]:
    tables = {}
    years = data.catch.rows if data.catch else ()
    cvs = data.index and Table(rows=(), columns=dict.fromkeys(data.index.columns, ()))
    given = {"catch": data.catch, "index": data.index, "index_cv": cvs, "effort": data.effort}
    keyed = {dotted("data", name): table for name, table in given.items()}
    keyed |= {dotted("data", "ages", fleet): table for fleet, table in data.ages.items()}
    if data.ages:
        sampled = sorted({year for table in data.by_year().values() for year in table.rows})
        keyed["data.sample_size"] = _table(sampled, list(data.ages), _sample_sizes(data, sampled))
    for key, table in keyed.items():
        if table:
            rows = sorted({*years, *table.rows, *([years[-1] + 1] if key == "data.catch" else [])})
            source = data.index_cv if key == "data.index_cv" and data.index_cv else table
            if source is table and tuple(rows) == table.rows and table.key == "year":
                tables[key] = table
            else:
                tables[key] = _table(rows, list(table.columns), source.values(table.columns, rows))
    return tables


def _sample_sizes(data: Data, years: list[int]) -> np.ndarray:
    """By year and age table; NaN where none is given."""
    return (data.sample_size or Table(rows=(), columns={})).values(data.ages, years)


def _table(rows: list[int], names: list[str], values: np.ndarray, key: str = "year") -> Table:
    columns = {
        n: tuple(None if math.isnan(v) else v for v in c)
        for n, c in zip(names, values.T.tolist(), strict=True)
    }
    return Table(key=key, rows=tuple(rows), columns=columns)


def _shown(stock: Stock, key: str) -> Table:
    if (table := editable_tables(stock).get(key)) is None:
        raise InputError(Problem(key, "The stock has no such table.", "Reload the page."))
    return table


def with_cells(analysis: Analysis, key: str, typed: Mapping[tuple[int, int], Any]) -> Analysis:
    """Cells as they were typed, by (year, column number)."""
    table = _shown(analysis.stock, key)
    names = list(table.columns)
    numbers = {}
    for (year, column), entry in typed.items():
        if year not in table.rows or column not in range(len(names)):
            raise _out_of_date(key)
        text = "" if entry is None else str(entry).strip()
        cell = Cell(key, year, names[column])
        try:
            numbers[year, column] = None if is_missing(text) else typed_number(text, str(cell))
        except InputError as error:
            raise InputError(replace(problem, cell=cell) for problem in error.problems) from None
    return _with_numbers(analysis, key, table, numbers)


def _out_of_date(key: str) -> InputError:
    return InputError(Problem(key, "The table changed during this edit.", "Make it again."))


def with_block(analysis: Analysis, key: str, paste: Paste) -> Edited:
    """A block from a spreadsheet, whole or not at all. It may add years at either end."""
    stock = analysis.stock
    table = _shown(stock, key)
    names = list(table.columns)
    if (paste.column or 0) not in range(len(names)):
        raise _out_of_date(key)
    placed = place_block(paste, Target(table, _USES.get(key), stock.unit if key == "data.catch" else ""))
    known = [[value for value in values if value is not None] for values in table.columns.values()]
    entries = [
        Entry(text, Cell(key, year, names[column]), known[column][-5:])
        for (year, column), text in placed.cells.items()
    ]
    read, notes = read_numbers(entries, paste.decimal)
    numbers = dict(zip(placed.cells, read, strict=True))
    after = _with_numbers(analysis, key, table, numbers)
    notes = [*summary(table, numbers), *placed.notes, *notes]
    if key == "data.catch":
        notes += _new_catch_notes(stock, after.stock)
    return Edited(after, notes, max(year for year, _ in numbers))


def _new_catch_notes(before: Stock, after: Stock) -> Iterator[str]:
    old, new = before.data.catch, after.data.catch
    assert old is not None and new is not None
    added = [at for at, year in enumerate(new.rows) if year not in old.rows]
    if blank := [name for name, values in new.columns.items() if any(values[at] is None for at in added)]:
        yield f"A blank in a new year counts as no catch: {listed(blank)}."
    if new.rows[-1] != old.rows[-1] and after.trajectories:
        yield f"The TAC trajectories keep their values, and now start in {new.rows[-1] + 1}."
    if after.model.last_year and new.rows[-1] > old.rows[-1]:
        yield f"The fit still ends in {after.model.last_year}. Change that under Settings."


def _with_numbers(
    analysis: Analysis, key: str, table: Table, numbers: Mapping[tuple[int, int], float | None]
) -> Analysis:
    """A catch year that is left blank at either end is removed."""
    names = list(table.columns)
    rows = sorted({*table.rows, *(year for year, _ in numbers)})
    before = table.values(names, rows)
    values = before.copy()
    for (year, column), number in numbers.items():
        values[rows.index(year), column] = np.nan if number is None else number
    if np.array_equal(values, before, equal_nan=True):
        return analysis
    filled = np.flatnonzero(~np.isnan(values).all(axis=1))
    if key == "data.catch" and len(filled):
        filled = np.arange(filled[0], filled[-1] + 1)
    edited = _table([rows[at] for at in filled], names, values[filled], table.key)
    return _with_table(analysis, key, None if key in _OPTIONAL and not edited.rows else edited)


def with_column(analysis: Analysis, key: str, name: str) -> Analysis:
    """A new, empty fleet or series. A new fleet starts with the selectivity of the first."""
    stock, name = analysis.stock, name.strip()
    table = getattr(stock.data, key.removeprefix("data."), None)
    if not isinstance(table, Table) or not name or name in table.columns:
        raise InputError(Problem("New column", "It needs a name that no other column has.", "Type one."))
    columns = {**table.columns, name: (None,) * len(table.rows)}
    changes: dict[str, Any] = {key: table.model_dump() | {"columns": columns}}
    if key == "data.catch" and stock.fleet_names:
        changes |= index_fleets(stock)
        if stock.model.fleets:
            changes["model.fleets"] = [*stock.model.fleets, name]
        if (first := stock.fleets.get(stock.fleet_names[0])) and first.selectivity:
            changes[dotted("fleets", name, "selectivity")] = first.selectivity.model_dump(exclude_none=True)
    if key == "data.index" and stock.biology and len(stock.fleet_names) > 1:
        changes[dotted("indices", name, "fleet")] = stock.fleet_names[0]
    return with_settings(analysis, changes)


def without_column(analysis: Analysis, key: str, name: str) -> Analysis:
    table = getattr(analysis.stock.data, key.removeprefix("data."), None)
    if not isinstance(table, Table) or name not in table.columns or len(table.columns) == 1:
        raise InputError(Problem("", "Choose a column to remove.", "A table keeps at least one."))
    columns = {other: values for other, values in table.columns.items() if other != name}
    return _with_table(analysis, key, table.model_copy(update={"columns": columns}))


def _with_table(analysis: Analysis, key: str, table: Table | None) -> Analysis:
    values = apply_changes(analysis.stock.as_dict(), {key: table and table.model_dump()})
    return with_stock(analysis, build_stock(without_strays(values)))


def index_fleets(stock: Stock) -> dict[str, str]:
    """For each index that names no fleet, the fleet that has caught the most."""
    if not (catch := stock.data.catch) or not stock.data.index or not stock.fleet_names:
        return {}
    totals = np.nansum(catch.values(stock.fleet_names, catch.rows), axis=0)
    unsaid = [n for n in stock.data.index.columns if n not in stock.indices or not stock.indices[n].fleet]
    return {dotted("indices", name, "fleet"): stock.fleet_names[totals.argmax()] for name in unsaid}


def with_biology(analysis: Analysis, typed: Mapping[str, str | None]) -> Analysis:
    """Biology for a stock that has none, and one logistic selectivity for its fleets. The model stays.

    A model that is fitted to age samples will estimate the curves of the fleets that have them.
    """
    stock = analysis.stock
    described = {key: describe(stock, key) for key in NEW_BIOLOGY}
    values = {key: typed_value(typed.get(key) or "", described[key].label) for key in NEW_BIOLOGY}
    if blank := [described[key] for key, value in values.items() if value is None]:
        raise InputError(
            Problem(
                description.label, "This is blank.", f"Type a value, such as {description.setting.example}."
            )
            for description in blank
        )
    curve = {"form": "logistic"} | {key: values.pop(f"{_EVERY_FLEET}.{key}") for key in ("a50", "width")}
    fleets = [*(stock.data.catch.columns if stock.data.catch else ()), *stock.fleets]
    bare = [name for name in fleets if name not in stock.fleets or not stock.fleets[name].selectivity]
    values |= {
        dotted("fleets", name, "selectivity"): curve | {"estimate": name in stock.data.ages} for name in bare
    }
    if len(stock.fleet_names) > 1:
        values |= index_fleets(stock)
    return with_first_biology(analysis, values | {"model.type": stock.model_type})
