"""The forms for a stock's biology, fleets and model."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, State, callback, html

from assessment.models import MODELS
from assessment.service.edits import data_edits
from assessment.service.edits.data_edits import NEW_BIOLOGY
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted
from assessment.stock.selectivity import PARAMETERS
from assessment.stock.stock import KILOGRAMS

from . import controls, state

_YES_NO = {"true": "Yes", "false": "No"}
_FORMS = {"logistic": "Logistic", "normal": "Normal", "double-normal": "Double normal", "at-age": "By age"}
_PARAMETERS = {
    "a50": "Age at 50%",
    "width": "Width (years)",
    "mean": "Mean age",
    "sd": "SD (years)",
    "peak": "Peak age",
    "left": "Left width (years)",
    "right": "Right width (years)",
    "values": "Values by age",
}
_BY_AGE = (
    "A list starts at the first age, and its last value holds for all older ages. Enter applies a change."
)


def _group(title: str, *children: Any) -> html.Fieldset:
    return html.Fieldset([html.Legend(title), controls.row(*children)])


def biology(analysis: Analysis) -> list[Any]:
    if not analysis.stock.biology:
        return _new_biology()

    return [
        _group(
            "Life history",
            _field(analysis, "biology.ages"),
            controls.choice(analysis, "biology.plus_group", "Plus group", _YES_NO, w=100),
            _field(analysis, "biology.natural_mortality", 220),
            _field(analysis, "biology.maturity", 260),
        ),
        growth(analysis),
        html.Small(_BY_AGE),
    ]


def _field(analysis: Analysis, key: str, width: int = 140) -> dmc.TextInput:
    return controls.text(analysis, key, NEW_BIOLOGY[key][0], w=width)


def growth(analysis: Analysis) -> html.Fieldset:
    life = analysis.stock.biology
    assert life is not None
    fields = [_field(analysis, f"biology.growth.{name}") for name in ("linf", "k", "t0") if life.growth]
    fields += [_field(analysis, f"biology.length_weight.{name}") for name in "ab" if life.length_weight]
    if life.weight:
        fields.append(controls.text(analysis, "biology.weight", "Weight by age (kg)", className="wide"))
    timing = controls.text(analysis, "biology.catch_weight_timing", "Catch weighed at (0 to 1)", w=200)
    return _group("Growth, and weight = a × length ^ b", *fields, timing)


def fleet_now(analysis: Analysis, name: str) -> html.Fieldset:
    """A fleet's selectivity, with its current F and catch."""
    labels = {"current_f": "Current F", "current_catch": f"Current catch ({analysis.stock.unit})"}
    now = [
        controls.text(analysis, dotted("fleets", name, key), label, placeholder="Last year's", w=140)
        for key, label in labels.items()
    ]
    return _group(name, *_selectivity(analysis, name), *now)


def _new_biology() -> list[Any]:
    fields = [
        dmc.TextInput(id={"new-biology": place}, label=label, placeholder=f"such as {hint}", w=210)
        for place, (label, hint) in enumerate(NEW_BIOLOGY.values())
    ]
    text = (
        "This stock has no biology, which a production model does not need. Fill in every box to open the "
        "age-structured model. All fleets start with this one selectivity."
    )
    return [
        html.P(text),
        controls.row(*fields, dmc.Button("Add biology", id="add-biology")),
        html.Small(_BY_AGE),
    ]


@callback(
    Input("add-biology", "n_clicks"),
    State({"new-biology": ALL}, "value"),
    state.CURRENT,
    prevent_initial_call=True,
)
def add_biology(clicks: int | None, typed: list[str | None], analysis_id: str) -> None:
    if clicks:
        state.move_to(
            data_edits.with_biology(analyses.load(analysis_id), dict(zip(NEW_BIOLOGY, typed, strict=True)))
        )


def fleets(analysis: Analysis) -> list[Any]:
    stock = analysis.stock
    catches = list(stock.data.catch.columns) if stock.data.catch else []
    names = list(dict.fromkeys([*catches, *stock.fleets]))
    groups = [controls.ticks(analysis, "model.fleets", "Fleets whose catch counts", catches)] * (
        len(catches) > 1
    )
    if not stock.biology:
        return [*groups, html.P("Selectivity goes by age, so it needs the stock's biology first.")]
    cvs = [
        controls.text(analysis, dotted("indices", index, "cv"), index, placeholder="From its scatter", w=180)
        for index in stock.index_names
    ]
    seen_by = [
        controls.choice(
            analysis, dotted("indices", index, "fleet"), index, dict(zip(names, names, strict=True)), w=180
        )
        for index in (stock.data.index.columns if stock.data.index and len(names) > 1 else ())
    ]
    return [
        *groups,
        *(_group(name, *_selectivity(analysis, name), *_estimation(analysis, name)) for name in names),
        _group("The fleet whose selectivity each index sees", *seen_by) if seen_by else None,
        _group("Each index's CV, where its table has none", *cvs)
        if stock.model_type == "catch-at-age"
        else None,
        html.Small("With new curves from some years, give each parameter once, or once for each period."),
    ]


