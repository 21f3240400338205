"""The TAC finder: the largest catch that meets a target."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from assessment.analysis.trajectories import projection_years
from assessment.figures import advice as figures
from assessment.service.edits import scenario_edits
from assessment.service.results.answers import Answers
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets
from . import shared

FINDING = "finder-finding"


def layout(analysis: Analysis) -> list[Any]:
    goals = {"green": "The green zone", "limit": "Above the limit"}
    target = controls.row(
        controls.percent(analysis, "advice.probability", "Chance of at least (%)", w=160),
        controls.choice(analysis, "advice.goal", "Of being in", goals, w=160),
        controls.text(
            analysis,
            "advice.year",
            "By the year",
            placeholder=str(projection_years(analysis.stock)[-1]),
            w=100,
        ),
    )
    terms = controls.row(
        controls.percent(
            analysis, "advice.most_change", "Largest yearly change (%)", placeholder="No cap", w=190
        ),
        *shared.question(analysis),
    )
    use = controls.row(
        dmc.Button("Make it a trajectory", id="use-found", disabled=True),
        html.Small("Enter applies a change."),
    )
    return [widgets.columns(widgets.card("The target", target, terms, use), html.Div(id="found"))]


@callback(
    Output(FINDING, "children"), Output("found", "children"), Output("use-found", "disabled"), *state.REDRAW
)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], Any, bool]:
    stock = analyses.load(analysis_id).stock
    found, fit, notices = shared.derived(stock, analysis_id, Answers.finding)
    if not found or not fit:
        return notices, None, True
    title = "The lowest path allowed" if found.tac is None else "The catch path"
    chart = None if found.unlimited else widgets.chart(title, figures.catches(fit, found.path), 260)
    return (
        [widgets.finding(*figures.finding(stock, found)), *notices],
        chart,
        found.tac is None or found.unlimited,
    )


@callback(Input("use-found", "n_clicks"), state.CURRENT, prevent_initial_call=True)
def use(clicks: int | None, analysis_id: str) -> None:
    analysis = analyses.load(analysis_id)
    if clicks and (found := Answers(analysis.stock, state.visitor()).finding()) and found.tac is not None:
        state.move_to(scenario_edits.from_finding(analysis, found).viewed(tac="compare"), rebuild=True)
