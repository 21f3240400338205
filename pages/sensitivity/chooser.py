"""Choosing the old analysis: a saved one, a bundled stock, a link or a stock zip."""

from contextlib import suppress
from typing import Any

import dash_mantine_components as dmc
from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    set_props,
)

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.archive import check_upload_size
from assessment.service.edits import comparison_edits
from assessment.service.storage import analyses, uploads
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets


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


def _choices(analysis: Analysis, saved: Any) -> dict[str, str]:
    labels = {comparison_edits.YEAR_BEFORE: "This analysis without its last year"}
    labels |= {
        entry["id"]: f"{entry['name']} (saved {entry['date']})" for entry in state.saved_entries(saved)
    }
    labels |= {name: f"{example.stock.name} (bundled)" for name, example in analyses.bundled().items()}
    if (choice := comparison_edits.choice_of(analysis)) not in labels:
        labels[choice] = "An analysis that is not on this server"
        with suppress(InputError):
            labels[choice] = comparison_edits.old_analysis(analysis).stock.name
    return labels


@callback(Output("old-choice", "children"), Input("analysis", "data"), Input("saved", "data"))
def show_choice(analysis_id: str, saved: Any) -> dmc.Select:
    """Drawn apart from the page, since the saved analyses are in the browser."""
    analysis = analyses.load(analysis_id)
    return dmc.Select(
        id="old-analysis",
        label="Old analysis",
        data=widgets.options(_choices(analysis, saved)),
        value=comparison_edits.choice_of(analysis),
        allowDeselect=False,
    )


@callback(Input("old-analysis", "value"), state.CURRENT, prevent_initial_call=True)
def choose(choice: str | None, analysis_id: str) -> None:
    analysis = analyses.load(analysis_id)
    if not choice or choice == comparison_edits.choice_of(analysis):
        return
    try:
        state.move_to(comparison_edits.against(analysis, choice))
    except InputError:
        set_props("old-analysis", {"value": comparison_edits.choice_of(analysis)})
        raise


@callback(
    Input("use-old-link", "n_clicks"),
    Input("old-link", "n_submit"),
    State("old-link", "value"),
    state.CURRENT,
    prevent_initial_call=True,
)
def use_link(clicks: int | None, submits: int | None, link: str | None, analysis_id: str) -> None:
    if clicks or submits:
        state.move_to(comparison_edits.against_link(analyses.load(analysis_id), str(link or "")))
        set_props("old-link", {"value": ""})


@callback(
    Input("hold-as-old", "n_clicks"), Input("swap-old", "n_clicks"), state.CURRENT, prevent_initial_call=True
)
def hold_or_swap(holds: int | None, swaps: int | None, analysis_id: str) -> None:
    if not holds and not swaps:
        return
    analysis = analyses.load(analysis_id)
    if ctx.triggered_id == "swap-old":
        state.move_to(comparison_edits.swapped(analysis), rebuild=True)
    else:
        state.move_to(comparison_edits.against_itself(analysis))


clientside_callback(
    ClientsideFunction("germon", "dropped"),
    Output("old-dropped", "data"),
    Input("old-upload", "contents"),
    State("old-upload", "filename"),
    State("old-upload-limit", "data"),
    prevent_initial_call=True,
)


@callback(Input("old-dropped", "data"), state.CURRENT, prevent_initial_call=True)
def use_zip(dropped: list[dict[str, Any]], analysis_id: str) -> None:
    if not dropped:
        return
    if len(dropped) > 1:
        raise InputError(Problem("", f"These are {len(dropped)} files.", "Choose one stock zip."))
    name = dropped[0]["name"]
    check_upload_size(dropped[0]["size"], name)
    content = uploads.decoded(dropped[0]["url"], name)
    notes: list[str] = []
    state.move_to(comparison_edits.against_zip(analyses.load(analysis_id), content, name, notes))
    if notes:
        set_props("message", {"children": widgets.notice("warning", f"In reading {name}", notes[:6])})
