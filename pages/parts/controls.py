"""Controls that each stand for one setting of the analysis, and the one action that serves them all."""

from collections.abc import Iterable, Mapping
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, html

from assessment.analysis.simulation import methods_of
from assessment.errors import InputError
from assessment.models import describe, family_of
from assessment.service.edits import (
    editing,
    form_edits,
    scenario_edits,
    settings,
    stabilizing_edits,
    trajectory_edits,
)
from assessment.service.storage.analyses import Analysis
from assessment.stock.describing import HAS_DEVIATIONS

from . import screen, widgets
from .wiring import Control, action

_VIEW_DEFAULTS = {
    "scale": "depletion",
    "table": "catch",
    "detail": "fit",
    "quantity": "b_over_bmsy",
    "paths": "depletion",
    "per_recruit": "isopleths",
    "stabilizing": "catches",
    "tac": "compare",
    "matrix": "p_green",
    "tac_rows": "one",
    "period": "all",
    "run": "1",
    "status": "relative",
    "gear": "",
    "parameter": "",
    "sensitivity": "cases",
    "bridge": "tac",
    "overlay": "b_over_bmsy",
}

_RESHAPING = (
    "view.per_recruit",
    "view.sensitivity",
    "view.stabilizing",
    "view.tac",
    "robustness",
    HAS_DEVIATIONS,
    "selectivity.form",
    "selectivity.estimate",
    "solve_for",
    ".of",
    ".kind",
    ".sees",
)
"""Settings that change which controls there are."""
_LETTER = 7.2
"""The pixels that a letter takes, on average, in the widest of the usual fonts."""
_LONGEST_ON_ONE_LINE = 40
"""A label with more letters may wrap, or it would not fit a phone."""


def value_of(analysis: Analysis, key: str, typed: bool = False) -> Any:
    """What the control for a dotted key shows. Keys under `view` only change how results are shown."""
    if key == "view.trajectory":
        return trajectory_edits.highlighted(analysis)
    if key.startswith("view."):
        name = key.removeprefix("view.")
        return analysis.view.get(name, _VIEW_DEFAULTS[name])
    return (settings.as_text if typed else settings.value_of)(analysis.stock, key)


def _bound(analysis: Analysis, key: str, typed: bool = False) -> dict[str, Any]:
    return {"id": {"setting": key, "typed": typed}, "value": value_of(analysis, key, typed)}


def field(analysis: Analysis, key: str, choices: Mapping[str, str] | None = None, **props: Any) -> Any:
    """The control for a setting, with the label, help, choices and range that its field gives.

    `choices` are for a setting whose choices come from a result. `props` adjust the control.
    """
    description = describe(analysis.stock, key)
    setting, choices = description.setting, choices or description.choices
    shown: dict[str, Any] = {"label": description.heading, "placeholder": setting.blank} | widgets.helped(
        description.help
    )
    shown |= props
    shown |= _sized(shown, [] if description.is_list else list(choices.values()))
    if choices and description.is_list:
        return dmc.MultiSelect(data=widgets.options(choices), **_bound(analysis, key), **shown)
    if choices:
        return dmc.Select(
            data=widgets.options(choices), allowDeselect=False, **_bound(analysis, key), **shown
        )
    if setting.step is None:  # a number, a list or a word, which counts on Enter or on leaving the box
        return dmc.TextInput(debounce=True, **_bound(analysis, key, typed=True), **shown)
    shown |= {"step": setting.step, "allowDecimal": not description.is_whole, "decimalScale": 4}
    shown |= {
        name: end
        for name, end in (("min", description.lowest), ("max", description.highest))
        if end is not None and name not in props
    }
    return dmc.NumberInput(clampBehavior="none", **_bound(analysis, key), **shown)


def _sized(props: Mapping[str, Any], choices: list[str]) -> dict[str, Any]:
    """The properties that give a control room for its label, its placeholder and its longest choice."""
    for_choices = round(_LETTER * max(map(len, choices), default=0)) + 68
    if props.get("className") == "wide":
        return {"style": {"flexBasis": max(for_choices, 280)}}
    for_placeholder = round(_LETTER * len(props["placeholder"])) + 44
    width = max(props.get("w", 96), min(max(for_choices, for_placeholder), 340))
    if len(props["label"]) <= _LONGEST_ON_ONE_LINE:
        return {"w": max(width, props.get("w") or 7 * len(props["label"]) + 8), "className": "one-line"}
    return {"w": max(width, 300)}


def fields(analysis: Analysis, section: str, *names: str, **props: Any) -> list[Any]:
    """The controls for several keys of one section."""
    return [field(analysis, f"{section}.{name}", **props) for name in names]


