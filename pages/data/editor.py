"""The tabs in which a stock's tables, biology, fleets and model are changed."""

from typing import Any

from dash import Input, Output, State, callback, html, no_update

from assessment.figures import inputs, tables
from assessment.hashing import digest
from assessment.models import describe, family_of
from assessment.service.edits import data_edits
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from ..parts import controls, forms, priors, table_editor, widgets
from . import biology_table

_FORMS = {
    "biology": ("Biology", biology_table.layout),
    "fleets": ("Fleets", forms.fleets),
    "model": ("Settings", forms.model),
    "priors": ("Priors", priors.layout),
}


def _tabs(stock: Stock) -> dict[str, str]:
    """A table's tab is its key in the stock file, less `data`."""
    titles = {
        key.removeprefix("data."): describe(stock, key).label for key in data_edits.editable_tables(stock)
    }
    has_priors = family_of(stock).priors and stock.data.catch
    return titles | {tab: title for tab, (title, _) in _FORMS.items() if tab != "priors" or has_priors}


def layout(analysis: Analysis) -> html.Div:
    index = analysis.stock.data.index
    return html.Div(
        [
            html.Div(id="indices-in-use", hidden=index is None),
            html.Section(
                [
                    controls.tabs(analysis, "view.table", _tabs(analysis.stock)),
                    html.Div(id="editor", className="stack"),
                ],
                className="card stack",
            ),
            html.Div(id="editor-results", className="stack"),
            widgets.memory("editor-shape"),
        ],
        className="stack",
    )


@callback(
    Output("editor", "children"),
    Output("indices-in-use", "children"),
    Output("editor-shape", "data"),
    Output("editor-results", "children"),
    Input("analysis", "data"),
    State("editor-shape", "data"),
)
def draw(analysis_id: str, drawn: str | None) -> tuple[Any, ...]:
    """The controls are made anew only when there are other ones to show, so that typing is not interrupted."""
    analysis = analyses.load(analysis_id)
    stock, tabs = analysis.stock, _tabs(analysis.stock)
    tab = chosen if (chosen := controls.value_of(analysis, "view.table")) in tabs else next(iter(tabs))
    editable = data_edits.editable_tables(stock)
    curves = {name: fleet.selectivity and fleet.selectivity.form for name, fleet in stock.fleets.items()}
    shape = digest([tab, curves, bool(stock.biology), [list(table.columns) for table in editable.values()]])
    results = _biology(stock) if tab in ("biology", "fleets") and stock.biology else []
    if shape == drawn:
        return no_update, no_update, no_update, results
    key = tab if tab in editable else f"data.{tab}"
    editor = _FORMS[tab][1](analysis) if tab in _FORMS else table_editor.layout(analysis, key, editable[key])
    return editor, controls.ticks(analysis, "model.indices"), shape, results


def _biology(stock: Stock) -> list[Any]:
    assert stock.biology is not None
    charts = [
        widgets.chart("Maturity and selectivity", inputs.maturity_and_selectivity(stock), 250),
        widgets.chart("Growth", inputs.length(stock), 250) if stock.biology.growth else None,
        widgets.chart("Weight at age", inputs.weight(stock), 250),
    ]
    by_age = widgets.table_card("Biology by age", tables.biology(stock), id="by-age")
    return [widgets.thirds(*charts), by_age]
