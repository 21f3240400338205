"""One of the stock's tables, in a grid that can be typed in."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, State, callback, ctx, dcc, html, set_props

from assessment.errors import InputError
from assessment.figures import tables
from assessment.service.edits import data_edits
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import Table

from . import controls, state, widgets
from .grid import grid

_HINTS = {
    "data.catch": "Type in the last row to add a year, or clear the last year to remove it.",
    "data.index": "Blank is missing.",
    "data.index_cv": "CVs weigh an index's years against each other. Blank takes the mean of the others.",
}
_WITH_OWN_COLUMNS = ("data.catch", "data.index", "data.effort")


def _rows(table: Table) -> list[dict[str, Any]]:
    """Columns go by number, since the grid reads a dot in a name as a path."""
    return [
        {"id": str(year), "key": year} | {f"c{at}": value for at, value in enumerate(values)}
        for year, *values in zip(table.rows, *table.columns.values(), strict=True)
    ]


def layout(analysis: Analysis, key: str, table: Table) -> list[Any]:
    unit = f" ({analysis.stock.unit})" if key == "data.catch" else ""
    first = {"field": "key", "headerName": table.key.replace("_", " ").capitalize(), "pinned": "left"}
    columns = [first | {"editable": False, "width": 80, "type": []}] + [
        {"field": f"c{at}", "headerName": name + unit, "headerTooltip": name, "flex": 1}
        | {"minWidth": min(max(8 * len(name + unit) + 16, 90), 220), "maxWidth": 260}
        for at, name in enumerate(table.columns)
    ]
    options: dict[str, Any] = {
        "singleClickEdit": True,
        "stopEditingWhenCellsLoseFocus": True,
        "headerHeight": 32,
    }
    options |= {
        "domLayout": "normal",
        "alwaysShowVerticalScroll": True,
        "enterNavigatesVerticallyAfterEdit": True,
    }
    shape = controls.row(
        dmc.TextInput(id="new-column", label="New column", size="xs", w=160),
        dmc.Button("Add column", id="add-column", variant="default", size="xs"),
        dmc.Select(id="old-column", label="Column", data=list(table.columns), size="xs", w=160),
        dmc.Button("Remove column", id="remove-column", variant="default", size="xs"),
    )
    hint = f"Click a cell to change it. {_HINTS.get(key, '')}"
    sheet = tables.data(table, analysis.stock.unit if unit else "")
    height = min(28 * len(table.rows) + 52, 420)
    return [
        controls.row(html.Small(hint), widgets.csv_link(key.removeprefix("data."), sheet, id="cells-csv")),
        grid(
            "cells",
            {"editable": True},
            options,
            columnDefs=columns,
            rowData=_rows(table),
            style={"height": height},
        ),
        shape if key in _WITH_OWN_COLUMNS else None,
        dcc.Store(id="cells-key", data=key),
    ]


@callback(
    Input("cells", "cellValueChanged"),
    State("cells", "rowData"),
    State("cells-key", "data"),
    state.CURRENT,
    prevent_initial_call=True,
)
def edit(_: Any, rows: list[dict[str, Any]], key: str, analysis_id: str) -> None:
    """Every cell is compared, not only the last one typed in, so that quick edits all count."""
    before = analyses.load(analysis_id)
    stored = {row["key"]: row for row in _rows(data_edits.editable_tables(before.stock)[key])}
    typed = {
        (row["key"], int(field[1:])): value
        for row in rows
        for field, value in row.items()
        if field[0] == "c" and value != stored.get(row["key"], {}).get(field)
    }
    try:
        after = data_edits.with_cells(before, key, typed) if typed else before
    except InputError:
        set_props("cells", {"rowData": list(stored.values())})
        raise
    if after != before:
        table = data_edits.editable_tables(after.stock)[key]
        if list(table.rows) != list(stored):  # otherwise the visitor may already be typing in the next cell
            set_props("cells", {"rowData": _rows(table)})
        sheet = tables.data(table, after.stock.unit if key == "data.catch" else "")
        set_props("cells-csv", {"href": widgets.csv_href(sheet)})
        state.move_to(after)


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
