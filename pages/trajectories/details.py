"""Every measure of every scenario, and the probabilities year by year."""

from typing import Any

from dash import Output, html

from assessment.analysis.trajectories import projection_years
from assessment.figures import risk
from assessment.service.edits import trajectory_edits
from assessment.service.storage.analyses import Analysis

from ..parts import widgets
from ..parts.wiring import view
from . import shared

LEAD = "details-finding"

_CHARTS = {
    "risk": "Risk so far",
    "p_below_bmsy": "P(B < B_MSY)",
    "p_no_overfishing": "P({F} ≤ {F}_MSY)",
    "p_green": "P(green)",
}


def layout(analysis: Analysis) -> list[Any]:
    return [html.Div(id="all-indices", className="stack")]


@view(finding=Output(LEAD, "children"), results=Output("all-indices", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    stock, name = analysis.stock, trajectory_edits.highlighted(analysis)
    projected, notices = shared.projected(stock)
    if not projected:
        return {"finding": notices}
    years, colours = projection_years(stock), analysis.trajectory_colours()
    charts = [
        widgets.chart(
            projected.fit.family.symbols.fill(title),
            risk.by_year(projected.projections, colours, years, index),
            340,
        )
        for index, title in _CHARTS.items()
        if not projected.pending
    ]
    if charts:
        trade_off = risk.trade_off(projected.projections, colours, name, stock.unit)
        charts.append(widgets.chart("Catch against risk", trade_off, 340))
    sheets = [
        widgets.table_card(f"In {years[at]}", projected.sheet(at))
        for at in dict.fromkeys((len(years) - 1, (len(years) - 1) // 2))
    ]
    results = [
        sheets[0],
        widgets.columns(*charts),
        *sheets[1:],
        widgets.notes(projected.flags),
    ]
    return {"finding": [projected.finding(name), *notices], "results": results}
