"""One of the stock's tables, in a grid that can be typed in and pasted into."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, ctx, dcc, html, set_props

from assessment.figures import tables
from assessment.service.edits import data_edits
from assessment.service.edits.pasting.block import Edited
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import Table

from . import controls, grid_edits, state, widgets
from .grid import ROW_HEIGHT, editable_grid
from .grid_edits import GridEdit

HOW_TO_EDIT = "Click a cell to change it, or to paste a block from a spreadsheet there."
KEY_COLUMN: dict[str, Any] = {"field": "key", "pinned": "left", "editable": False, "width": 80, "type": []}

_HINTS = {
    "data.catch": "The last row adds a year; clear the last year to remove it.",
    "data.index": "Blank is missing.",
    "data.index_cv": "CVs weigh an index's years against each other. Blank takes the mean of the others.",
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
    key: str, columns: list[dict[str, Any]], rows: list[dict[str, Any]], opening: int = 0, tallest: int = 420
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
    return editable_grid("cells", key, options, columnDefs=columns, rowData=rows, style={"height": height})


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
    sheet = tables.data(table, analysis.stock.unit if unit else "")
    rows = rows_of(table)
    if key == "data.index_cv" and not analysis.stock.data.index_cv:
        indices = data_edits.editable_tables(analysis.stock)["data.index"]
        opening = _first_filled(indices)
    else:
        opening = _first_filled(table)
    return [
        controls.row(html.Small(hint), widgets.csv_link(key.removeprefix("data."), sheet, id="cells-csv")),
        cells_grid(key, columns, rows, opening),
        shape if key in _WITH_OWN_COLUMNS else None,
        dcc.Store(id="cells-key", data=key),
    ]


@grid_edits.editor_of("data", "stabilizing")
def edit(analysis: Analysis, edit: GridEdit) -> Edited:
    if edit.pasted:
        return data_edits.with_block(analysis, edit.table, edit.paste(column_number(edit)))
    typed = {(edit.row, column_number(edit) or 0): edit.text}
    return Edited(data_edits.with_cells(analysis, edit.table, typed), [])


@grid_edits.view_of("data", "stabilizing")
def show(analysis: Analysis, key: str, _before: Analysis) -> list[dict[str, Any]] | None:
    if (table := data_edits.editable_tables(analysis.stock).get(key)) is None:
        return None
    sheet = tables.data(table, analysis.stock.unit if key == "data.catch" else "")
    set_props("cells-csv", {"href": widgets.csv_href(sheet)})
    return rows_of(table)


@callback(
    Input("add-column", "n_clicks"),
    Input("remove-column", "n_clicks"),
    State("new-column", "value"),
    State("old-column", "value"),
    State("cells-key", "data"),
    state.CURRENT,
    prevent_initial_call=True,
)
def reshape(
    add: int | None, remove: int | None, new: str | None, old: str | None, key: str, analysis_id: str
) -> None:
    analysis = analyses.load(analysis_id)
    if ctx.triggered_id == "add-column" and add:
        state.move_to(data_edits.with_column(analysis, key, new or ""))
    elif remove:
        state.move_to(data_edits.without_column(analysis, key, old or ""))
