"""Trajectories from a past year's catches, and how each scenario's catch is shared between the fleets."""

from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, State, html

from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.trajectories import projection_years
from assessment.models import build_model, family_of
from assessment.service.edits import scenario_edits, trajectory_edits
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted

from ..parts import controls, screen, widgets
from ..parts.wiring import Control, action, view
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


@view(finding=Output(LEAD, "children"), results=Output("fleet-results", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    stock, name = analysis.stock, trajectory_edits.highlighted(analysis)
    projected, notices = shared.projected(stock)
    if not projected:
        return {"finding": notices}
    year = projection_years(stock)[-1]
    table = widgets.table_card(f"In {year}", projected.sheet(), id="fleet-indices")
    return {"finding": [projected.finding(name), *notices], "results": table}


@action(Input("add-past", "n_clicks"), State("past-year", "value"), State("past-change", "value"))
def add(analysis: Analysis, _button: Control, year: str, change: str | None) -> Analysis:
    edited = scenario_edits.from_past_catch(analysis, int(year), change or "")
    screen.rebuild()
    return edited
