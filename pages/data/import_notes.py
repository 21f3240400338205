"""What an import left out or assumed. Every result repeats a note until it is removed here."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, callback, ctx, html

from assessment.hashing import digest
from assessment.service.storage import analyses

from ..parts import state, widgets


def layout() -> html.Div:
    return html.Div(id="kept-notes")


@callback(Output("kept-notes", "children"), Input("analysis", "data"))
def draw(analysis_id: str) -> Any:
    if not (notes := analyses.load(analysis_id).stock.import_notes):
        return None
    rows = [
        html.Li(
            [
                note,
                " ",
                dmc.Button("Remove", id={"drop-note": digest(note)}, variant="subtle", size="compact-xs"),
            ]
        )
        for note in dict.fromkeys(notes)
    ]
    about = html.Small(
        "These show among the fit's warnings and in the brief. Remove one that no longer holds."
    )
    return widgets.card("Notes from the import", html.Ul(rows), about)


@callback(Input({"drop-note": ALL}, "n_clicks"), state.CURRENT, prevent_initial_call=True)
def remove(_: list[int | None], analysis_id: str) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        analysis = analyses.load(analysis_id)
        kept = [
            note
            for note in analysis.stock.import_notes or ()
            if digest(note) != ctx.triggered_id["drop-note"]
        ]
        state.move_to(analysis.changed({"import_notes": kept or None}))
