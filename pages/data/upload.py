"""Dropping or pasting files, which are held until they are accepted or discarded."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    ClientsideFunction,
    Input,
    Output,
    Patch,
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
from assessment.io import template_workbook
from assessment.io.archive import check_upload_size
from assessment.service.storage import uploads
from assessment.service.storage.analyses import Analysis

from ..parts import screen, widgets
from ..parts.wiring import Control, action


def layout() -> html.Section:
    invitation = [
        html.Button("Drop files here, or choose them", className="choose"),
        html.Small(
            "Catch and an index are enough. CSV, a workbook, a stock zip, or JABBA, SPiCT, ASPIC, openMSE or SS3 files"
        ),
    ]
    paste = dmc.Textarea(
        id="pasted",
        label="Cells from a spreadsheet, with their headings",
        minRows=4,
        maxRows=8,
        autosize=True,
    )
    return widgets.card(
        "Bring your own stock",
        dcc.Upload(invitation, id="upload", multiple=True, className="drop", className_active="drop over"),
        widgets.folded("Or paste cells", paste, dmc.Button("Read the cells", id="read-pasted", size="xs")),
        dcc.Store(id="upload-limit", data=limits.UPLOAD_MB.value * limits.MEGABYTE),
        widgets.memory("dropped"),
        dcc.Store(id="held", data={}),
        action=html.Button("Template workbook", id="get-template", className="save link"),
    )


clientside_callback(
    ClientsideFunction("germon", "dropped"),
    Output("dropped", "data"),
    Input("upload", "contents"),
    State("upload", "filename"),
    State("upload-limit", "data"),
    prevent_initial_call=True,
)


@action(Input("get-template", "n_clicks"))
def template(_analysis: Analysis, _button: Control) -> None:
    screen.update("download", data=widgets.download(template_workbook(), "germon-template", ".xlsx"))


def _hold(files: dict[str, str]) -> None:
    """As a patch, so that files which are dropped while others are on their way all count."""
    held = Patch()
    held.update(files)
    set_props("held", {"data": held})
    set_props("message", {"children": None})


@callback(Input("dropped", "data"), State("held", "data"), prevent_initial_call=True)
def drop(dropped: list[dict[str, Any]], held: dict[str, str]) -> None:
    """Files add up until they are accepted. One with a known name replaces the earlier one."""
    limits.FILES.check(len(dropped) + len(held), "Upload")
    check_upload_size(sum(file["size"] for file in dropped), ", ".join(file["name"] for file in dropped[:5]))
    _hold(
        {
            file["name"]: uploads.hold(uploads.decoded(file["url"], file["name"]), file["name"])
            for file in dropped
        }
    )


@callback(
    Input("read-pasted", "n_clicks"),
    State("pasted", "value"),
    State("held", "data"),
    prevent_initial_call=True,
)
def paste(_: int, text: str | None, held: dict[str, str]) -> None:
    if not text or not text.strip():
        raise InputError(Problem("", "The box is empty.", "Paste cells with their headings into it."))
    name = next(name for n in range(1, len(held) + 2) if (name := f"Pasted {n}") not in held)
    _hold({name: uploads.hold(text.encode(errors="replace"), name)})
    set_props("pasted", {"value": ""})


@callback(Input({"forget": ALL}, "n_clicks"), State("held", "data"), prevent_initial_call=True)
def forget(_: list[int | None], held: dict[str, str]) -> None:
    """The button without a file's name discards them all."""
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        place = ctx.triggered_id["forget"]
        set_props("held", {"data": {n: k for at, (n, k) in enumerate(held.items()) if place not in (-1, at)}})
