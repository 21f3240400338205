"""The forms for a stock's biology, fleets and model."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, html

from assessment.models import describe, family_of
from assessment.service.edits import data_edits, editing
from assessment.service.edits.data_edits import NEW_BIOLOGY
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted
from assessment.stock.describing import DEVIATIONS, HAS_DEVIATIONS, PEAK_SHARE
from assessment.stock.selectivity import PARAMETERS

from . import controls, screen, widgets
from .controls import field, fields
from .wiring import Control, action

_BY_AGE = (
    "A list starts at the first age, and its last value holds for all older ages. Enter applies a change."
)


def _group(title: str, *children: Any) -> html.Fieldset:
    return html.Fieldset([html.Legend(title), controls.row(*children)])


def biology(analysis: Analysis) -> list[Any]:
    if not analysis.stock.biology:
        return _new_biology(analysis)
    life_history = [
        *fields(analysis, "biology", "ages", "plus_group"),
        *fields(analysis, "biology", "natural_mortality", "maturity", w=240),
    ]
    spawning = [
        field(analysis, "biology.spawning_time"),
        field(analysis, "biology.fecundity", className="wide"),
    ]
    return [
        _group("Life history", *life_history),
        growth(analysis),
        _group("Spawning", *spawning),
        html.Small(_BY_AGE),
    ]


def growth(analysis: Analysis) -> html.Fieldset:
    life = analysis.stock.biology
    assert life is not None
    boxes = []
    if life.growth:
        boxes += fields(analysis, "biology.growth", "linf", "k", "t0", w=140)
    if life.length_weight:
        boxes += fields(analysis, "biology.length_weight", "a", "b", w=140)
    if life.weight:
        boxes.append(field(analysis, "biology.weight", className="wide"))
    title = "Growth, and weight = a × length ^ b"
    if life.weight:
        title = "Growth in length, and weight from a list" if life.growth else "Weight"
    return _group(title, *boxes, field(analysis, "biology.catch_weight_timing"))


def fleet_now(analysis: Analysis, name: str) -> html.Fieldset:
    """A fleet's selectivity, with its current F and catch."""
    return _group(
        name,
        *_selectivity(analysis, name),
        *fields(analysis, dotted("fleets", name), "current_f", "current_catch"),
    )


def _new_biology(analysis: Analysis) -> list[Any]:
    boxes = []
    for place, key in enumerate(NEW_BIOLOGY):
        description = describe(analysis.stock, key)
        boxes.append(
            dmc.TextInput(
                id={"new-biology": place},
                label=description.heading,
                placeholder=f"such as {description.setting.example}",
                w=210,
                **widgets.helped(description.help),
            )
        )
    text = (
        "Or take the weights from a growth curve: fill in every box. "
        "All fleets start with this one selectivity."
    )
    return [
        html.P(text),
        controls.row(*boxes, dmc.Button("Add biology", id="add-biology")),
        html.Small(_BY_AGE),
    ]


@action(Input("add-biology", "n_clicks"), State({"new-biology": ALL}, "value"))
def add_biology(analysis: Analysis, _button: Control, boxes: list[Control]) -> Analysis:
    typed = dict(zip(NEW_BIOLOGY, (box.value for box in boxes), strict=True))
    return _announced(analysis, data_edits.with_biology(analysis, typed))


def switch_model(analysis: Analysis, model_type: str) -> Analysis:
    screen.rebuild()
    return _announced(analysis, editing.with_model(analysis, model_type))


def _announced(before: Analysis, after: Analysis) -> Analysis:
    if notes := editing.starting_notes(before.stock, after.stock):
        screen.say("Set for a start", notes)
    return after


def fleets(analysis: Analysis) -> list[Any]:
    stock = analysis.stock
    catches = list(stock.data.catch.columns) if stock.data.catch else []
    names = list(dict.fromkeys([*catches, *stock.fleets]))
    groups: list[Any] = [controls.ticks(analysis, "model.fleets")] if len(catches) > 1 else []
    index_groups = [
        _by_index(analysis, key, list(stock.index_names))
        for key in family_of(stock).index_settings
        if stock.index_names
    ]
    if not stock.biology:
        return [
            *groups,
            *index_groups,
            html.P("Selectivity goes by age, so it needs the stock's biology first."),
        ]
    groups += [_group(name, *_selectivity(analysis, name), *_estimation(analysis, name)) for name in names]
    if stock.data.index and len(names) > 1:
        groups.append(_by_index(analysis, "fleet", list(stock.data.index.columns)))
    groups += index_groups
    return [
        *groups,
        html.Small("With new curves from some years, give each parameter once, or once for each period."),
    ]


def _by_index(analysis: Analysis, key: str, indices: list[str]) -> html.Fieldset:
    """One setting, with a box for each index."""
    boxes = [field(analysis, dotted("indices", name, key), label=name, w=180) for name in indices]
    return _group(describe(analysis.stock, dotted("indices", indices[0], key)).help.rstrip("."), *boxes)


def _selectivity(analysis: Analysis, name: str) -> list[Any]:
    section = dotted("fleets", name, "selectivity")
    boxes = fields(analysis, section, "form")
    if (fleet := analysis.stock.fleets.get(name)) and (curve := fleet.selectivity):
        size: dict[str, Any] = {"className": "wide"} if curve.form == "at-age" else {"w": 130}
        boxes += fields(analysis, section, *PARAMETERS[curve.form], **size)
        boxes += fields(analysis, section, "breaks", w=140)
    return boxes


def _estimation(analysis: Analysis, name: str) -> list[Any]:
    """For a model that is fitted to age samples, the fleet's curve is only where the search starts."""
    stock = analysis.stock
    curve = stock.fleets[name].selectivity if name in stock.fleets else None
    if not curve or name not in stock.data.ages or not family_of(stock).fits_age_samples:
        return []
    section = dotted("fleets", name)
    bounded = PARAMETERS[curve.form] if curve.estimate and curve.form != "at-age" else ()
    return [
        *fields(analysis, section, "selectivity.estimate", "sample_size", "age_cv"),
        *fields(analysis, f"{section}.selectivity.bounds", *bounded),
    ]


def model(analysis: Analysis) -> list[Any]:
    data = [
        field(analysis, "model.last_year"),
        field(analysis, "unit"),
        field(analysis, "source", className="wide"),
    ]
    return [
        _group("Model", *model_settings(analysis)),
        _group("Data", *data),
        html.Small("Choose the model itself at the top of the page. Enter applies a change."),
    ]


def model_settings(analysis: Analysis) -> list[Any]:
    """The settings of the stock's model, less those among its priors and those that its data leave no choice in."""
    stock, family, boxes = analysis.stock, family_of(analysis.stock), []
    for key in (f"model.{name}" for name in family.settings if name not in family.priors):
        description = describe(stock, key)
        if key == DEVIATIONS:
            boxes.append(field(analysis, HAS_DEVIATIONS))
            if stock.model.recruitment_deviations:
                boxes += fields(analysis, key, "sd", "first_year", "last_year")
        elif description.setting.entry:  # a share for each fleet
            if len(stock.fleet_names) > 1:
                label = f"{description.heading}: {', '.join(stock.fleet_names)}"
                boxes.append(field(analysis, key, label=label, className="wide"))
        elif description.choices or description.setting.choices is None:
            boxes.append(field(analysis, key))
        if key == "model.p":
            boxes.append(field(analysis, PEAK_SHARE))
    return boxes
