"""What an import left out or assumed. Every result repeats a note until it is removed here."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from assessment.hashing import digest
from assessment.service.storage.analyses import Analysis

from ..parts import widgets
from ..parts.wiring import Control, action, view


def layout() -> html.Div:
    return html.Div(id="kept-notes")


@view(notes=Output("kept-notes", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    if not (notes := analysis.stock.import_notes):
        return {}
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
    return {"notes": widgets.card("Notes from the import", html.Ul(rows), about)}


@action(Input({"drop-note": ALL}, "n_clicks"))
def remove(analysis: Analysis, button: Control) -> Analysis:
    kept = [note for note in analysis.stock.import_notes or () if digest(note) != button.id["drop-note"]]
    return analysis.changed({"import_notes": kept or None})
