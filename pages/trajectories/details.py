"""Every index of every scenario, and the probabilities year by year."""

from typing import Any

from dash import Output, callback, html

from assessment.analysis.trajectories import projection_years
from assessment.figures import advice, risk
from assessment.figures.words import in_symbols_of
from assessment.service.edits import editing
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import state, widgets
from . import shared

FINDING = "details-finding"

_CHARTS = {
    "risk": "Risk so far",
    "p_below_bmsy": "P(B < B_MSY)",
    "p_no_overfishing": "P(F ≤ F_MSY)",
    "p_green": "P(green)",
}


def layout(analysis: Analysis) -> list[Any]:
    return [html.Div(id="all-indices", className="stack")]


@callback(Output(FINDING, "children"), Output("all-indices", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    analysis = analyses.load(analysis_id)
    stock, name = analysis.stock, editing.highlighted(analysis)
    found, notices = shared.projected(stock, analysis_id)
    if not found:
        return notices, []
    years, colours = projection_years(stock), analysis.trajectory_colours()
    charts = [
        widgets.chart(
            in_symbols_of(stock.model_type, title),
            advice.by_year(found.projections, colours, years, index),
            340,
        )
        for index, title in _CHARTS.items()
        if not found.pending
    ]
    sheets = [
        widgets.table_card(
            f"In {years[at]}",
            found.sheet(at),
        )
        for at in dict.fromkeys((len(years) - 1, (len(years) - 1) // 2))
    ]
    lead = widgets.finding(*risk.finding(stock, name, found.projections[name], years[-1], found.certain))
    return [lead, *notices], [sheets[0], widgets.columns(*charts), *sheets[1:], widgets.notes(found.flags)]
