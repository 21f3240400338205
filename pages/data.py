"""Data: what went in?"""

from typing import Any

from dash import Input, Output, callback, html

from assessment.figures import inputs, tables
from assessment.figures.tables import Sheet
from assessment.service import analyses
from assessment.service.analyses import Analysis
from assessment.stock import Stock

from . import controls, widgets

_TITLES = {"catch": "Catch", "index": "Indices", "index_cv": "CVs", "effort": "Effort", "biology": "Biology"}


def _sheets(stock: Stock) -> dict[str, Sheet]:
    given = {key: getattr(stock.data, key, None) for key in _TITLES}
    sheets = {key: tables.data(t, stock.unit if key == "catch" else "") for key, t in given.items() if t}
    return sheets | ({"biology": tables.biology(stock)} if stock.biology else {})


def layout(analysis: Analysis) -> list[Any]:
    stock, data = analysis.stock, analysis.stock.data
    charts = []
    if data.catch:
        charts.append(widgets.chart("Catch", inputs.catch(data.catch, stock.unit), 280))
    if data.index and data.index.rows:
        charts.append(
            widgets.chart("Indices of abundance", inputs.indices(data.index, stock.index_names), 280)
        )
    if stock.biology:
        charts.append(widgets.chart("Weight at age", inputs.weight(stock), 260))
        charts.append(widgets.chart("Maturity and selectivity", inputs.maturity_and_selectivity(stock), 260))
    chooser = controls.switch(analysis, "view.table", {key: _TITLES[key] for key in _sheets(stock)})
    return [
        widgets.finding(*inputs.finding(stock)),
        widgets.columns(*charts),
        controls.row(chooser),
        html.Div(id="data-table"),
    ]


@callback(Output("data-table", "children"), Input("analysis", "data"))
def draw(analysis_id: str) -> Any:
    analysis = analyses.load(analysis_id)
    sheets = _sheets(analysis.stock)
    key = next((key for key in (controls.value_of(analysis, "view.table"), *sheets) if key in sheets), None)
    return widgets.table_card(_TITLES[key], sheets[key]) if key else None
