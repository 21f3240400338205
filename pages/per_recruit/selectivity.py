"""A second fleet's selectivity, from the first's and two age compositions."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, State, callback, html, no_update

from assessment.analysis.per_recruit import fishery_of, fleet_number, shares_at_age
from assessment.equilibrium.fishery import Fishery
from assessment.equilibrium.gear import Derived, derive_selectivity
from assessment.errors import InputError
from assessment.figures import gear as figures
from assessment.figures.messages import in_words
from assessment.service.edits import editing
from assessment.service.edits.settings import typed_numbers
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, dotted

from ..parts import controls, state, widgets
from . import fishery as shared

_TYPED = ("known-fleet", "known-ages", "second-ages", "derived-form")

LEAD = "selectivity-finding"


def layout(analysis: Analysis) -> list[Any]:
    fishery = fishery_of(analysis.stock, None)
    names: Any = list(fishery.fleets)
    by_age = f"at ages {fishery.ages[0]} to {fishery.ages[-1]}"
    forms = widgets.options({"normal": "Normal", "logistic": "Logistic"})
    curve = analysis.stock.fleets[names[-1]].selectivity
    usual = "logistic" if curve and curve.form == "logistic" else "normal"
    form = widgets.card(
        "Two age compositions",
        controls.row(
            dmc.Select(
                id="known-fleet", label="Known fleet", data=names, value=names[0], allowDeselect=False, w=160
            ),
            dmc.Select(
                id="second-fleet",
                label="Second fleet",
                data=names,
                value=names[-1],
                allowDeselect=False,
                w=160,
            ),
            dmc.Select(id="derived-form", label="Curve", data=forms, value=usual, allowDeselect=False, w=120),
        ),
        dmc.Textarea(id="known-ages", label=f"The known fleet's fish {by_age}", debounce=600, autosize=True),
        dmc.Textarea(
            id="second-ages", label=f"The second fleet's fish {by_age}", debounce=600, autosize=True
        ),
        html.P(html.Small(id="ages-origin")),
        dmc.Button("Give the second fleet this curve", id="use-derived", variant="light"),
    )
    return [widgets.columns(form, html.Div(id="derived"))]


def _starting_ages(stock: Stock, fishery: Fishery, name: str) -> str:
    return " ".join(f"{share:.4f}" for share in shares_at_age(stock, fishery, name))


@callback(
    Output("known-ages", "value"),
    Output("second-ages", "value"),
    Output("ages-origin", "children"),
    Input("known-fleet", "value"),
    Input("second-fleet", "value"),
    state.CURRENT,
)
def fill(known: str, second: str, analysis_id: str) -> tuple[str, str, str]:
    stock = analyses.load(analysis_id).stock
    fishery = fishery_of(stock, None)
    origin = "The boxes start with the mean shares in the fleets' age tables."
    if not {known, second} <= set(stock.data.ages):
        origin = (
            "A fleet with no age table starts with shares simulated from its present curve. Type or paste "
            "your own."
        )
    return _starting_ages(stock, fishery, known), _starting_ages(stock, fishery, second), origin


def _derive(fishery: Fishery, known: str, first: str, second: str, form: str) -> Derived:
    shares = (np.array(typed_numbers(text or "", "Age compositions")) for text in (first, second))
    return derive_selectivity(
        fishery.ages, fishery.selectivity[fleet_number(fishery, known)], next(shares), next(shares), form
    )


@callback(
    Output(LEAD, "children"),
    Output("derived", "children"),
    *state.REDRAW,
    *(Input(name, "value") for name in _TYPED),
)
def draw(analysis_id: str, _: str | None, known: str, first: str, second: str, form: str) -> tuple[Any, Any]:
    fishery, notes = shared.current(analyses.load(analysis_id).stock)
    if fishery is None:
        return notes, no_update
    try:
        derived = _derive(fishery, known, first, second, form)
    except InputError as error:
        return widgets.finding("No curve can be derived yet", " ".join(in_words(error.problems))), None
    detail = (
        "If both fleets fish the same stock, the ratio of their catches at age is the ratio of their "
        "selectivities."
    )
    chart = figures.derived(fishery.ages, fishery.selectivity[fleet_number(fishery, known)], derived)
    save = widgets.csv_link("Derived selectivity", figures.derived_sheet(fishery.ages, derived))
    return widgets.finding(figures.described(derived), detail), widgets.card(
        "Selectivity", widgets.graph("Selectivity", chart), action=save
    )


@callback(
    Input("use-derived", "n_clicks"),
    State("second-fleet", "value"),
    *(State(name, "value") for name in _TYPED),
    state.CURRENT,
    prevent_initial_call=True,
)
def use(
    clicks: int | None, name: str, known: str, first: str, second: str, form: str, analysis_id: str
) -> None:
    analysis = analyses.load(analysis_id)
    if clicks and (fishery := shared.current(analysis.stock)[0]):
        curve = _derive(fishery, known, first, second, form).parameters
        changed = editing.with_settings(analysis, {dotted("fleets", name, "selectivity"): curve})
        state.move_to(changed.viewed(per_recruit="isopleths"), rebuild=True)
