"""A second fleet's selectivity, from the first's and two age compositions."""

from typing import Any, NamedTuple

import dash_mantine_components as dmc
import numpy as np
from dash import Input, Output, html

from assessment.analysis.per_recruit import fishery_of, fleet_number, shares_at_age
from assessment.analysis.study import FISHERY
from assessment.equilibrium.fishery import Fishery
from assessment.equilibrium.gear import Derived, derive_selectivity
from assessment.errors import InputError, Problem
from assessment.figures import gear as figures
from assessment.figures.messages import in_words
from assessment.service.edits import editing
from assessment.service.edits.settings import typed_numbers
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, dotted

from ..parts import controls, screen, state, widgets
from ..parts.wiring import Control, action, view
from . import fishery as shared

LEAD = "selectivity-finding"

_CURVES = {"normal": "Normal", "logistic": "Logistic"}
_LONGEST_TEXT = 5000


class Form(NamedTuple):
    """What the form holds. The view keeps it, so that pasted ages outlast a change of tab or of curve."""

    known: str
    second: str
    curve: str
    known_ages: str
    second_ages: str
    simulated: list[str]
    """The fleets whose shares are simulated."""


def _form(analysis: Analysis) -> Form:
    stock, chosen = analysis.stock, analysis.view
    fishery = fishery_of(stock, None)
    names = fishery.fleets
    known = chosen["known-fleet"] if chosen.get("known-fleet") in names else names[0]
    second = chosen["second-fleet"] if chosen.get("second-fleet") in names else names[-1]
    present = stock.fleets[second].selectivity
    usual = "logistic" if present and present.form == "logistic" else "normal"
    typed = chosen.get("typed-ages", {})
    ages = [typed.get(name) or _starting_ages(stock, fishery, name) for name in (known, second)]
    simulated = [
        name for name in dict.fromkeys((known, second)) if not typed.get(name) and name not in stock.data.ages
    ]
    return Form(known, second, chosen.get("derived-form", usual), ages[0], ages[1], simulated)


def _starting_ages(stock: Stock, fishery: Fishery, name: str) -> str:
    return " ".join(f"{share:.4f}" for share in shares_at_age(stock, fishery, name))


def layout(analysis: Analysis) -> list[Any]:
    fishery, form = fishery_of(analysis.stock, None), _form(analysis)
    names: Any = list(fishery.fleets)
    by_age = f"at ages {fishery.ages[0]} to {fishery.ages[-1]}"
    fixed: dict[str, Any] = {"allowDeselect": False, "w": 160}
    card = widgets.card(
        "Two age compositions",
        controls.row(
            dmc.Select(id="known-fleet", label="Known fleet", data=names, value=form.known, **fixed),
            dmc.Select(id="second-fleet", label="Second fleet", data=names, value=form.second, **fixed),
            dmc.Select(
                id="derived-form", label="Curve", data=widgets.options(_CURVES), value=form.curve, **fixed
            ),
        ),
        dmc.Textarea(
            id="known-ages", label=f"The known fleet's fish {by_age}", value=form.known_ages, autosize=True
        ),
        dmc.Textarea(
            id="second-ages", label=f"The second fleet's fish {by_age}", value=form.second_ages, autosize=True
        ),
        html.P(html.Small(id="ages-origin")),
        dmc.Button("Give the second fleet this curve", id="use-derived", variant="light"),
    )
    return [widgets.columns(card, html.Div(id="derived"))]


def _derive(fishery: Fishery, form: Form) -> Derived:
    known, second = (
        np.array(typed_numbers(text, "Age compositions")) for text in (form.known_ages, form.second_ages)
    )
    selectivity = fishery.selectivity[fleet_number(fishery, form.known)]
    return derive_selectivity(fishery.ages, selectivity, known, second, form.curve)


@view(
    finding=Output(LEAD, "children"),
    chart=Output("derived", "children"),
    origin=Output("ages-origin", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    form = _form(analysis)
    origin = "A box that is left empty takes the mean shares in its fleet's age table."
    if form.simulated:
        origin = (
            f"The shares of {' and '.join(form.simulated)} are simulated from the present curve, for want of an "
            "age table. Type or paste your own."
        )
    fishery, notes = shared.current(analysis.stock)
    if fishery is None:
        return {"finding": notes, "origin": origin}
    try:
        derived = _derive(fishery, form)
    except InputError as error:
        finding = widgets.finding("No curve can be derived yet", " ".join(in_words(error.problems)))
        return {"finding": finding, "origin": origin}
    detail = (
        "If both fleets fish the same stock, the ratio of their catches at age is the ratio of their "
        "selectivities."
    )
    chart = figures.derived(fishery.ages, fishery.selectivity[fleet_number(fishery, form.known)], derived)
    save = widgets.csv_link("Derived selectivity", figures.derived_sheet(fishery.ages, derived))
    return {
        "finding": widgets.finding(figures.described(derived), detail),
        "chart": widgets.card("Selectivity", widgets.graph("Selectivity", chart), action=save),
        "origin": origin,
    }


@action(Input("known-fleet", "value"), Input("second-fleet", "value"), Input("derived-form", "value"))
def choose(analysis: Analysis, chooser: Control) -> Analysis:
    screen.rebuild()
    return analysis.viewed(**{chooser.id: str(chooser.value)[:_LONGEST_TEXT]})


@action(Input("known-ages", "value"), Input("second-ages", "value"))
def type_ages(analysis: Analysis, box: Control) -> Analysis:
    if len(text := str(box.value).strip()) > _LONGEST_TEXT:
        raise InputError(Problem("Age compositions", "This is too long.", "Give one number for each age."))
    form = _form(analysis)
    fleet = form.known if box.id == "known-ages" else form.second
    return analysis.viewed(**{"typed-ages": {**analysis.view.get("typed-ages", {}), fleet: text}})


@action(Input("use-derived", "n_clicks"))
def use(analysis: Analysis, _button: Control) -> Analysis:
    form = _form(analysis)
    if not (known := state.study(analysis.stock).find(FISHERY)):
        raise InputError(Problem("", "The known fleet's curve comes from the fit.", "Wait for it to end."))
    curve = _derive(known.fishery, form).parameters
    edited = editing.with_settings(analysis, {dotted("fleets", form.second, "selectivity"): curve})
    screen.rebuild()
    return edited.viewed(per_recruit="isopleths")
