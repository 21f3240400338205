"""Trajectories from a past year's catches, and how each scenario's catch is shared between the fleets."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, callback, html

from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.trajectories import projection_years
from assessment.figures import risk
from assessment.models import build_model, family_of
from assessment.service.edits import scenario_edits, trajectory_edits
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted

from ..parts import controls, state, widgets
from . import shared

LEAD = "fleets-finding"


def layout(analysis: Analysis) -> list[Any]:
    model = build_model(analysis.stock)
    years, fleets = [str(year) for year in model.observations.years[::-1]], model.observations.fleets
    several, order = len(fleets) > 1, ", ".join(fleets)
    past = controls.row(
        dmc.Select(
            id="past-year", label="The catch of", data=years, value=years[0], allowDeselect=False, w=110
        ),
        dmc.TextInput(id="past-change", label="Changed by (%)", placeholder="such as -10", w=150),
        dmc.Button("Add trajectory", id="add-past"),
    )
    hint = html.Small(f"One percentage for all fleets, or one for each of: {order}.") if several else None
    sharing: list[Any] = [
        html.P(
            "This stock has one fleet."
            if not several
            else "A production model has no ages, so it does not matter who takes the catch."
        )
    ]
    if several and family_of(analysis.stock).has_ages:
        boxes = [
            controls.field(analysis, dotted("allocations", name), label=name, size="xs", w=170)
            for name in scenarios_of(analysis.stock)
        ]
        sharing = [html.Small(f"Shares or catches, in the order: {order}."), controls.row(*boxes)]
    cards = (
        widgets.card("A percentage change", past, hint),
        widgets.card("Each scenario's allocation", *sharing),
    )
    return [widgets.columns(*cards), html.Div(id="fleet-results")]


@callback(Output(LEAD, "children"), Output("fleet-results", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], Any]:
    analysis = analyses.load(analysis_id)
    stock, name = analysis.stock, trajectory_edits.highlighted(analysis)
    projected, notices = shared.projected(stock, analysis_id)
    if not projected:
        return notices, None
    year = projection_years(stock)[-1]
    lead = widgets.finding(*risk.finding(stock, name, projected.projections[name], year, projected.certain))
    return [lead, *notices], widgets.table_card(
        f"In {year}",
        projected.sheet(),
        id="fleet-indices",
    )


@callback(
    Input("add-past", "n_clicks"),
    State("past-year", "value"),
    State("past-change", "value"),
    state.CURRENT,
    prevent_initial_call=True,
)
def add(clicks: int | None, year: str, change: str | None, analysis_id: str) -> None:
    if clicks:
        state.move_to(
            scenario_edits.from_past_catch(analyses.load(analysis_id), int(year), change or ""), rebuild=True
        )
