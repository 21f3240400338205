"""Dropping or pasting files, and checking what was understood before it replaces anything."""

from itertools import groupby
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
    no_update,
    set_props,
)

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.figures import inputs
from assessment.io import template_workbook
from assessment.io.archive import check_upload_size
from assessment.io.importing import Choice, Draft, Options
from assessment.io.numbers import MARKS
from assessment.service import analyses, editing, uploads
from assessment.service.analyses import Analysis
from assessment.stock import Table
from assessment.stock.stock import KILOGRAMS

from .. import controls, state, widgets

_ANSWERS = State({"answer": ALL}, "value")


def layout() -> html.Section:
    invitation = [
        html.Button("Drop files here, or choose them", className="choose"),
        html.Small(
            "Catch and an index are enough. CSV, xlsx, a stock zip, or JABBA, SPiCT, Continuum, ASPIC or SS3 files"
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
        dcc.Store(id="dropped"),
        dcc.Store(id="held", data={}),
        dcc.Download(id="template"),
        action=html.Button("Template workbook", id="get-template", className="save link"),
    )


def charts(
    catch: Table | None, index: Table | None, unit: str, in_use: tuple[str, ...]
) -> list[html.Section]:
    drawn = [widgets.chart("Catch", inputs.catch(catch, unit), 280)] if catch else []
    if index and index.rows:
        drawn.append(widgets.chart("Indices of abundance", inputs.indices(index, in_use), 280))
    return drawn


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


def _options(given: dict[str, str], analysis_id: str) -> Options:
    return Options(
        choices={key: value for key, value in given.items() if ": " in key},
        decimal=next((mark for mark in MARKS if mark == given.get("decimal")), None),
        zeros_missing=given.get("zeros") == "missing",
        changes={key: given[key] for key in ("name", "unit") if given.get(key, "").strip()},
        onto=analyses.load(analysis_id).stock if given.get("target") == "current" else None,
    )


def _given(shown: list[dict[str, Any]], before: dict[str, Any] | None) -> dict[str, str]:
    """The earlier answers, and each control that has moved from the value it was drawn with."""
    before = before or {"given": {}, "drawn": []}
    given = dict(before["given"])
    for control in shown:
        key, value = before["drawn"][control["id"]["answer"]]
        if control.get("value") not in (None, value):
            given[key] = str(control["value"])
    return given


@callback(
    Output("review", "children"),
    Input("held", "data"),
    Input({"answer": ALL}, "value"),
    State({"answers": ALL}, "data"),
    state.CURRENT,
    prevent_initial_call=True,
)
def review(held: dict[str, str], _: list[Any], before: list[dict[str, Any]], analysis_id: str) -> Any:
    if not held:
        return None
    given = _given(ctx.inputs_list[1], before[0] if before else None)
    if before and given == before[0]["given"] and "held.data" not in ctx.triggered_prop_ids:
        return no_update
    return _review(uploads.draft(held, _options(given, analysis_id)), list(held), given)


def _review(draft: Draft, files: list[str], given: dict[str, str]) -> html.Section:
    drawn: list[tuple[str, str]] = []

    def bound(key: str, value: str) -> dict[str, Any]:
        drawn.append((key, value))
        return {"id": {"answer": len(drawn) - 1}, "value": value}

    def ask(key: str, label: str, labels: Any, value: str = "", **props: Any) -> dmc.Select:
        shown = bound(key, value or given.get(key, ""))
        return dmc.Select(label=label, data=widgets.options(labels), allowDeselect=False, **shown, **props)

    def role(choice: Choice) -> dmc.Select:
        label, about = choice.name or "Year column", choice.extent or "Which year each row is"
        return ask(choice.key, label, choice.options, choice.value, description=about, size="xs", w=180)

    tables = [
        html.Fieldset([html.Legend(table), controls.row(*map(role, choices))])
        for table, choices in groupby(draft.choices, key=lambda choice: choice.table)
    ]
    questions = []
    if draft.asks_decimal or "decimal" in given:
        marks = {".": "A point: 1,234.5", ",": "A comma: 1.234,5"}
        questions.append(ask("decimal", "The decimal mark", marks, placeholder="Choose", w=190))
    if draft.has_zeros or "zeros" in given:
        zeros = {"error": "Is a mistake", "missing": "Means missing"}
        questions.append(ask("zeros", "A zero in an index", zeros, given.get("zeros", "error"), w=170))
    if draft.choices:
        targets = {"new": "Start a new stock", "current": "Update the open stock"}
        questions += [
            ask("target", "These files", targets, given.get("target", "new"), w=210),
            dmc.TextInput(label="Stock name", debounce=True, w=240, **bound("name", draft.name)),
            ask("unit", "Unit of catch", {unit: unit for unit in KILOGRAMS}, draft.unit, w=110),
        ]
    buttons = [
        dmc.Button("Accept and fit", id="accept", disabled=draft.stock is None),
        dmc.Button("Discard", id={"forget": -1}, variant="default"),
    ]
    chips = [
        dmc.Button(
            f"{name} ✕",
            id={"forget": at},
            variant="light",
            size="compact-xs",
            **widgets.named(f"Remove {name}"),
        )
        for at, name in enumerate(files)
    ]
    index_names = (
        draft.stock.index_names if draft.stock else tuple(draft.index.columns if draft.index else ())
    )
    problems = widgets.notice("danger", "To be put right first", [str(problem) for problem in draft.problems])
    return widgets.card(
        "Check what was understood",
        controls.row(*chips),
        problems if draft.problems else None,
        html.Div(widgets.notice("warning", "Assumed, or left out", draft.notes), id="import-notes")
        if draft.notes
        else None,
        controls.row(*questions, *buttons),
        widgets.columns(*charts(draft.catch, draft.index, draft.unit, index_names)),
        *tables,
        dcc.Store(id={"answers": 0}, data={"given": given, "drawn": drawn}),
    )


@callback(
    Input("accept", "n_clicks"),
    State("held", "data"),
    _ANSWERS,
    State({"answers": 0}, "data"),
    state.CURRENT,
    prevent_initial_call=True,
)
def accept(
    clicks: int | None, held: dict[str, str], _: Any, before: dict[str, Any], analysis_id: str
) -> None:
    if clicks:
        stock = uploads.draft(held, _options(_given(ctx.states_list[1], before), analysis_id)).accepted()
        state.move_to(Analysis(stock), rebuild=True, path="/" if editing.can_fit(stock) else "/data")
