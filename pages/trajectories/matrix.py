"""The Kobe II strategy matrix."""

from typing import Any

from dash import ALL, Input, Output, html

from assessment.analysis.study import MATRIX
from assessment.figures import advice as figures
from assessment.service.edits import scenario_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, state, widgets
from ..parts.wiring import Control, action, view
from . import shared

LEAD = "matrix-finding"


_CLICK = "Make this row a trajectory"


def layout(analysis: Analysis) -> list[Any]:
    boxes = controls.fields(analysis, "advice", "probability", "lowest", "highest", "step", size="xs")
    titles = {
        name: title.partition(":")[0].replace("_MSY", "msy")
        for name, title in figures.matrix_titles(analysis.stock).items()
    }
    switch = html.Div(controls.switch(analysis, "view.matrix", titles), className="pushed")
    return [
        controls.row(*boxes, *shared.question(analysis, size="xs"), switch),
        html.Div(id="matrices", className="stack"),
    ]


@view(finding=Output(LEAD, "children"), results=Output("matrices", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    matrix, notices, notes = shared.advice(state.study(stock), MATRIX)
    if not matrix:
        return {"finding": notices}
    name = controls.value_of(analysis, "view.matrix")
    title = figures.matrix_titles(stock)[name]
    sheet = figures.matrix(stock, matrix, name)
    rows = [{"id": {"matrix-row": repr(tac)}, "className": "clickable"} for tac in matrix.tacs]
    card = widgets.card(
        title,
        widgets.table(sheet, rows, row_action=_CLICK),
        action=html.Div(
            [html.Small("Click a row to make it a trajectory."), widgets.csv_link(title, sheet)],
            className="actions",
        ),
        id=f"matrix-{name}",
    )
    lead = widgets.finding(*figures.matrix_finding(stock, matrix))
    return {"finding": [lead, *notices], "results": [card, notes]}


@action(Input({"matrix-row": ALL}, "n_clicks"))
def use_row(analysis: Analysis, row: Control) -> Analysis:
    screen.rebuild()
    return scenario_edits.from_matrix_row(analysis, float(row.id["matrix-row"])).viewed(tac="compare")
