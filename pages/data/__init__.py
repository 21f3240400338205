"""Data: what went in? Bring a stock, edit it, keep it."""

from typing import Any

from dash import Input, Output, callback, html

from assessment.figures import inputs
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import widgets
from . import editor, import_notes, keeping, review, upload


def layout(analysis: Analysis) -> list[Any]:
    current = [
        html.Div(id="data-charts", className="columns"),
        import_notes.layout(),
        editor.layout(analysis),
    ]
    return [
        html.Div(id="data-finding", className="of-current"),
        widgets.columns(upload.layout(), keeping.layout(analysis)),
        html.Div(id="review"),
        html.Div(current, className="stack of-current"),
    ]


@callback(Output("data-finding", "children"), Output("data-charts", "children"), Input("analysis", "data"))
def draw(analysis_id: str) -> tuple[Any, list[Any]]:
    stock = analyses.load(analysis_id).stock
    charts = review.charts(stock.data.catch, stock.data.index, stock.unit, stock.index_names)
    return widgets.finding(*inputs.finding(stock)), charts
