"""The form of the chosen rule, and the buttons that add one."""

from collections.abc import Iterator
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, html

from assessment.analysis.closed_loop.presets import presets
from assessment.analysis.closed_loop.procedures import needs_reference_years
from assessment.figures import rules
from assessment.service.edits import scenario_edits
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted
from assessment.stock.management import Rule

from ...parts import controls, screen, widgets
from ...parts.wiring import Control, action

_EXAMPLES = "These rules are examples. Change, tune or add one to keep them, and to put them in the brief."


def _rows(rule: Rule) -> Iterator[list[str]]:
    """The keys that a rule of this kind reads."""
    years = ["years"] if needs_reference_years(rule) or rule.years else []
    if rule.kind == "hockey-stick":
        yield ["kind", "sees", "assessment" if rule.refits else "error"]
        yield ["f", "of", *years]
        yield ["trigger", "limit", "lowest_f"]
        yield ["most_increase", "most_decrease", "caps_below_trigger"]
    else:
        yield ["kind", "index", "window"]
        yield ["gain", *(["target", "years"] if rule.kind == "index-target" else years)]
        yield ["most_increase", "most_decrease"]
    yield ["interval", "lag", "ceiling", "fixed"]


def layout(analysis: Analysis, are_examples: bool) -> html.Section:
    name = scenario_edits.chosen_rule(analysis)
    adding = [
        dmc.Button(f"Add: {preset}", id={"new-rule": preset}, variant="default", size="compact-xs")
        for preset in presets(analysis.stock)
    ]
    small: dict[str, Any] = {"size": "xs", "w": 170}
    heading = [dmc.Button(id="tune", size="xs", disabled=name is None)]
    parts: list[Any] = [controls.row(*heading)]
    if name:
        rule = analysis.stock.rules[name]
        parts = [
            controls.row(
                dmc.Select(
                    id="rule",
                    label="Rule",
                    data=list(analysis.stock.rules),
                    value=name,
                    allowDeselect=False,
                    **small,
                ),
                dmc.TextInput(id="rule-name", label="Its name", value=name, debounce=True, **small),
                *heading,
            ),
            html.Small(rules.explained(rule)),
            *(
                controls.row(*controls.fields(analysis, dotted("rules", name), *keys, size="xs"))
                for keys in _rows(rule)
            ),
        ]
    return widgets.card(
        "The rule",
        *parts,
        html.P(id="rule-words"),
        html.Div(id="rule-shape"),
        controls.row(*adding),
        html.Small(_EXAMPLES) if are_examples else None,
        action=dmc.Button(
            "Remove", id="remove-rule", variant="default", size="compact-xs", disabled=name is None
        ),
    )


@action(Input({"new-rule": ALL}, "n_clicks"))
def add(analysis: Analysis, button: Control) -> Analysis:
    screen.rebuild()
    return scenario_edits.add_rule(scenario_edits.with_examples(analysis), button.id["new-rule"])


@action(Input("rule", "value"))
def choose(analysis: Analysis, chooser: Control) -> Analysis:
    screen.rebuild()
    return analysis.viewed(trajectory=chooser.value)


@action(Input("rule-name", "value"), Input("remove-rule", "n_clicks"))
def rename_or_remove(analysis: Analysis, control: Control) -> Analysis | None:
    screen.rebuild()
    analysis = scenario_edits.with_examples(analysis)
    if (name := scenario_edits.chosen_rule(analysis)) is None:
        return None
    if control.id == "remove-rule":
        return scenario_edits.remove_rule(analysis, name)
    return (
        None if control.value.strip() == name else scenario_edits.rename_rule(analysis, name, control.value)
    )
