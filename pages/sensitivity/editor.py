"""Adding, choosing and removing cases, and making one the base."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, ctx, html

from assessment.analysis.cases import BASE, case_stocks
from assessment.service.edits import case_edits
from assessment.service.edits.settings import value_of
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets


def chosen(analysis: Analysis, names: Any) -> str:
    """The case that the charts pick out and the buttons change."""
    return name if (name := analysis.view.get("case", BASE)) in names else BASE


def layout(analysis: Analysis) -> html.Section:
    names, settings = list(case_stocks(analysis.stock)), case_edits.settings_of(analysis.stock)
    labels = {key: case_edits.label_of(description) for key, description in settings.items()}
    picking = controls.row(
        dmc.Select(
            id="case",
            label="Chosen case",
            data=names,
            value=chosen(analysis, names),
            allowDeselect=False,
            w=200,
        ),
        dmc.Button("Make it the base", id="make-base", variant="default"),
        dmc.Button("Remove", id="remove-case", variant="default"),
    )
    sweeping = dmc.Group(
        [
            dmc.TextInput(id="case-until", label="Sweep up to", placeholder="Optional", w=110),
            dmc.NumberInput(id="case-steps", label="Steps", value=5, min=2, max=20, allowDecimal=False, w=70),
        ],
        gap=8,
    )
    adding = controls.row(
        dmc.Select(
            id="case-key",
            label="Setting",
            data=widgets.options(labels),
            value=next(iter(labels)),
            allowDeselect=False,
            w=240,
        ),
        html.Div(dmc.Autocomplete(id="case-value", label="Value", w=170), id="case-typed"),
        html.Div(
            dmc.MultiSelect(id="case-names", label="Those to use", miw=220), id="case-picked", hidden=True
        ),
        html.Div(sweeping, id="case-sweep"),
        dmc.Select(id="case-on", label="Starting from", data=names, value=BASE, allowDeselect=False, w=160),
        dmc.Button("Add case", id="add-case"),
    )
    return widgets.card("Change the cases", adding, html.Small(id="case-hint"), picking)


@callback(
    output={
        "hint": Output("case-hint", "children"),
        "words": Output("case-value", "data"),
        "hide_words": Output("case-typed", "hidden"),
        "names": Output("case-names", "data"),
        "picked": Output("case-names", "value"),
        "hide_names": Output("case-picked", "hidden"),
        "until": Output("case-until", "value"),
        "hide_sweep": Output("case-sweep", "hidden"),
    },
    inputs={"key": Input("case-key", "value")},
    state={"analysis_id": state.CURRENT},
)
def explain(key: str, analysis_id: str) -> dict[str, Any]:
    """Fleets and indices are picked from a list, starting from the base's. Any other value is typed or chosen."""
    stock = analyses.load(analysis_id).stock
    description = case_edits.settings_of(stock).get(key)
    choices = list(description.choices.values()) if description else []
    picks_names = bool(description and choices and description.is_list)
    return {
        "hint": case_edits.hint(stock, key),
        "words": [] if picks_names else choices,
        "hide_words": picks_names,
        "names": choices if picks_names else [],
        "picked": value_of(stock, key) if picks_names else [],
        "hide_names": not picks_names,
        "until": "",
        "hide_sweep": not case_edits.can_sweep(stock, key),
    }


@callback(Input("case", "value"), state.CURRENT, prevent_initial_call=True)
def choose(name: str, analysis_id: str) -> None:
    analysis = analyses.load(analysis_id)
    if name != analysis.view.get("case", BASE):
        state.move_to(analysis.viewed(case=name))


@callback(
    inputs={"clicks": [Input(button, "n_clicks") for button in ("add-case", "make-base", "remove-case")]},
    state={
        "new": [State(f"case-{part}", "value") for part in ("key", "value", "names", "until", "steps", "on")],
        "name": State("case", "value"),
        "analysis_id": state.CURRENT,
    },
    prevent_initial_call=True,
)
def edit(clicks: list[int | None], new: list[Any], name: str, analysis_id: str) -> None:
    if not any(clicks):
        return
    analysis = analyses.load(analysis_id)
    key, value, names, until, steps, on = new
    if ctx.triggered_id == "add-case":
        edited = case_edits.add(analysis, key, names or str(value or ""), str(until or ""), steps, on)
    elif ctx.triggered_id == "make-base":
        edited = case_edits.make_base(analysis, name)
    else:
        edited = case_edits.remove(analysis, name)
    state.move_to(edited, rebuild=True)
