"""One of the stock's tables, in a grid that can be typed in and pasted into."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, dcc, html

from assessment.errors import InputError
from assessment.figures import tables
from assessment.service.edits import data_edits, stabilizing_edits
from assessment.service.edits.pasting.block import Edited
from assessment.service.storage.analyses import Analysis
from assessment.stock import Table

from . import controls, grid_edits, screen, widgets
from .grid import ROW_HEIGHT, editable_grid
from .grid_edits import GridEdit
from .wiring import Control, action

HOW_TO_EDIT = "Click a cell to change it, or to paste a block from a spreadsheet there."
KEY_COLUMN: dict[str, Any] = {"field": "key", "pinned": "left", "editable": False, "width": 80, "type": []}

_HINTS = {
    "data.catch": "The last row adds a year; clear the last year to remove it.",
    "data.index": "Blank is missing.",
    "data.index_cv": "CVs weigh an index's years against each other. Blank takes the mean of the others.",
    "data.sample_size": "The weight of each year's age sample, in independent fish. "
    "Blank takes the fleet's size, under Fleets; 0 leaves the sample out.",
}
_WITH_OWN_COLUMNS = ("data.catch", "data.index", "data.effort")


def rows_of(table: Table) -> list[dict[str, Any]]:
    """Columns go by number, since the grid reads a dot in a name as a path."""
    return [
        {"id": str(year), "key": year} | {f"c{at}": value for at, value in enumerate(values)}
        for year, *values in zip(table.rows, *table.columns.values(), strict=True)
    ]


def column_number(edit: GridEdit) -> int | None:
    """`None` in the column of years or ages."""
    return int(edit.field[1:]) if edit.field[1:].isdecimal() else None


def _first_filled(table: Table) -> int:
    """The place of the first row that has a value."""
    rows = enumerate(zip(*table.columns.values(), strict=True))
    return next((at for at, values in rows if any(value is not None for value in values)), 0)


def cells_grid(
    key: str,
    columns: list[dict[str, Any]],
    rows: list[dict[str, Any]],
    opening: int = 0,
    tallest: int = 420,
    names: Sequence[str] = (),
) -> Any:
    """It opens with the row at place `opening` on top. The rows before that are a scroll away."""
    options = {
        "headerHeight": 32,
        "domLayout": "normal",
        "alwaysShowVerticalScroll": True,
        "enterNavigatesVerticallyAfterEdit": True,
        "initialState": {"scroll": {"top": ROW_HEIGHT * opening, "left": 0}},
    }
    height = min(ROW_HEIGHT * len(rows) + 52, tallest)
    return editable_grid(
        "cells", key, options, names, columnDefs=columns, rowData=rows, style={"height": height}
    )


def layout(analysis: Analysis, key: str, table: Table) -> list[Any]:
    unit = f" ({analysis.stock.unit})" if key == "data.catch" else ""
    columns = [KEY_COLUMN | {"headerName": table.key.replace("_", " ").capitalize()}] + [
        {"field": f"c{at}", "headerName": name.removesuffix(unit) + unit, "headerTooltip": name, "flex": 1}
        | {"minWidth": min(max(8 * len(name + unit) + 16, 90), 220), "maxWidth": 260}
        for at, name in enumerate(table.columns)
    ]
    shape = controls.row(
        dmc.TextInput(id="new-column", label="New column", size="xs", w=160),
        dmc.Button("Add column", id="add-column", variant="default", size="xs"),
        dmc.Select(id="old-column", label="Column", data=list(table.columns), size="xs", w=160),
        dmc.Button("Remove column", id="remove-column", variant="default", size="xs"),
    )
    hint = f"{HOW_TO_EDIT} {_HINTS.get(key, '')}"
    sheet = _sheet(analysis, key, table)
    rows = rows_of(table)
    if key == "data.index_cv" and not analysis.stock.data.index_cv:
        indices = data_edits.editable_tables(analysis.stock)["data.index"]
        opening = _first_filled(indices)
    elif key == "data.sample_size" and not analysis.stock.data.sample_size:
        sampled = {year for ages in analysis.stock.data.ages.values() for year in ages.rows}
        opening = next((at for at, year in enumerate(table.rows) if year in sampled), 0)
    else:
        opening = _first_filled(table)
    return [
        controls.row(html.Small(hint), widgets.csv_link(key.removeprefix("data."), sheet, id="cells-csv")),
        cells_grid(key, columns, rows, opening, names=list(table.columns)),
        shape if key in _WITH_OWN_COLUMNS else None,
        dcc.Store(id="cells-key", data=key),
    ]


def refresh(analysis: Analysis, key: str, table: Table) -> None:
    """Bring the grid up to date in place, so that a cell which is being typed in stays open."""
    screen.update("cells", rowData=rows_of(table))
    screen.update("cells-csv", href=widgets.csv_href(_sheet(analysis, key, table)))


def _sheet(analysis: Analysis, key: str, table: Table) -> tables.Sheet:
    return tables.data(table, analysis.stock.unit if key == "data.catch" else "")


def _present_column(analysis: Analysis, edit: GridEdit) -> int | None:
    """The place that the edit's column has now."""
    if (place := column_number(edit)) is None:
        return None
    table = data_edits.editable_tables(analysis.stock).get(edit.table)
    if table is None or edit.columns[place] not in table.columns:
        raise InputError(grid_edits.OVERTAKEN)
    return list(table.columns).index(edit.columns[place])


@grid_edits.editor_of("data", "stabilizing")
def edit(analysis: Analysis, edit: GridEdit) -> Edited:
    if edit.table.startswith("stabilizing."):
        analysis = stabilizing_edits.with_inputs(analysis)
    column = _present_column(analysis, edit)
    if edit.pasted:
        return data_edits.with_block(analysis, edit.table, edit.paste(edit.row, column))
    return Edited(data_edits.with_cells(analysis, edit.table, {(edit.row, column or 0): edit.text}), [])


@action(Input("add-column", "n_clicks"), State("cells-key", "data"), State("new-column", "value"))
def add_column(analysis: Analysis, _button: Control, key: str, name: str | None) -> Analysis:
    return data_edits.with_column(analysis, key, name or "")


@action(Input("remove-column", "n_clicks"), State("cells-key", "data"), State("old-column", "value"))
def remove_column(analysis: Analysis, _button: Control, key: str, name: str | None) -> Analysis:
    return data_edits.without_column(analysis, key, name or "")
