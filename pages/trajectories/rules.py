"""Harvest rules: a constant rate, or a hockey stick."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, html

from assessment.analysis.trajectories import projection_years
from assessment.figures import advice, risk, theme
from assessment.figures.words import in_symbols_of
from assessment.service.edits import scenario_edits
from assessment.service.edits.scenario_edits import NEW_RULES
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted

from ..parts import controls, state, widgets
from . import shared

FINDING = "rules-finding"

_RATES = {"msy": "The MSY rate", "years": "That of given years", "highest": "The highest so far"}


def layout(analysis: Analysis) -> list[Any]:
    name = scenario_edits.chosen_rule(analysis)
    adding = [
        dmc.Button(
            in_symbols_of(analysis.stock.model_type, f"Add: {kind}"),
            id={"new-rule": kind},
            variant="default" if name else "filled",
            size="xs",
        )
        for kind in NEW_RULES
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
    def box(key: str, label: str, make: Any = controls.text, **props: Any) -> Any:
        return make(analysis, dotted("rules", name, key), label, **({"w": 125, "size": "xs"} | props))

    unit, names = analysis.stock.unit, list(analysis.stock.rules)
    return [
        controls.row(
            dmc.Select(
                id="rule", label="Rule", data=names, value=name, allowDeselect=False, size="xs", w=160
            ),
            dmc.TextInput(id="rule-name", label="Its name", value=name, debounce=True, size="xs", w=160),
            dmc.Button("Remove", id="remove-rule", variant="default", size="xs"),
        ),
        controls.row(
            box("f", "Highest rate, times"),
            controls.choice(analysis, dotted("rules", name, "of"), "This rate", _RATES, size="xs", w=160),
            box("years", "Given years", placeholder="Year, or first, last"),
        ),
        controls.row(
            box("trigger", "Trigger (B/Bmsy)", placeholder="None"),
            box("limit", "Closed at (B/Bmsy)"),
            box("interval", "TAC every (years)"),
            box("ceiling", f"Ceiling ({unit})", placeholder="None"),
        ),
        controls.row(
            box("most_increase", "Largest rise (%)", controls.percent, placeholder="No cap"),
            box("most_decrease", "Largest cut (%)", controls.percent, placeholder="No cap"),
            box("error", "Error in biomass (%)", controls.percent),
            box("lag", "Lag (years)"),
            box("fixed", f"TACs agreed ({unit})", placeholder="None"),
        ),
    ]


@callback(
    Output(FINDING, "children"),
    Output("rule-shape", "children"),
    Output("rule-results", "children"),
    *state.REDRAW,
)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], Any, list[Any]]:
    analysis = analyses.load(analysis_id)
    if not analysis.stock.rules:
        analysis = scenario_edits.add_rule(analysis, "Hockey stick")
    stock, name, colours = (
        analysis.stock,
        scenario_edits.chosen_rule(analysis) or "",
        analysis.trajectory_colours(),
    )
    found, notices = shared.projected(stock, analysis_id)
    if not found:
        return notices, None, []
    own, shade, year = found.projections[name], theme.colour(colours[name]), projection_years(stock)[-1]
    of_rules = {one: found.projections[one] for one in stock.rules}
    results = [
        widgets.columns(
            widgets.chart(
                "Biomass", risk.fan_chart(found.fit, found.draws, of_rules, colours, name, "b_over_bmsy"), 280
            ),
            widgets.chart("Catch", advice.catches(found.fit, own.tac, own.fans.get("catch"), shade), 280),
        ),
        widgets.table_card(
            f"The rules in {year}",
            found._replace(projections=of_rules).sheet(),
            id="rule-indices",
        ),
    ]
    shape = widgets.chart(name, advice.hockey_stick(stock.rules[name], found.fit, shade), 290)
    return [widgets.finding(*risk.finding(stock, name, own, year, found.certain)), *notices], shape, results


@callback(Input({"new-rule": ALL}, "n_clicks"), state.CURRENT, prevent_initial_call=True)
def add(_: list[int | None], analysis_id: str) -> None:
    if ctx.triggered_id and ctx.triggered[0]["value"]:
        state.move_to(
            scenario_edits.add_rule(analyses.load(analysis_id), ctx.triggered_id["new-rule"]), rebuild=True
        )


@callback(
    Input("rule", "value"),
    Input("rule-name", "value"),
    Input("remove-rule", "n_clicks"),
    State("analysis", "data"),
    prevent_initial_call=True,
)
def edit(chosen: str, name: str, removing: int | None, analysis_id: str) -> None:
    analysis = analyses.load(analysis_id)
    if (current := scenario_edits.chosen_rule(analysis)) is None:
        return
    if removing:
        state.move_to(scenario_edits.remove_rule(analysis, current), rebuild=True)
    elif chosen != current:
        state.move_to(analysis.viewed(trajectory=chosen), rebuild=True)
    elif name.strip() != current:
        state.move_to(scenario_edits.rename_rule(analysis, current, name), rebuild=True)
