"""Edits to a stock's tables and biology. Each returns a new analysis, or raises and changes nothing."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.errors import Cell, InputError, Problem
from assessment.io.numbers import is_missing
from assessment.models import describe
from assessment.service.edits.editing import with_settings, with_stock
from assessment.service.edits.settings import typed_number, typed_value
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, Table, build_stock, dotted
from assessment.stock.changes import apply_changes, without_strays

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
    data, tables = stock.data, {}
    years = data.catch.rows if data.catch else ()
    cvs = data.index and Table(rows=(), columns=dict.fromkeys(data.index.columns, ()))
    given = {"catch": data.catch, "index": data.index, "index_cv": cvs, "effort": data.effort}
    keyed = {dotted("data", name): table for name, table in given.items()}
    keyed |= {dotted("data", "ages", fleet): table for fleet, table in data.ages.items()}
    for key, table in keyed.items():
        if table:
            rows = sorted({*years, *table.rows, *([years[-1] + 1] if key == "data.catch" else [])})
            source = data.index_cv if key == "data.index_cv" and data.index_cv else table
            tables[key] = _table(rows, list(table.columns), source.values(table.columns, rows))
    if stock.stabilizing:
        tables["stabilizing.age_classes"] = stock.stabilizing.age_classes
    return tables


def _table(rows: list[int], names: list[str], values: np.ndarray, key: str = "year") -> Table:
    columns = {
        n: tuple(None if np.isnan(v) else v for v in c) for n, c in zip(names, values.T.tolist(), strict=True)
    }
    return Table(key=key, rows=tuple(rows), columns=columns)


def _shown(stock: Stock, key: str) -> Table:
    if (table := editable_tables(stock).get(key)) is None:
        raise InputError(Problem(key, "The stock has no such table.", "Reload the page."))
    return table


def with_cells(analysis: Analysis, key: str, typed: Mapping[tuple[int, int], Any]) -> Analysis:
    """Cells by (year, column number). A catch year that is left blank at either end is removed."""
    table = _shown(analysis.stock, key)
    names, rows = list(table.columns), list(table.rows)
    values = table.values(names, rows)
    for (year, column), entry in typed.items():
        if year not in rows or column not in range(len(names)):
            raise InputError(Problem(key, "The table changed during this edit.", "Make it again."))
        text = "" if entry is None else str(entry).strip()
        where = str(Cell(key, year, names[column]))
        values[rows.index(year), column] = np.nan if is_missing(text) else typed_number(text, where)
    filled = np.flatnonzero(~np.isnan(values).all(axis=1))
    if key == "data.catch" and len(filled):
        filled = np.arange(filled[0], filled[-1] + 1)
    edited = _table([rows[at] for at in filled], names, values[filled], table.key)
    return _with_table(analysis, key, None if key == "data.index_cv" and not edited.rows else edited)


def with_column(analysis: Analysis, key: str, name: str) -> Analysis:
    """A new, empty fleet or series. A new fleet starts with the selectivity of the first."""
    stock, name = analysis.stock, name.strip()
    table = getattr(stock.data, key.removeprefix("data."), None)
    if not isinstance(table, Table) or not name or name in table.columns:
        raise InputError(Problem("New column", "It needs a name that no other column has.", "Type one."))
    columns = {**table.columns, name: (None,) * len(table.rows)}
    changes: dict[str, Any] = {key: table.model_dump() | {"columns": columns}}
    if key == "data.catch" and stock.fleet_names:
        changes |= _index_fleets(stock)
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


def _index_fleets(stock: Stock) -> dict[str, str]:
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
        values |= _index_fleets(stock)
    return with_settings(analysis, values | {"model.type": stock.model_type})
