"""The TAC finder: the largest catch that meets a target."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, callback, html

from assessment.analysis.study import FINDING, FIT
from assessment.analysis.trajectories import projection_years
from assessment.figures import advice as figures
from assessment.service.edits import scenario_edits
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets
from . import shared

LEAD = "finder-finding"


def layout(analysis: Analysis) -> list[Any]:
    last_year = str(projection_years(analysis.stock)[-1])
    target = controls.row(
        *controls.fields(analysis, "advice", "probability", "goal"),
        controls.field(analysis, "advice.year", placeholder=last_year),
    )
    terms = controls.row(controls.field(analysis, "advice.most_change"), *shared.question(analysis))
    use = controls.row(
        dmc.Button("Make it a trajectory", id="use-found", disabled=True),
        html.Small("Enter applies a change."),
    )
    return [widgets.columns(widgets.card("The target", target, terms, use), html.Div(id="found"))]


@callback(
    Output(LEAD, "children"), Output("found", "children"), Output("use-found", "disabled"), *state.REDRAW
)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], Any, bool]:
    study = state.study(analyses.load(analysis_id).stock)
    finding, notices, notes = shared.advice(study, FINDING, analysis_id)
    if not finding or not (fit := study.find(FIT)):
        return notices, None, True
    title = "The lowest path allowed" if finding.tac is None else "The catch path"
    chart = None if finding.unlimited else widgets.chart(title, figures.catches(fit, finding.path), 260)
    lead = [widgets.finding(*figures.finding(study.stock, finding)), *notices]
    return lead, [chart, notes], finding.tac is None or finding.unlimited


@callback(Input("use-found", "n_clicks"), state.CURRENT, prevent_initial_call=True)
def use(clicks: int | None, analysis_id: str) -> None:
    analysis = analyses.load(analysis_id)
    if clicks and (finding := state.study(analysis.stock).find(FINDING)) and finding.tac is not None:
        state.move_to(scenario_edits.from_finding(analysis, finding).viewed(tac="compare"), rebuild=True)
