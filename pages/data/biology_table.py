"""The Biology tab: a grid of M, maturity, weight and fecundity by age, beside the form for the rest."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, html

from assessment.service.edits import biology_edits
from assessment.service.edits.pasting.block import Edited
from assessment.service.storage.analyses import Analysis

from ..parts import controls, forms, grid_edits, screen, table_editor, widgets
from ..parts.grid_edits import GridEdit
from ..parts.wiring import Control, action

_TABLE = "biology"
_NUMBER = {"flex": 1, "minWidth": 92}
_COLUMNS: list[dict[str, Any]] = [
    table_editor.KEY_COLUMN | {"field": "label", "headerName": "Age", "width": 56},
    _NUMBER | {"field": "c0", "headerName": "M (per year)", "headerTooltip": "Natural mortality"},
    _NUMBER | {"field": "c1", "headerName": "Share mature", "headerTooltip": "From 0 to 1, or as 50%"},
    _NUMBER
    | {"field": "c2", "headerName": "Weight (kg)", "headerTooltip": "Of one fish, at the start of the year"}
    | {"cellClassRules": {"from-curve": "params.data.fromCurve"}},
    _NUMBER
    | {"field": "c3", "headerName": "Fecundity (kg)", "minWidth": 120}
    | {"headerTooltip": "Optional: the spawning output of a fish, in place of maturity times weight"},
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
    ]
    form = html.Div(forms.biology(analysis), id="biology-form", className="stack")
    return [widgets.columns(html.Div(table, className="stack"), form)]


@grid_edits.editor_of(_TABLE)
def edit(analysis: Analysis, edit: GridEdit) -> Edited:
    column = table_editor.column_number(edit)
    if edit.pasted:
        return biology_edits.with_block(analysis, edit.paste(edit.row, column))
    return biology_edits.with_cell(analysis, edit.row, column or 0, edit.text)


def refresh(analysis: Analysis, before: Analysis) -> None:
    """Bring the tab up to date in place. The form is made anew only if it has other boxes."""
    screen.update("cells", rowData=_rows(analysis))
    screen.update("biology-hint", children=_hint(analysis))
    if _sources_of_weight(analysis) != _sources_of_weight(before):
        screen.update("biology-form", children=forms.biology(analysis))


def _sources_of_weight(analysis: Analysis) -> list[bool]:
    life = analysis.stock.biology
    return [bool(source) for source in (life.growth, life.length_weight, life.weight)] if life else []


@action(Input("use-biology", "n_clicks"))
def use_the_draft(analysis: Analysis, _button: Control) -> Analysis:
    edited = biology_edits.with_draft_used(analysis)
    screen.say("The stock has its biology", edited.notes)
    return edited.analysis
