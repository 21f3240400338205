"""Harvest rules: a constant rate, or a hockey stick."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from assessment.analysis.trajectories import projection_years
from assessment.figures import advice, risk, rules, theme
from assessment.models import family_of
from assessment.service.edits import scenario_edits
from assessment.service.edits.scenario_edits import NEW_RULES
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted

from ..parts import controls, screen, widgets
from ..parts.wiring import Control, action, view
from . import shared

LEAD = "rules-finding"


def layout(analysis: Analysis) -> list[Any]:
    name = scenario_edits.chosen_rule(analysis)
    adding = [
        dmc.Button(
            f"Add: {family_of(analysis.stock).symbols.fill(kind)}",
            id={"new-rule": place},
            variant="default" if name else "filled",
            size="xs",
        )
        for place, kind in enumerate(NEW_RULES)
    ]
    form = (
        _form(analysis, name)
        if name
        else [
            html.P(
                "This hockey stick is an example. Add a rule to change it and to compare it with the trajectories."
            )
        ]
    )
    note = html.Small(
        "A rule sees the simulated biomass, with the error and lag set here. It does not refit the "
        "assessment, and it knows the MSY levels exactly."
    )
    return [
        widgets.columns(
            widgets.card("The rule", controls.row(*adding), *form, note), html.Div(id="rule-shape")
        ),
        html.Div(id="rule-results", className="stack"),
    ]


def _form(analysis: Analysis, name: str) -> list[Any]:
    def boxes(*keys: str) -> html.Div:
        return controls.row(*controls.fields(analysis, dotted("rules", name), *keys, size="xs"))

    names = list(analysis.stock.rules)
    rule = analysis.stock.rules[name]
    return [
        controls.row(
            dmc.Select(
                id="rule", label="Rule", data=names, value=name, allowDeselect=False, size="xs", w=160
            ),
            dmc.TextInput(id="rule-name", label="Its name", value=name, debounce=True, size="xs", w=160),
            dmc.Button("Remove", id="remove-rule", variant="default", size="xs"),
        ),
        boxes("f", "of", "years") if rule.of == "years" or rule.years else boxes("f", "of"),
        boxes("trigger", "limit", "interval", "ceiling"),
        boxes("most_increase", "most_decrease", "error", "lag", "fixed"),
    ]


@view(
    finding=Output(LEAD, "children"),
    shape=Output("rule-shape", "children"),
    results=Output("rule-results", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    if not analysis.stock.rules:
        analysis = scenario_edits.add_rule(analysis, "Hockey stick")
    stock = analysis.stock
    name = scenario_edits.chosen_rule(analysis) or ""
    colours = analysis.trajectory_colours()
    projected, notices = shared.projected(stock)
    if not projected:
        return {"finding": notices}
    projection = projected.projections[name]
    shade = theme.colour(colours[name])
    year = projection_years(stock)[-1]
    of_rules = {rule: projected.projections[rule] for rule in stock.rules}
    results = [
        widgets.columns(
            widgets.chart(
                "Biomass",
                risk.fan_chart(projected.fit, projected.draws, of_rules, colours, name, "b_over_bmsy"),
                280,
            ),
            widgets.chart(
                "Catch",
                advice.catches(projected.fit, projection.tac, projection.fans.get("catch"), shade),
                280,
            ),
        ),
        widgets.table_card(
            f"The rules in {year}",
            projected._replace(projections=of_rules).sheet(),
            id="rule-indices",
        ),
    ]
    shape = widgets.chart(name, rules.hockey_stick(stock.rules[name], projected.fit, shade), 290)
    return {"finding": [projected.finding(name), *notices], "shape": shape, "results": results}


@action(Input({"new-rule": ALL}, "n_clicks"))
def add(analysis: Analysis, button: Control) -> Analysis:
    screen.rebuild()
    return scenario_edits.add_rule(analysis, list(NEW_RULES)[button.id["new-rule"]])


@action(Input("rule", "value"))
def choose(analysis: Analysis, chooser: Control) -> Analysis:
    screen.rebuild()
    return analysis.viewed(trajectory=chooser.value)


@action(Input("rule-name", "value"), Input("remove-rule", "n_clicks"))
def rename_or_remove(analysis: Analysis, control: Control) -> Analysis | None:
    screen.rebuild()
    if (name := scenario_edits.chosen_rule(analysis)) is None:
        return None
    if control.id == "remove-rule":
        return scenario_edits.remove_rule(analysis, name)
    return (
        None if control.value.strip() == name else scenario_edits.rename_rule(analysis, name, control.value)
    )
