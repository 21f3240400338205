"""The TAC finder: the largest catch that meets a target."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from assessment.analysis.study import FINDING, FIT
from assessment.analysis.trajectories import projection_years
from assessment.errors import InputError, Problem
from assessment.figures import advice as figures
from assessment.service.edits import scenario_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, state, widgets
from ..parts.wiring import Control, action, view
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
    question = html.Div(
        [widgets.card("The target", target, terms, use), html.Div(id="finder-path")], className="stack"
    )
    return [widgets.columns(question, html.Div(id="found", className="stack"))]


@view(
    finding=Output(LEAD, "children"),
    results=Output("found", "children"),
    path=Output("finder-path", "children"),
    unusable=Output("use-found", "disabled"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    study = state.study(analysis.stock)
    finding, notices, notes = shared.advice(study, FINDING)
    if not finding or not (fit := study.find(FIT)):
        return {"finding": notices}
    title = "The lowest path allowed" if finding.tac is None else "The catch path"
    lead = [widgets.finding(*figures.finding(study.stock, finding)), *notices]
    if finding.unlimited:
        return {"finding": lead, "results": notes}
    curve = widgets.chart("What more catch costs", figures.chance_against_tac(study.stock, finding), 350)
    return {
        "finding": lead,
        "results": [curve, notes],
        "path": widgets.chart(title, figures.catches(fit, finding.path), 200),
        "unusable": finding.tac is None,
    }


@action(Input("use-found", "n_clicks"))
def use(analysis: Analysis, _button: Control) -> Analysis:
    finding = state.study(analysis.stock).find(FINDING)
    if not finding or finding.tac is None:
        raise InputError(
            Problem("", "No TAC has been found yet for the target as it now is.", "Try again when it shows.")
        )
    screen.rebuild()
    return scenario_edits.from_finding(analysis, finding).viewed(tac="compare")
