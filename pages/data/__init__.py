"""Data: what went in? Bring a stock, edit it, keep it."""

from typing import Any

from dash import Output, html

from assessment.figures import inputs
from assessment.service.storage.analyses import Analysis

from ..parts import widgets
from ..parts.wiring import view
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


@view(finding=Output("data-finding", "children"), charts=Output("data-charts", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    charts = review.charts(stock.data.catch, stock.data.index, stock.unit, stock.index_names)
    return {"finding": widgets.finding(*inputs.finding(stock)), "charts": charts}