def slider(analysis: Analysis, key: str, value: float, top: float) -> html.Div:
    """The caller gives the `value`, which is slow to look up for each of many sliders."""
    label = describe(analysis.stock, key).heading
    marks: Any = [{"value": mark, "label": f"{mark:.3g}"} for mark in (0, top / 3, 2 * top / 3, top)]
    bar = dmc.Slider(
        min=0,
        max=top,
        step=0.01,
        marks=marks,
        thumbLabel=label,
        id={"setting": key, "typed": False},
        value=value,
    )
    return html.Div([html.Span(label), bar], className="slider")


def ticks(
    analysis: Analysis, key: str, names: Iterable[str] | None = None, label: str = ""
) -> dmc.CheckboxGroup:
    """A box for each of a setting's choices, or of `names`."""
    description = describe(analysis.stock, key)
    labels = description.choices if names is None else {name: name for name in names}
    boxes = [dmc.Checkbox(value=name, label=text) for name, text in labels.items()]
    return dmc.CheckboxGroup(
        dmc.Group(boxes, gap="md", mt=4), label=label or description.heading, **_bound(analysis, key)
    )


def risk_method(analysis: Analysis) -> dmc.Select:
    methods = methods_of(family_of(analysis.stock))
    set_aside = analysis.view.get(editing.SET_ASIDE_METHOD)
    return field(
        analysis,
        "risk.method",
        {key: f"({key}) {method.label}" for key, method in methods.items()},
        className="wide",
        description=f"This model lacks ({set_aside}), which returns with one that has it."
        if set_aside
        else None,
    )


def sampling(analysis: Analysis) -> list[Any]:
    return [
        field(analysis, "risk.bootstraps", w=120, min=form_edits.FEWEST_DRAWS),
        field(analysis, "risk.seed", w=120),
    ]


def indices_in_use(analysis: Analysis) -> dmc.MultiSelect | None:
    return field(analysis, "model.indices", className="wide") if analysis.stock.data.index else None


def _view_choice(analysis: Analysis, key: str, labels: Mapping[str, str], **props: Any) -> dmc.Select:
    return dmc.Select(
        data=widgets.options(labels), allowDeselect=False, size="xs", **_bound(analysis, key), **props
    )


def pick(analysis: Analysis, key: str, label: str, labels: Mapping[str, str]) -> dmc.Select:
    """Which of several things to show; the first until another is chosen."""
    return _view_choice(
        analysis, key, labels, label=label, placeholder=next(iter(labels.values())), w=280, className="pick"
    )


def compact(analysis: Analysis, key: str, label: str, labels: Mapping[str, str]) -> dmc.Select:
    """A choice of what to show that fits in a card's header."""
    return _view_choice(analysis, key, labels, w=150, **widgets.named(label))


def switch(analysis: Analysis, key: str, labels: Mapping[str, str]) -> dmc.SegmentedControl:
    return dmc.SegmentedControl(data=widgets.options(labels), size="xs", **_bound(analysis, key))


def tabs(analysis: Analysis, key: str, labels: Mapping[str, str]) -> html.Div:
    chooser = dmc.SegmentedControl(data=widgets.options(labels), color="sea", **_bound(analysis, key))
    return html.Div(chooser, className="tabs")


def row(*children: Any) -> html.Div:
    return html.Div(list(children), className="controls")


@action(Input({"setting": ALL, "typed": ALL}, "value"))
def change_setting(analysis: Analysis, control: Control) -> Analysis | None:
    key, typed = control.id["setting"], control.id["typed"]
    if key.startswith("stabilizing."):
        analysis = stabilizing_edits.with_inputs(analysis)
    if key.startswith("rules."):
        analysis = scenario_edits.with_examples(analysis)
    if control.value == value_of(analysis, key, typed) or _is_unfinished(control):
        return None
    if key == "view.trajectory":
        edited = trajectory_edits.choose(analysis, control.value)
    elif key.startswith("view."):
        edited = analysis.viewed(**{key.removeprefix("view."): control.value})
    else:
        edited = form_edits.with_changes(
            analysis, settings.changes_for(analysis.stock, key, control.value, typed)
        )
    if key.endswith(_RESHAPING):
        screen.rebuild()
    return edited


def _is_unfinished(control: Control) -> bool:
    """A box with steppers is empty while its number is being replaced."""
    return control.value == "" and not control.id["typed"]


def follow(analysis: Analysis, shown: list[Control]) -> None:
    """Set each control that differs from the analysis: one that was refused, or that another edit has moved."""
    if any(control.id["setting"].startswith("stabilizing.") for control in shown):
        analysis = stabilizing_edits.with_inputs(analysis)
    if any(control.id["setting"].startswith("rules.") for control in shown):
        analysis = scenario_edits.with_examples(analysis)
    for control in shown:
        try:
            value = value_of(analysis, control.id["setting"], control.id["typed"])
        except (
            InputError,
            KeyError,
            ValueError,
        ):  # what it stood for is gone, and it goes with the next redraw
            continue
        if value != control.value and not _is_unfinished(control):
            screen.update(control.id, value=value)
