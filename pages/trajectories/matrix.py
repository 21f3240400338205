"""The Kobe II strategy matrix."""

from typing import Any

from dash import Output, callback, html

from assessment.figures import advice as figures
from assessment.service.results.answers import Answers
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets
from . import shared

FINDING = "matrix-finding"


def layout(analysis: Analysis) -> list[Any]:
    labels = {"lowest": "Lowest TAC", "highest": "Highest TAC", "step": "Step"}
    span = [
        controls.text(
            analysis, f"advice.{key}", f"{text} ({analysis.stock.unit})", placeholder="Automatic", w=130
        )
        for key, text in labels.items()
    ]
    return [controls.row(*span, *shared.question(analysis)), html.Div(id="matrices", className="stack")]


@callback(Output(FINDING, "children"), Output("matrices", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    stock = analyses.load(analysis_id).stock
    found, _fit, notices = shared.derived(stock, analysis_id, Answers.matrix)
    if not found:
        return notices, []
    cards = [
        widgets.table_card(f"{title}, in percent", figures.matrix(stock, found, name), id=f"matrix-{name}")
        for name, title in figures.matrix_titles(stock).items()
    ]
    return [widgets.finding(*figures.matrix_finding(stock, found)), *notices], cards
