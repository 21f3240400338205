"""Dropping or pasting files, which are held until they are accepted or discarded."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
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
from assessment.io import template_workbook
from assessment.io.archive import check_upload_size
from assessment.service.storage import uploads

from ..parts import widgets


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
        dcc.Download(id="template"),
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


@callback(Output("template", "data"), Input("get-template", "n_clicks"), prevent_initial_call=True)
def template(_: int) -> dict[str, Any]:
    return widgets.download(template_workbook(), "germon-template", ".xlsx")


@callback(Output("held", "data"), Input("dropped", "data"), State("held", "data"), prevent_initial_call=True)
def drop(dropped: list[dict[str, Any]], held: dict[str, str]) -> dict[str, str]:
    """Files add up until they are accepted. One with a known name replaces the earlier one."""
    limits.FILES.check(len(dropped) + len(held), "Upload")
    check_upload_size(sum(file["size"] for file in dropped), ", ".join(file["name"] for file in dropped[:5]))
    set_props("message", {"children": None})
    return held | {
        file["name"]: uploads.hold(uploads.decoded(file["url"], file["name"]), file["name"])
        for file in dropped
    }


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
    set_props("held", {"data": held | {name: uploads.hold(text.encode(errors="replace"), name)}})
    set_props("pasted", {"value": ""})
    set_props("message", {"children": None})


@callback(Input({"forget": ALL}, "n_clicks"), State("held", "data"), prevent_initial_call=True)
def forget(_: list[int | None], held: dict[str, str]) -> None:
    """The button without a file's name discards them all."""
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        place = ctx.triggered_id["forget"]
        set_props("held", {"data": {n: k for at, (n, k) in enumerate(held.items()) if place not in (-1, at)}})
