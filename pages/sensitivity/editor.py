"""Adding, choosing and removing cases, and making one the base."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html, no_update

from assessment.analysis.cases import BASE, cases_of
from assessment.service.edits import case_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, widgets
from ..parts.wiring import Control, action, view


def chosen(analysis: Analysis, names: Any) -> str:
    """The case that the charts pick out and the buttons change."""
    return name if (name := analysis.view.get("case", BASE)) in names else BASE


def _chosen_setting(analysis: Analysis) -> str:
    """That of the last case added, since the next is often of the same."""
    settings = case_edits.settings_of(analysis.stock)
    return key if (key := analysis.view.get("case_setting", "")) in settings else next(iter(settings))


def layout(analysis: Analysis) -> html.Section:
    names = [BASE, *cases_of(analysis.stock)]
    settings = case_edits.settings_of(analysis.stock)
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
            value=_chosen_setting(analysis),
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


@view(hint=Output("case-hint", "children"))
def start_form(analysis: Analysis) -> dict[str, Any]:
    if screen.current().drawn_for is not None:
        return {"hint": no_update}
    key = _chosen_setting(analysis)
    explain(analysis, Control("case-key", key), BASE)
    return {"hint": case_edits.hint(analysis.stock, key)}


@action(Input("case-key", "value"), State("case-on", "value"))
def explain(analysis: Analysis, chooser: Control, on: str) -> None:
    """Fleets and indices are picked from a list. Any other value is typed or chosen."""
    stock, key = analysis.stock, chooser.value
    description = case_edits.settings_of(stock).get(key)
    choices = list(description.choices.values()) if description else []
    picks_names = bool(description and choices and description.is_list)
    screen.update("case-hint", children=case_edits.hint(stock, key))
    screen.update("case-value", data=[] if picks_names else choices)
    screen.update("case-typed", hidden=picks_names)
    screen.update(
        "case-names", data=choices if picks_names else [], value=case_edits.names_in_use(stock, key, on)
    )
    screen.update("case-picked", hidden=not picks_names)
    screen.update("case-until", value="")
    screen.update("case-sweep", hidden=not case_edits.can_sweep(stock, key))


@action(Input("case-on", "value"), State("case-key", "value"))
def start_from(analysis: Analysis, chooser: Control, key: str) -> None:
    screen.update("case-names", value=case_edits.names_in_use(analysis.stock, key, chooser.value))


@action(Input("case", "value"))
def choose(analysis: Analysis, chooser: Control) -> Analysis:
    return analysis.viewed(case=chooser.value)


@action(
    Input("add-case", "n_clicks"),
    *(State(f"case-{part}", "value") for part in ("key", "value", "names", "until", "steps", "on")),
)
def add(
    analysis: Analysis,
    _button: Control,
    key: str,
    value: Any,
    names: list[str] | None,
    until: Any,
    steps: Any,
    on: str,
) -> Analysis:
    edited = case_edits.add(analysis, key, names or str(value or ""), str(until or ""), steps, on)
    screen.rebuild()
    return edited.viewed(case_setting=key)


@action(Input("make-base", "n_clicks"), Input("remove-case", "n_clicks"), State("case", "value"))
def make_base_or_remove(analysis: Analysis, button: Control, name: str) -> Analysis:
    edit = case_edits.make_base if button.id == "make-base" else case_edits.remove
    edited = edit(analysis, name)
    screen.rebuild()
    return edited
