"""The Biology tab: a grid of M, maturity and weight by age, beside the form for the rest."""

from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, callback, clientside_callback, html, set_props

from assessment.service.edits import biology_edits
from assessment.service.edits.pasting.block import Edited
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, forms, grid_edits, state, table_editor, widgets
from ..parts.grid_edits import GridEdit

_TABLE = "biology"
_NUMBER = {"flex": 1, "minWidth": 92}
_COLUMNS: list[dict[str, Any]] = [
    table_editor.KEY_COLUMN | {"field": "label", "headerName": "Age", "width": 56},
    _NUMBER | {"field": "c0", "headerName": "M (per year)", "headerTooltip": "Natural mortality"},
    _NUMBER | {"field": "c1", "headerName": "Share mature", "headerTooltip": "From 0 to 1, or as 50%"},
    _NUMBER
    | {"field": "c2", "headerName": "Weight (kg)", "headerTooltip": "Of one fish, at the start of the year"}
    | {"cellClassRules": {"from-curve": "params.data.fromCurve"}},
]


def _rows(analysis: Analysis) -> list[dict[str, Any]]:
    life = analysis.stock.biology
    plus_age = life.ages[1] if life and life.plus_group else None
    return [
        row
        | {"label": f"{plus_age}+" if row["key"] == plus_age else str(row["key"])}
        | {"fromCurve": bool(life and life.length_weight)}
        for row in table_editor.rows_of(biology_edits.by_age(analysis))
    ]


def _hint(analysis: Analysis) -> str:
    if not (life := analysis.stock.biology):
        return (
            "This stock has no biology, which a production model does not need. For an age-structured model, "
            "fill in the ages that it should follow, or click a cell and paste a table from a spreadsheet."
        )
    if life.length_weight:
        return (
            f"{table_editor.HOW_TO_EDIT} The weights come from the growth curve: "
            "to change one turns them all into a list."
        )
    return table_editor.HOW_TO_EDIT


def layout(analysis: Analysis) -> list[Any]:
    table = [
        html.Small(_hint(analysis), id="biology-hint"),
        table_editor.cells_grid(_TABLE, _COLUMNS, _rows(analysis), tallest=500),
        None if analysis.stock.biology else controls.row(dmc.Button("Use this table", id="use-biology")),
        widgets.memory("biology-rows"),
    ]
    form = html.Div(forms.biology(analysis), id="biology-form", className="stack")
    return [widgets.columns(html.Div(table, className="stack"), form)]


@grid_edits.editor_of(_TABLE)
def edit(analysis: Analysis, edit: GridEdit) -> Edited:
    column = table_editor.column_number(edit)
    if edit.pasted:
        return biology_edits.with_block(analysis, edit.paste(column))
    return biology_edits.with_cell(analysis, edit.row, column or 0, edit.text)


@grid_edits.view_of(_TABLE)
def show(analysis: Analysis, _key: str, before: Analysis) -> list[dict[str, Any]]:
    """The form must follow at once: a box that kept its old list would put that back at the next change."""
    if before.stock.biology and analysis.stock.biology != before.stock.biology:
        set_props("biology-form", {"children": forms.biology(analysis)})
        set_props("biology-hint", {"children": _hint(analysis)})
    return _rows(analysis)


@callback(Output("biology-rows", "data"), Input("analysis", "data"))
def follow_the_form(analysis_id: str) -> dict[str, Any]:
    rows = _rows(analyses.load(analysis_id))
    return {"grid": "cells", "table": _TABLE, "analysis": analysis_id, "rows": rows}


@callback(Input("use-biology", "n_clicks"), state.CURRENT, prevent_initial_call=True)
def use_the_draft(clicks: int | None, analysis_id: str) -> None:
    if clicks:
        edited = biology_edits.with_draft_used(analyses.load(analysis_id))
        state.move_to(edited.analysis)
        set_props("message", {"children": widgets.notice("info", "The stock has its biology", edited.notes)})


clientside_callback(
    ClientsideFunction("grids", "follow"),
    Input("biology-rows", "data"),
    state.CURRENT,
    prevent_initial_call=True,
)
