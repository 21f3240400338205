"""The form for a Bayesian model's priors. The browser draws each as it is typed; Enter, or leaving the box, refits."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    MATCH,
    ClientsideFunction,
    Input,
    Output,
    State,
    clientside_callback,
    dcc,
    html,
)

from assessment.errors import InputError, Problem
from assessment.figures import priors as figures
from assessment.figures.messages import in_words
from assessment.models import describe, family_of
from assessment.service.edits import prior_edits
from assessment.service.edits.prior_edits import SHAPE
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from . import controls, screen, widgets
from .wiring import Control, action

_BMSY_HELP = "The share of K at which yield peaks: 0.5 for Schaefer, 0.37 for Fox."


def layout(analysis: Analysis) -> list[Any]:
    stock = analysis.stock
    family = family_of(stock)
    presets = [
        dmc.Button(f"Use {name}", id={"preset": name}, variant="default") for name in family.presets(stock)
    ]
    cards = [
        html.Fieldset(_card(analysis, key), id={"prior": key, "part": "card"}, className="prior")
        for key in prior_edits.keys_of(stock)
    ]
    if "process_variance" in family.priors:
        cards.append(_other_priors(analysis))
    hint = html.Small(
        "Each prior is drawn as you type. Enter, or leaving the box, fits the model again. "
        "Blank boxes take the default. JABBA's defaults replace every prior, and the model's settings too."
    )
    return [controls.row(*presets, hint), widgets.thirds(*cards)]


def _other_priors(analysis: Analysis) -> html.Fieldset:
    section = "model.priors.process_variance"
    variance = describe(analysis.stock, section)
    parts = [
        html.Legend("Priors on catchability and process error"),
        controls.row(controls.field(analysis, "model.priors.q", size="xs")),
        html.Small(describe(analysis.stock, "model.priors.q").help),
        controls.row(*controls.fields(analysis, section, "shape", "rate", size="xs")),
        html.Small(f"{variance.label} is inverse gamma. {variance.help}"),
    ]
    return html.Fieldset(parts, className="prior")


def _box(stock: Stock, key: str, box: str, text: str) -> dmc.TextInput:
    if box == "bmsy":
        label, explanation = "Bmsy/K", _BMSY_HELP
    else:
        description = describe(stock, "model.p" if box == "p" else f"model.priors.{key}.{box}")
        label, explanation = description.short_label, description.help
    name = widgets.named(f"{_title(stock, key)}: {label}")
    return dmc.TextInput(
        id={"prior": key, "box": box},
        label=label,
        value=text,
        size="xs",
        w=88,
        **name,
        **widgets.helped(explanation),
    )


def _title(stock: Stock, key: str) -> str:
    return "Shape of the yield curve" if key == SHAPE else describe(stock, f"model.priors.{key}").heading


def _card(analysis: Analysis, key: str) -> list[Any]:
    stock, way = analysis.stock, prior_edits.way_of(analysis, key)
    title, terms = _title(stock, key), family_of(stock).terms
    chooser = dmc.Select(
        id={"prior-way": key},
        label="Given as",
        data=widgets.options(prior_edits.ways_for(key)),
        value=way,
        allowDeselect=False,
        size="xs",
        w=170,
        **widgets.named(f"{title}: given as"),
        **widgets.helped(describe(stock, f"model.priors.{key}").help),
    )
    texts = prior_edits.texts_of(analysis, key)
    frame = figures.blank_density(terms[key].heading(stock.unit), "Density")
    if key == SHAPE:
        frame = (
            figures.blank_density("B_MSY/K", "Density")
            if way == "estimate"
            else figures.blank_density("B/K", "Yield")
        )
    parts: list[Any] = [
        html.Legend(title),
        controls.row(chooser, *(_box(stock, key, box, text) for box, text in texts.items())),
        html.Div(id={"prior-refusal": key}, className="refusal", role="status"),
    ]
    if not texts:
        return [*parts, html.Small(describe(stock, f"model.priors.{key}").help)]
    return [
        *parts,
        widgets.graph(title, height=150, id={"prior": key, "part": "chart"}),
        html.Small(id={"prior": key, "part": "summary"}),
        dcc.Store(id={"prior": key, "part": "frame"}, data={"figure": frame, "boxes": list(texts)}),
    ]


clientside_callback(
    ClientsideFunction("priors", "draw"),
    Output({"prior": MATCH, "part": "chart"}, "figure"),
    Output({"prior": MATCH, "part": "summary"}, "children"),
    Input({"prior": MATCH, "box": ALL}, "value"),
    Input("drawn", "data"),  # a card that has just been put on the page starts no callback itself
    State({"prior": MATCH, "part": "frame"}, "data"),
)


@action(Input({"preset": ALL}, "n_clicks"))
def use_preset(analysis: Analysis, button: Control) -> Analysis:
    screen.rebuild()
    return prior_edits.with_preset(analysis, button.id["preset"])


@action(
    Input({"prior": ALL, "box": ALL}, "n_blur"),
    Input({"prior": ALL, "box": ALL}, "n_submit"),
    Input({"prior-way": ALL}, "value"),
    State({"prior-way": ALL}, "value"),
    State({"prior": ALL, "box": ALL}, "value"),
)
def edit(analysis: Analysis, touched: Control, ways: list[Control], boxes: list[Control]) -> Analysis:
    key = touched.id.get("prior") or touched.id["prior-way"]
    if key not in prior_edits.keys_of(analysis.stock):
        raise InputError(Problem("", "The model that is now chosen has no such prior."))
    way = next(chooser.value for chooser in ways if chooser.id["prior-way"] == key)
    texts = {box.id["box"]: str(box.value or "") for box in boxes if box.id["prior"] == key}
    return _with_card(analysis, key, way, texts)


def _with_card(analysis: Analysis, key: str, way: str, texts: dict[str, str]) -> Analysis:
    """A prior that is refused says so in its own card, and keeps what was typed, so that the others still count."""
    shown = prior_edits.way_of(analysis, key)
    try:
        if way != shown:
            analysis = prior_edits.with_way(analysis, key, way)
            screen.update({"prior": key, "part": "card"}, children=_card(analysis, key))
            return analysis
        if texts != prior_edits.texts_of(analysis, key):
            analysis = prior_edits.with_texts(analysis, key, texts)
        refusal = None
    except InputError as error:
        refusal = f"Not in the fit yet. {' '.join(in_words(error.problems, analysis.stock))}"
    screen.update({"prior-refusal": key}, children=refusal)
    if prior_edits.way_of(analysis, key) != way:
        if prior_edits.boxes_of(key, prior_edits.way_of(analysis, key)) != tuple(texts):
            screen.update({"prior": key, "part": "card"}, children=_card(analysis, key))
        else:
            screen.update({"prior-way": key}, value=prior_edits.way_of(analysis, key))
    return analysis
