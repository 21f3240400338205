"""The tabs in which a stock's tables, biology, fleets and model are changed."""

from typing import Any

from dash import Output, html, no_update, remount

from assessment.figures import inputs, tables
from assessment.models import describe, family_of
from assessment.service.edits import data_edits
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from ..parts import controls, forms, priors, screen, table_editor, widgets
from ..parts.wiring import view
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
        ],
        className="stack",
    )


def _open_tab(analysis: Analysis) -> str:
    tabs = _tabs(analysis.stock)
    return chosen if (chosen := controls.value_of(analysis, "view.table")) in tabs else next(iter(tabs))


def _shape(analysis: Analysis) -> list[Any]:
    """What decides which controls there are."""
    stock = analysis.stock
    curves = {name: fleet.selectivity and fleet.selectivity.form for name, fleet in stock.fleets.items()}
    columns = [list(table.columns) for table in data_edits.editable_tables(stock).values()]
    return [
        _open_tab(analysis),
        curves,
        bool(stock.biology),
        columns,
        bool(stock.model.recruitment_deviations),
    ]


@view(
    editor=Output("editor", "children"),
    indices=Output("indices-in-use", "children"),
    results=Output("editor-results", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    """The controls are made anew only when there are other ones to show, so that typing is not interrupted."""
    stock, tab = analysis.stock, _open_tab(analysis)
    editable = data_edits.editable_tables(stock)
    key = tab if tab in editable else f"data.{tab}"
    results = _biology(stock) if tab in ("biology", "fleets") and stock.biology else []
    before = screen.current().drawn_for
    if before is None or _shape(before) != _shape(analysis):
        editor = (
            _FORMS[tab][1](analysis) if tab in _FORMS else table_editor.layout(analysis, key, editable[key])
        )
        if (
            before is not None and _open_tab(before) != tab
        ):  # or the new grid would keep the last one's scroll
            editor = [remount(part) if getattr(part, "id", None) == "cells" else part for part in editor]
        return {"editor": editor, "indices": controls.ticks(analysis, "model.indices"), "results": results}
    if tab == "biology":
        biology_table.refresh(analysis, before)
    elif tab not in _FORMS:
        table_editor.refresh(analysis, key, editable[key])
    return {"editor": no_update, "indices": no_update, "results": results}


def _biology(stock: Stock) -> list[Any]:
    assert stock.biology is not None
    charts = [
        widgets.chart("Maturity and selectivity", inputs.maturity_and_selectivity(stock), 250),
        widgets.chart("Growth", inputs.length(stock), 250) if stock.biology.growth else None,
        widgets.chart("Weight at age", inputs.weight(stock), 250),
    ]
    by_age = widgets.table_card("Biology by age", tables.biology(stock), id="by-age")
    return [widgets.thirds(*charts), by_age]
