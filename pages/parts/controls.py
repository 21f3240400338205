"""Controls that each stand for one setting of the analysis, and the one callback that serves them all."""

from collections.abc import Iterable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, callback, ctx, html, set_props

from assessment import limits
from assessment.analysis.simulation import methods_of
from assessment.errors import InputError
from assessment.figures.words import in_symbols_of
from assessment.models import build_model
from assessment.service.edits import editing, settings
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from . import state, widgets

_VIEW_DEFAULTS = {
    "scale": "depletion",
    "table": "catch",
    "detail": "fit",
    "quantity": "b_over_bmsy",
    "paths": "depletion",
    "per_recruit": "isopleths",
    "stabilizing": "catches",
    "tac": "compare",
    "gear": "",
    "parameter": "",
}

_RESHAPING = (
    "view.per_recruit",
    "view.stabilizing",
    "view.tac",
    "robustness",
    "selectivity.form",
    "selectivity.estimate",
    "solve_for",
)
"""Settings that change which controls there are."""


def value_of(analysis: Analysis, key: str, typed: bool | str = False) -> Any:
    """What the control for a dotted key shows. Keys under `view` only change how results are shown."""
    if key == "view.trajectory":
        return editing.highlighted(analysis)
    if key.startswith("view."):
        return analysis.view.get(key[5:], _VIEW_DEFAULTS[key[5:]])
    return (
        settings.as_text(analysis.stock, key, typed == "percent")
        if typed
        else settings.value_of(analysis.stock, key)
    )


def _bound(analysis: Analysis, key: str, typed: bool | str = False) -> dict[str, Any]:
    return {"id": {"setting": key, "typed": typed}, "value": value_of(analysis, key, typed)}


def number(analysis: Analysis, key: str, label: str, **props: Any) -> dmc.NumberInput:
    return dmc.NumberInput(label=label, debounce=600, clampBehavior="none", **_bound(analysis, key), **props)


def text(analysis: Analysis, key: str, label: str, **props: Any) -> dmc.TextInput:
    """A number, a list or a word, which counts on Enter or on leaving the box. Blank is the default."""
    return dmc.TextInput(label=label, debounce=True, **_bound(analysis, key, typed=True), **props)


def percent(analysis: Analysis, key: str, label: str, **props: Any) -> dmc.TextInput:
    """As `text`, for a share that people give as a percentage."""
    return dmc.TextInput(label=label, debounce=True, **_bound(analysis, key, typed="percent"), **props)


def pick(analysis: Analysis, key: str, label: str, labels: Mapping[str, str]) -> dmc.Select:
    """Which of several things to show; the first until another is chosen."""
    return choice(
        analysis,
        key,
        label,
        labels,
        placeholder=next(iter(labels.values())),
        size="xs",
        w=280,
        className="pick",
    )


def slider(analysis: Analysis, key: str, label: str, top: float) -> html.Div:
    marks: Any = [{"value": value, "label": f"{value:.3g}"} for value in (0, top / 3, 2 * top / 3, top)]
    bar = dmc.Slider(min=0, max=top, step=0.01, marks=marks, thumbLabel=label, **_bound(analysis, key))
    return html.Div([html.Span(label), bar], className="slider")


def ticks(analysis: Analysis, key: str, label: str, names: Iterable[str]) -> dmc.CheckboxGroup:
    boxes = dmc.Group([dmc.Checkbox(value=name, label=name) for name in names], gap="md", mt=4)
    return dmc.CheckboxGroup(boxes, label=label, **_bound(analysis, key))


def choice(analysis: Analysis, key: str, label: str, labels: Mapping[str, str], **props: Any) -> dmc.Select:
    return dmc.Select(
        label=label, data=widgets.options(labels), allowDeselect=False, **_bound(analysis, key), **props
    )


def switch(analysis: Analysis, key: str, labels: Mapping[str, str]) -> dmc.SegmentedControl:
    return dmc.SegmentedControl(data=widgets.options(labels), size="xs", **_bound(analysis, key))


def tabs(analysis: Analysis, key: str, labels: Mapping[str, str]) -> html.Div:
    chooser = dmc.SegmentedControl(data=widgets.options(labels), color="sea", **_bound(analysis, key))
    return html.Div(chooser, className="tabs")


def compact(analysis: Analysis, key: str, label: str, labels: Mapping[str, str]) -> dmc.Select:
    """A choice that fits in a card's header."""
    return choice(analysis, key, "", labels, size="xs", w=150, **widgets.named(label))


def row(*children: Any) -> html.Div:
    return html.Div(list(children), className="controls")


def limit(analysis: Analysis) -> dmc.NumberInput:
    label = in_symbols_of(analysis.stock.model_type, "Limit (B/K)")
    return number(analysis, "risk.limit", label, min=0.01, max=0.99, step=0.05, decimalScale=4, w=100)


def horizon(analysis: Analysis) -> dmc.NumberInput:
    most = limits.PROJECTION_YEARS.value
    return number(analysis, "risk.horizon", "Years ahead", min=1, max=most, allowDecimal=False, w=100)


def risk_method(analysis: Analysis) -> dmc.Select:
    labels: dict[str, str] = {
        key: f"({key}) {method.label}" for key, method in methods_of(build_model(analysis.stock)).items()
    }
    return choice(analysis, "risk.method", "Risk method", labels, className="wide")


def sampling(analysis: Analysis) -> list[dmc.NumberInput]:
    most = limits.BOOTSTRAPS.value
    return [
        number(
            analysis,
            "risk.bootstraps",
            "Posterior draws" if analysis.stock.model_type == "catch-at-age" else "Bootstraps",
            min=2,
            max=most,
            step=500,
            allowDecimal=False,
            w=120,
        ),
        number(analysis, "risk.seed", "Seed", min=0, allowDecimal=False, w=120),
    ]


def indices_in_use(analysis: Analysis) -> dmc.MultiSelect | None:
    if not analysis.stock.data.index:
        return None
    names: Any = list(analysis.stock.data.index.columns)
    return dmc.MultiSelect(
        label="Indices in use", data=names, className="wide", **_bound(analysis, "model.indices")
    )


@callback(Input({"setting": ALL, "typed": ALL}, "value"), state.CURRENT, prevent_initial_call=True)
def change_settings(values: list[Any], analysis_id: str) -> None:
    """Every control is compared, not only the last one touched, so that quick changes all count."""
    analysis = analyses.load(analysis_id)
    moved, view = [], {}
    changes: dict[str, Any] = {}
    for control, value in zip(ctx.inputs_list[0], values, strict=True):
        key, typed = control["id"]["setting"], control["id"]["typed"]
        if value is not None and value != value_of(analysis, key, typed) and (typed or value != ""):
            moved.append((key, typed, value))
    try:
        for key, typed, value in moved:
            if key.startswith("view."):
                view[key[5:]] = value
            else:
                changes |= settings.changes_for(analysis.stock, key, value, typed)
        changed = editing.with_settings(analysis.viewed(**view), changes)
    except InputError:
        for key, typed, _ in moved:
            set_props({"setting": key, "typed": typed}, {"value": value_of(analysis, key, typed)})
        raise
    if changed.stock != analysis.stock or view:
        state.move_to(changed, rebuild=any(key.endswith(_RESHAPING) for key, _, _ in moved))
