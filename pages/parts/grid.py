"""The look that every grid shares, and the keys of those that can be edited."""

from collections.abc import Sequence
from typing import Any

import dash_ag_grid as dag

from assessment.figures import theme

ROW_HEIGHT = 28

_THEME = (
    f"themeQuartz.withParams({{accentColor: '{theme.SEA}', foregroundColor: '{theme.INK}', fontFamily: 'inherit', "
    "fontSize: 13, headerFontSize: 12, cellHorizontalPadding: 4, wrapperBorder: false, headerBackgroundColor: 'white'})"
)

# Arrow keys move within a grid. Tab goes on to the next cell only while one is being typed in.
_KEYS = {
    "tabToNextCell": {
        "function": "params.editing && params.nextCellPosition ? params.nextCellPosition : false"
    },
    "tabToNextHeader": {
        "function": "params.backwards ? false : ({headerRowIndex: -1, column: params.previousHeaderPosition.column})"
    },
}

NAME_COLUMN = {
    "field": "name",
    "headerName": "Trajectory",
    "pinned": "left",
    "minWidth": 112,
    "width": 112,
    "resizable": True,
    "type": [],
    "tooltipField": "name",
    "cellStyle": {
        "function": "({boxShadow: 'inset 5px 0 ' + params.data.colour, paddingLeft: '12px', fontWeight: 600})"
    },
}


def grid(grid_id: str, column: dict[str, Any], options: dict[str, Any], **props: Any) -> dag.AgGrid:
    """Rows need an `id`; with `NAME_COLUMN`, also `name` and `colour`."""
    fixed = {"sortable": False, "resizable": False, "suppressMovable": True, "cellDataType": False}
    shared = {
        "theme": {"function": _THEME},
        "domLayout": "autoHeight",
        "rowHeight": ROW_HEIGHT,
        "animateRows": False,
    }
    return dag.AgGrid(
        id=grid_id,
        getRowId="params.data.id",
        defaultColDef=fixed | {"type": "rightAligned"} | column,
        dashGridOptions=shared
        | _KEYS
        | {"tooltipShowDelay": 200, "suppressColumnVirtualisation": True}
        | options,
        rowClassRules={"chosen": "params.data.chosen"},
        **{"style": {"height": None}} | props,
    )


def editable_grid(
    grid_id: str, table: str, options: dict[str, Any], columns: Sequence[str] = (), **props: Any
) -> dag.AgGrid:
    """A grid whose typed cells and pasted blocks go to the editor of `table` in `grid_edits`.

    Each row needs a `key` too, by which an edit names it. `columns` are the names of those that can come and go.
    """
    column = {
        "editable": True,
        "valueSetter": {"function": "typedInGrid(params)"},
        "valueFormatter": {"function": "shownInGrid(params.value)"},
    }
    editing = {
        "singleClickEdit": True,
        "stopEditingWhenCellsLoseFocus": True,
        "context": {"grid": grid_id, "table": table, "columns": list(columns)},
    }
    return grid(grid_id, column, editing | options, className="editable-grid", **props)
