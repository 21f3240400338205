"""The Kobe II strategy matrix."""

from typing import Any

from dash import Output, html

from assessment.analysis.study import MATRIX
from assessment.figures import advice as figures
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets
from ..parts.wiring import view
from . import shared

LEAD = "matrix-finding"


def layout(analysis: Analysis) -> list[Any]:
    span = controls.fields(analysis, "advice", "lowest", "highest", "step")
    return [controls.row(*span, *shared.question(analysis)), html.Div(id="matrices", className="stack")]


@view(finding=Output(LEAD, "children"), results=Output("matrices", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    matrix, notices, notes = shared.advice(state.study(stock), MATRIX)
    if not matrix:
        return {"finding": notices}
    cards = [
        widgets.table_card(f"{title}, in percent", figures.matrix(stock, matrix, name), id=f"matrix-{name}")
        for name, title in figures.matrix_titles(stock).items()
    ]
    lead = widgets.finding(*figures.matrix_finding(stock, matrix))
    return {"finding": [lead, *notices], "results": [*cards, notes]}