def _selectivity(analysis: Analysis, name: str) -> list[Any]:
    def key(last: str) -> str:
        return dotted("fleets", name, "selectivity", last)

    fields: list[Any] = [
        controls.choice(analysis, key("form"), "Selectivity", _FORMS, w=150, placeholder="Choose")
    ]
    if (fleet := analysis.stock.fleets.get(name)) and (curve := fleet.selectivity):
        for parameter in PARAMETERS[curve.form]:
            size: dict[str, Any] = {"className": "wide"} if parameter == "values" else {"w": 130}
            fields.append(controls.text(analysis, key(parameter), _PARAMETERS[parameter], **size))
        fields.append(controls.text(analysis, key("breaks"), "New curves from", placeholder="No year", w=140))
    return fields


def _estimation(analysis: Analysis, name: str) -> list[Any]:
    """For the catch-at-age model, the curve above is where the search starts."""
    stock = analysis.stock
    if (
        stock.model_type != "catch-at-age"
        or name not in stock.data.ages
        or name not in stock.fleets
        or not (curve := stock.fleets[name].selectivity)
    ):
        return []
    bounds = [
        controls.text(
            analysis,
            dotted("fleets", name, "selectivity", "bounds", key),
            f"Bounds: {key}",
            placeholder="Default",
            w=110,
        )
        for key in PARAMETERS[curve.form]
        if curve.estimate and key != "values"
    ]
    return [
        controls.choice(
            analysis, dotted("fleets", name, "selectivity", "estimate"), "Estimate it", _YES_NO, w=100
        ),
        controls.text(analysis, dotted("fleets", name, "sample_size"), "Sample size", w=110),
        controls.text(analysis, dotted("fleets", name, "age_cv"), "Or CVs by age", w=150),
        *bounds,
    ]


def model(analysis: Analysis) -> list[Any]:
    """Only the settings that the stock's model has."""
    units: dict[str, str] = {unit: unit for unit in KILOGRAMS}
    return [
        _group("Model", *model_settings(analysis)),
        _group(
            "Data",
            controls.text(analysis, "model.last_year", "Last year", placeholder="All", w=110),
            controls.choice(analysis, "unit", "Unit of catch (a label only)", units, w=190),
            controls.text(analysis, "source", "Source", className="wide"),
        ),
        html.Small("Choose the model itself at the top of the page. Enter applies a change."),
    ]


def model_settings(analysis: Analysis) -> list[Any]:
    """The settings that mean something for the stock's model."""
    timings, weightings = (
        {"mid": "Mid-year", "start": "Start of year"},
        {"separate": "One each", "pooled": "One for all"},
    )
    curves = {"beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
    efforts, fleets = getattr(analysis.stock.data.effort, "columns", {}), analysis.stock.fleet_names
    methods = {"none": "No", "mcallister-ianelli": "McAllister-Ianelli", "francis": "Francis"}
    fields: dict[str, Any] = {
        "recruitment": controls.choice(analysis, "model.recruitment", "Recruitment", curves, w=160),
        "steepness": controls.text(
            analysis,
            "model.steepness",
            "Steepness",
            placeholder="0.8" if analysis.stock.model_type == "catch-at-age" else "Estimated",
            w=120,
        ),
        "b0_bounds": controls.text(
            analysis,
            "model.b0_bounds",
            f"Bounds of B0 ({analysis.stock.unit})",
            placeholder="From the catch",
            w=170,
        ),
        "reweighting": controls.choice(analysis, "model.reweighting", "Reweight the ages", methods, w=180),
        "process_error": controls.text(
            analysis, "model.process_error", "Process error CV, or “estimate”", w=220
        ),
        "catch_split": controls.text(
            analysis,
            "model.catch_split",
            f"Catch split at MSY: {', '.join(fleets)}",
            placeholder="The last year's",
            className="wide",
        ),
        "chains": controls.number(
            analysis, "model.chains", "Chains", min=2, max=16, allowDecimal=False, w=80
        ),
        "chain_steps": controls.number(
            analysis, "model.chain_steps", "Most steps", min=1000, step=100_000, allowDecimal=False, w=120
        ),
        "p": controls.text(analysis, "model.p", "Shape p", placeholder="Estimated", w=120),
        "effort": controls.choice(
            analysis, "model.effort", "Effort", {name: name for name in efforts}, w=160
        ),
        "year_classes": controls.number(
            analysis, "model.year_classes", "Year classes k", min=1, max=50, allowDecimal=False, w=120
        ),
        "m": controls.number(analysis, "model.m", "Shape m", min=0, max=10, step=0.5, w=120),
        "initial_depletion": controls.text(
            analysis, "model.initial_depletion", "First year's B/K, or “estimate”", w=210
        ),
        "index_timing": controls.choice(analysis, "model.index_timing", "Indices see", timings, w=140),
        "index_weighting": controls.choice(
            analysis, "model.index_weighting", "Indices' spread", weightings, w=140
        ),
    }
    idle = {"catch_split": len(fleets) < 2, "effort": not efforts}
    return [fields[key] for key in MODELS[analysis.stock.model_type].settings if not idle.get(key)]
