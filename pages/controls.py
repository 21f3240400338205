"""Controls that each stand for one setting of the analysis, and the one callback that serves them all."""

from collections.abc import Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, callback, ctx, html, set_props

from assessment import limits
from assessment.analysis.risk import methods_of
from assessment.analysis.trajectories import projection_years
from assessment.errors import InputError
from assessment.models import build_model
from assessment.service import analyses, editing
from assessment.service.analyses import Analysis

from . import state

_VIEW_DEFAULTS = {"scale": "depletion", "table": "catch"}


def value_of(analysis: Analysis, key: str) -> Any:
    """What the control for a dotted key shows. Keys under `view` only change how results are shown."""
    section, name = key.split(".")
    if section == "view":
        return analysis.view.get(name, _VIEW_DEFAULTS[name])
    if key == "risk.horizon":
        return len(projection_years(analysis.stock))
    if key == "model.indices":
        return list(analysis.stock.index_names)
    return getattr(getattr(analysis.stock, section), name)


def _bound(analysis: Analysis, key: str) -> dict[str, Any]:
    return {"id": {"setting": key}, "value": value_of(analysis, key)}


def _options(labels: Mapping[str, str]) -> Any:
    return [{"value": value, "label": label} for value, label in labels.items()]


def number(analysis: Analysis, key: str, label: str, **props: Any) -> dmc.NumberInput:
    return dmc.NumberInput(label=label, debounce=600, clampBehavior="none", **_bound(analysis, key), **props)


def choice(analysis: Analysis, key: str, label: str, labels: Mapping[str, str], **props: Any) -> dmc.Select:
    return dmc.Select(
        label=label, data=_options(labels), allowDeselect=False, **_bound(analysis, key), **props
    )


def switch(analysis: Analysis, key: str, labels: Mapping[str, str]) -> dmc.SegmentedControl:
    return dmc.SegmentedControl(data=_options(labels), size="xs", **_bound(analysis, key))


def row(*children: Any) -> html.Div:
    return html.Div(list(children), className="controls")


def limit(analysis: Analysis) -> dmc.NumberInput:
    return number(analysis, "risk.limit", "Limit (B/K)", min=0.01, max=0.99, step=0.05, decimalScale=4, w=100)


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
            analysis, "risk.bootstraps", "Bootstraps", min=2, max=most, step=500, allowDecimal=False, w=120
        ),
        number(analysis, "risk.seed", "Seed", min=0, allowDecimal=False, w=120),
    ]


def indices_in_use(analysis: Analysis) -> dmc.MultiSelect:
    names: Any = list(analysis.stock.data.index.columns) if analysis.stock.data.index else []
    return dmc.MultiSelect(
        label="Indices in use", data=names, className="wide", **_bound(analysis, "model.indices")
    )


@callback(Input({"setting": ALL}, "value"), state.CURRENT, prevent_initial_call=True)
def change_settings(values: list[Any], analysis_id: str) -> None:
    """Every control is compared, not only the last one touched, so that quick changes all count."""
    analysis = analyses.load(analysis_id)
    shown = {
        control["id"]["setting"]: value for control, value in zip(ctx.inputs_list[0], values, strict=True)
    }
    changes = {key: value for key, value in shown.items() if value not in (None, "", value_of(analysis, key))}
    if not changes:
        return
    view = {key.removeprefix("view."): changes.pop(key) for key in list(changes) if key.startswith("view.")}
    try:
        changed = editing.with_settings(analysis.viewed(**view), changes)
    except InputError:
        for key in changes:
            set_props({"setting": key}, {"value": value_of(analysis, key)})
        raise
    if changed.stock != analysis.stock or view:
        state.move_to(changed)
