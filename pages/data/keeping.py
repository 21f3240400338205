"""Keeping work: a name in this browser's list, and downloads."""

from datetime import date
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update, set_props

from assessment.io import stock_workbook, stock_zip
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets


def layout(analysis: Analysis) -> html.Section:
    downloads = [
        html.Button(
            "Stock zip", id="get-zip", className="save link", title="Everything, for the command line"
        ),
        html.Button("Tables as xlsx", id="get-xlsx", className="save link"),
    ]
    return widgets.card(
        "Keep this analysis",
        controls.row(
            dmc.TextInput(id="save-name", label="Name", value=analysis.stock.name, className="wide"),
            dmc.Button("Save", id="save"),
        ),
        html.Div(id="saved-list"),
        dcc.Download(id="stock-download"),
        action=html.Div(["Download: ", *downloads], className="downloads"),
        id="keeping",
    )


@callback(Output("saved-list", "children"), Input("saved", "data"), Input("analysis", "data"))
def show_saved(stored: Any, analysis_id: str) -> Any:
    items = []
    for entry in state.saved_entries(stored):
        parts = [
            widgets.link(entry["name"], "/", entry["id"]),
            html.Small(entry["date"] + (", open now" if entry["id"] == analysis_id else "")),
            html.Button(
                "Forget",
                id={"unsave": entry["id"]},
                className="save link",
                **widgets.named(f"Forget {entry['name']}"),
            ),
        ]
        items.append(html.Li(parts))
    return (
        html.Ul(items, className="saved")
        if items
        else html.Small("Saved analyses are listed here, in this browser only.")
    )


@callback(
    Input("save", "n_clicks"),
    Input("save-name", "n_submit"),
    State("save-name", "value"),
    State("saved", "data"),
    state.CURRENT,
    prevent_initial_call=True,
)
def save(clicks: int | None, submits: int | None, name: str, stored: Any, analysis_id: str) -> None:
    """An earlier analysis of the same name stays in the list, so that saving loses nothing."""
    if clicks or submits:
        analysis = analyses.load(analysis_id).changed({"name": str(name).strip()})
        entry = {"id": analyses.keep(analysis), "name": analysis.stock.name, "date": date.today().isoformat()}
        others = [other for other in state.saved_entries(stored) if other["id"] != entry["id"]]
        set_props("saved", {"data": [entry, *others]})
        state.move_to(analysis, rebuild=True)


@callback(Input({"unsave": ALL}, "n_clicks"), State("saved", "data"), prevent_initial_call=True)
def forget(_: list[int | None], stored: Any) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        kept = [entry for entry in state.saved_entries(stored) if entry["id"] != ctx.triggered_id["unsave"]]
        set_props("saved", {"data": kept})


@callback(
    Output("stock-download", "data"),
    Input("get-zip", "n_clicks"),
    Input("get-xlsx", "n_clicks"),
    state.CURRENT,
    prevent_initial_call=True,
)
def download(zips: int | None, workbooks: int | None, analysis_id: str) -> Any:
    if not zips and not workbooks:
        return no_update
    stock = analyses.load(analysis_id).stock
    if ctx.triggered_id == "get-zip":
        return widgets.download(stock_zip(stock), stock.name, ".zip")
    return widgets.download(stock_workbook(stock), stock.name, ".xlsx")
