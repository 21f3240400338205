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
    callback,
    clientside_callback,
    ctx,
    dcc,
    html,
    set_props,
)

from assessment.errors import InputError
from assessment.figures import priors as figures
from assessment.figures.messages import in_words
from assessment.models import describe, family_of
from assessment.service.edits import prior_edits
from assessment.service.edits.prior_edits import SHAPE
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from . import controls, state, widgets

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
    Input({"prior": MATCH, "part": "frame"}, "data"),
    Input(
        {"prior": MATCH, "part": "card"}, "children"
    ),  # a card whose boxes change starts no callback itself
)


@callback(
    inputs={
        "left": Input({"prior": ALL, "box": ALL}, "n_blur"),
        "entered": Input({"prior": ALL, "box": ALL}, "n_submit"),
        "ways": Input({"prior-way": ALL}, "value"),
        "presets": Input({"preset": ALL}, "n_clicks"),
    },
    state={"texts": State({"prior": ALL, "box": ALL}, "value"), "analysis_id": state.CURRENT},
    prevent_initial_call=True,
)
def edit(analysis_id: str, **_: Any) -> None:
    """Every prior is compared, not only the last one touched, so that quick changes all count."""
    before = after = analyses.load(analysis_id)
    given = ctx.args_grouping
    if not family_of(before.stock).priors:  # the model has just been changed, and the page is being rebuilt
        return
    for button in given["presets"]:
        if button.get("value"):
            state.move_to(prior_edits.with_preset(before, button["id"]["preset"]), rebuild=True)
            return
    for chooser in given["ways"]:
        key = chooser["id"]["prior-way"]
        texts = {
            box["id"]["box"]: str(box.get("value") or "")
            for box in given["texts"]
            if box["id"]["prior"] == key
        }
        after = _with_card(after, key, chooser["value"], texts)
    if after != before:
        state.move_to(after)


def _with_card(analysis: Analysis, key: str, way: str, texts: dict[str, str]) -> Analysis:
    """A prior that is refused says so in its own card, and keeps what was typed, so that the others still count."""
    shown = prior_edits.way_of(analysis, key)
    try:
        if way != shown:
            analysis = prior_edits.with_way(analysis, key, way)
            set_props({"prior": key, "part": "card"}, {"children": _card(analysis, key)})
            return analysis
        if texts != prior_edits.texts_of(analysis, key):
            analysis = prior_edits.with_texts(analysis, key, texts)
        refusal = None
    except InputError as error:
        refusal = f"Not in the fit yet. {' '.join(in_words(error.problems, analysis.stock))}"
    set_props({"prior-refusal": key}, {"children": refusal})
    if prior_edits.way_of(analysis, key) != way:
        if prior_edits.boxes_of(key, prior_edits.way_of(analysis, key)) != tuple(texts):
            set_props({"prior": key, "part": "card"}, {"children": _card(analysis, key)})
        else:
            set_props({"prior-way": key}, {"value": prior_edits.way_of(analysis, key)})
    return analysis
