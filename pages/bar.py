"""The bar over every page: which stock and model are open, what has been edited, and Undo and Redo."""

from typing import Any

import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, clientside_callback, html

from assessment.models import describe
from assessment.service.edits import origins
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from .parts import forms, screen, shelf, widgets
from .parts.wiring import Control, action

_OPEN = "open"
"""The picker's value for an analysis that is not exactly a bundled stock."""


def layout() -> html.Div:
    small: dict[str, Any] = {"variant": "default", "size": "compact-sm"}
    buttons = [
        dmc.Button("Undo", id="undo", disabled=True, **small),
        dmc.Button("Redo", id="redo", disabled=True, **small),
        dmc.Button("Copy link", id="copy-link", **small),
    ]
    return html.Div(
        [
            html.Div(id="pickers", className="pickers"),
            html.Div(id="edited"),
            html.Div(buttons, className="undoing"),
        ],
        className="bar",
    )


def draw() -> None:
    analysis = screen.current().analysis
    if analysis is None:
        screen.update("pickers", children=None)
        screen.update("edited", children=None)
        return
    edits = origins.edits_of(analysis)
    screen.update("pickers", children=_pickers(analysis, is_edited=edits is not None))
    screen.update("edited", children=_edits(edits) if edits else None)


def _picker(name: str, options: Any, value: str, **props: Any) -> dmc.Select:
    named = widgets.named(name.capitalize())
    return dmc.Select(
        id=f"{name}-picker", data=options, value=value, allowDeselect=False, size="xs", **named, **props
    )


def _listed(entries: list[shelf.Entry], left_out: set[str]) -> list[dict[str, str]]:
    names = shelf.labels(entries)
    return [
        {"value": entry.id, "label": f"{names[entry.id]}, {entry.date}. {entry.about}".strip()}
        for entry in entries
        if entry.id not in left_out
    ]


def _pickers(analysis: Analysis, is_edited: bool) -> list[Any]:
    stock, lists = analysis.stock, screen.current().shelf
    open_id = screen.current().analysis_id
    current = _OPEN if is_edited else origins.bundled_namesake(analysis) or _OPEN
    label = f"{stock.name} (edited)" if is_edited else stock.name
    groups = {
        "Open now": [{"value": _OPEN, "label": label}] if current == _OPEN else [],
        "Saved in this browser": _listed(lists.saved, set()),
        "Recent": _listed(lists.recent, {open_id, *(entry.id for entry in lists.saved)}),
        "Bundled": widgets.options({key: example.stock.name for key, example in analyses.bundled().items()}),
    }
    options = [{"group": group, "items": items} for group, items in groups.items() if items]
    pickers = [_picker("stock", options, current, className="stock-picker", maxDropdownHeight=440)]
    if stock.data.catch:
        models = widgets.options(describe(stock, "model.type").choices)
        pickers.append(_picker("model", models, stock.model_type, w=140))
    return pickers


def _edits(edits: origins.Edits) -> list[Any]:
    count = len(edits.changes or ())
    summary = {0: "Edited", 1: "Edited: 1 change"}.get(count, f"Edited: {count} changes")
    listing = [
        html.Strong(f"Changed from {edits.since}"),
        html.Ul([html.Li(sentence) for sentence in edits.sentences()]),
    ]
    back: dict[str, Any] = {"data-tip": f"Go back to {edits.since}. Undo brings your edits back."}
    return [
        html.Details([html.Summary(summary), html.Div(listing, className="changes", tabIndex=0)]),
        html.Button("Reset", id="reset", className="link", hidden=not count, **back),
    ]


@action(Input("model-picker", "value"))
def pick_model(analysis: Analysis, picker: Control) -> Analysis | None:
    if picker.value == analysis.stock.model_type:
        return None
    return forms.switch_model(analysis, picker.value)


@action(Input("reset", "n_clicks"))
def reset(analysis: Analysis, _button: Control) -> None:
    screen.open_analysis(origins.reset(analysis))


@action("undo", "redo")
def restore(analysis: Analysis, step: Control) -> None:
    """The browser keeps the ids of the earlier and later analyses, and sends the one that is wanted."""
    shown = screen.current()
    before_id = shown.analysis_id
    screen.open_analysis(restored := origins.restored(analysis, str(step.value)))
    shown.shelf.follow_edit(analysis, before_id, restored, shown.analysis_id)


for _button in ("undo", "redo"):
    clientside_callback(
        ClientsideFunction("edits", "stepped"), Input(_button, "n_clicks"), prevent_initial_call=True
    )
clientside_callback(
    ClientsideFunction("edits", "picked"), Input("stock-picker", "value"), prevent_initial_call=True
)
clientside_callback(
    ClientsideFunction("germon", "copyLink"), Input("copy-link", "n_clicks"), prevent_initial_call=True
)
