"""Keeping work: a name in this browser's list, and downloads."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, html

from assessment.analysis.study import Study
from assessment.analysis.study.definition import QUICK
from assessment.io import stock_workbook, stock_zip
from assessment.reporting.stock_tables import STOCK_TABLES
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, shelf, widgets
from ..parts.wiring import Control, action, view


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
        widgets.folded("Recent work that was not saved", html.Div(id="recent-list")),
        action=html.Div(["Download: ", *downloads], className="downloads"),
        id="keeping",
    )


def _listed(entries: list[shelf.Entry], if_none: str) -> Any:
    names = shelf.labels(entries)
    items = []
    for entry in entries:
        name = names[entry.id]
        is_open = entry.id == screen.current().analysis_id
        parts = [
            html.Span([widgets.link(name, "/", entry.id), " ", html.Small(entry.about)]),
            html.Small(f"{entry.date}, open now" if is_open else entry.date),
            html.Button(
                "Forget", id={"unsave": entry.id}, className="save link", **widgets.named(f"Forget {name}")
            ),
        ]
        items.append(html.Li(parts))
    return html.Ul(items, className="saved") if items else html.Small(if_none)


@view(saved=Output("saved-list", "children"), recent=Output("recent-list", "children"))
def show_lists(_analysis: Analysis) -> dict[str, Any]:
    lists = screen.current().shelf
    saved_ids = {entry.id for entry in lists.saved}
    unsaved = [entry for entry in lists.recent if entry.id not in saved_ids]
    return {
        "saved": _listed(lists.saved, "Saved analyses are listed here, in this browser only."),
        "recent": _listed(unsaved, "What you edit or import is listed here, in this browser only."),
    }


@action(Input("save", "n_clicks"), Input("save-name", "n_submit"), State("save-name", "value"))
def save(analysis: Analysis, _control: Control, name: str | None) -> None:
    """What is saved is the origin of later edits."""
    shown = screen.current()
    saved = replace(analysis.changed({"name": (name or "").strip()}), origin="")
    saved_id = analyses.keep(saved)
    shown.shelf.drop_recent(shown.analysis_id)
    shown.shelf.add_saved(analysis, saved, saved_id)
    shown.move_to(saved, saved_id)


@action(Input({"unsave": ALL}, "n_clicks"))
def forget(_analysis: Analysis, button: Control) -> None:
    screen.current().shelf.forget(button.id["unsave"])
    screen.redraw()


@action(Input("get-zip", "n_clicks"))
def download_zip(analysis: Analysis, _button: Control) -> None:
    screen.update("download", data=widgets.download(stock_zip(analysis.stock), analysis.stock.name, ".zip"))


@action(Input("get-xlsx", "n_clicks"))
def download_workbook(analysis: Analysis, _button: Control) -> None:
    """Large tables are written by a job, and arrive as a report does."""
    shown = screen.current()
    if STOCK_TABLES.work(Study(analysis.stock)) > QUICK:
        shown.memory.report = screen.WantedReport(form="stock", analysis_id=shown.analysis_id, link="")
    else:
        screen.update(
            "download", data=widgets.download(stock_workbook(analysis.stock), analysis.stock.name, ".xlsx")
        )
