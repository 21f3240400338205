"""Choosing the old analysis: a saved one, a bundled stock, a link or a stock zip."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    clientside_callback,
    dcc,
    html,
)

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.archive import check_upload_size
from assessment.service.edits import comparison_edits
from assessment.service.storage import analyses, uploads
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, shelf, widgets
from ..parts.wiring import Control, action, view


def layout() -> html.Section:
    link = dmc.TextInput(id="old-link", label="Or its link", placeholder="Paste a Germon link", w=200)
    upload = dcc.Upload(dmc.Button("Upload a stock zip", variant="default"), id="old-upload", multiple=True)
    hold: dict[str, Any] = {
        "data-tip": "Makes the open analysis the old one, so that your next edits are compared with it."
    }
    swap: dict[str, Any] = {"data-tip": "Opens the old analysis, and compares it against this one."}
    return widgets.card(
        "The open analysis is the new one. Compare it against",
        controls.row(
            html.Div(id="old-choice", className="wide"),
            link,
            dmc.Button("Use the link", id="use-old-link", variant="default"),
            upload,
            dmc.Button("Start from here", id="hold-as-old", variant="default", **hold),
            dmc.Button("Swap", id="swap-old", variant="default", **swap),
        ),
        dcc.Store(id="old-upload-limit", data=limits.UPLOAD_MB.value * limits.MEGABYTE),
        widgets.memory("old-dropped"),
    )


def _choices(analysis: Analysis) -> dict[str, str]:
    labels = {comparison_edits.YEAR_BEFORE: "This analysis without its last year"}
    saved = screen.current().shelf.saved
    names = shelf.labels(saved)
    labels |= {entry.id: f"{names[entry.id]} (saved {entry.date})" for entry in saved}
    labels |= {name: f"{example.stock.name} (bundled)" for name, example in analyses.bundled().items()}
    if (choice := comparison_edits.choice_of(analysis)) not in labels:
        labels[choice] = "An analysis that is not on this server"
        with suppress(InputError):
            labels[choice] = comparison_edits.old_analysis(analysis).stock.name
    return labels


@view(chooser=Output("old-choice", "children"))
def show_choice(analysis: Analysis) -> dict[str, Any]:
    chooser = dmc.Select(
        id="old-analysis",
        label="Old analysis",
        data=widgets.options(_choices(analysis)),
        value=comparison_edits.choice_of(analysis),
        allowDeselect=False,
    )
    return {"chooser": chooser}


@action(Input("old-analysis", "value"))
def choose(analysis: Analysis, chooser: Control) -> Analysis:
    return comparison_edits.against(analysis, chooser.value)


@action(Input("use-old-link", "n_clicks"), Input("old-link", "n_submit"), State("old-link", "value"))
def use_link(analysis: Analysis, _control: Control, link: str | None) -> Analysis:
    edited = comparison_edits.against_link(analysis, str(link or ""))
    screen.update("old-link", value="")
    return edited


@action(Input("hold-as-old", "n_clicks"))
def hold(analysis: Analysis, _button: Control) -> Analysis:
    return comparison_edits.against_itself(analysis)


@action(Input("swap-old", "n_clicks"))
def swap(analysis: Analysis, _button: Control) -> None:
    screen.open_analysis(comparison_edits.swapped(analysis))


clientside_callback(
    ClientsideFunction("germon", "dropped"),
    Output("old-dropped", "data"),
    Input("old-upload", "contents"),
    State("old-upload", "filename"),
    State("old-upload-limit", "data"),
    prevent_initial_call=True,
)


@action(Input("old-dropped", "data"))
def use_zip(analysis: Analysis, store: Control) -> Analysis:
    if len(store.value) > 1:
        raise InputError(Problem("", f"These are {len(store.value)} files.", "Choose one stock zip."))
    (file,) = store.value
    name = file["name"]
    check_upload_size(file["size"], name)
    notes: list[str] = []
    edited = comparison_edits.against_zip(analysis, uploads.decoded(file["url"], name), name, notes)
    if notes:
        screen.say(f"In reading {name}", notes[:6])
    return edited
