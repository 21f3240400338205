"""The Kobe II strategy matrix."""

from typing import Any

from dash import Output, callback, html

from assessment.analysis.study import MATRIX
from assessment.figures import advice as figures
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets
from . import shared

LEAD = "matrix-finding"


def layout(analysis: Analysis) -> list[Any]:
    span = controls.fields(analysis, "advice", "lowest", "highest", "step")
    return [controls.row(*span, *shared.question(analysis)), html.Div(id="matrices", className="stack")]


@callback(Output(LEAD, "children"), Output("matrices", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    stock = analyses.load(analysis_id).stock
    matrix, notices, notes = shared.advice(state.study(stock), MATRIX, analysis_id)
    if not matrix:
        return notices, []
    cards = [
        widgets.table_card(f"{title}, in percent", figures.matrix(stock, matrix, name), id=f"matrix-{name}")
        for name, title in figures.matrix_titles(stock).items()
    ]
    return [widgets.finding(*figures.matrix_finding(stock, matrix)), *notices], [*cards, notes]
