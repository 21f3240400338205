"""The first screen: every scenario's biomass and risk, beside the tools that change the trajectories."""

from typing import Any

from dash import Output, html

from assessment.analysis.simulation import simulation_count
from assessment.analysis.trajectories import projection_years
from assessment.figures import risk
from assessment.models import family_of
from assessment.service.edits import trajectory_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, widgets
from ..parts.wiring import view
from . import editor, indices, shared

LEAD = "risk-finding"


def layout(analysis: Analysis) -> list[Any]:
    scales = {"depletion": family_of(analysis.stock).terms["depletion"].label, "b_over_bmsy": "B/Bmsy"}
    scale = controls.switch(analysis, "view.scale", scales)
    settings = controls.row(
        controls.field(analysis, "risk.horizon"),
        controls.field(analysis, "risk.limit"),
        controls.risk_method(analysis),
    )
    cards = [
        widgets.card(html.Span(id="fan-title"), widgets.graph("Biomass", height=270, id="fan"), action=scale),
        editor.layout(analysis),
        widgets.card(
            html.Span(id="indices-title"),
            indices.layout(analysis.stock),
            action=widgets.csv_link("Risk indices", id="indices-csv"),
        ),
        widgets.card("Catch against risk", widgets.graph("Catch against risk", height=300, id="trade-off")),
    ]
    halves = (
        html.Div(cards[:2], className="stack"),
        html.Div([cards[2], settings, cards[3]], className="stack"),
    )
    return [widgets.columns(*halves), html.Div(id="risk-notes")]


@view(
    finding=Output(LEAD, "children"),
    fan_title=Output("fan-title", "children"),
    fan=Output("fan", "figure"),
    trade_off=Output("trade-off", "figure"),
    indices_title=Output("indices-title", "children"),
    indices=Output("indices", "rowData"),
    csv=Output("indices-csv", "href"),
    notes=Output("risk-notes", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    projected, notices = shared.projected(stock)
    if not projected:
        return {"finding": notices, "fan_title": "Biomass", "indices_title": "Risks"}
    fit, draws, projections, certain, flags = projected
    name = trajectory_edits.highlighted(analysis)
    colours = analysis.trajectory_colours()
    year = projection_years(stock)[-1]
    basis = (
        "best fit only, no uncertainty"
        if certain
        else f"{simulation_count(fit.model, stock.risk):,} simulations"
    )
    return {
        "finding": [widgets.finding(*risk.finding(stock, name, projections[name], year, certain)), *notices],
        "fan_title": "Biomass: best fit only" if certain else "Biomass: medians, with 50% and 90% ranges",
        "fan": risk.fan_chart(
            fit, draws, projections, colours, name, controls.value_of(analysis, "view.scale")
        ),
        "trade_off": widgets.BLANK
        if projected.pending
        else risk.trade_off(projections, colours, name, stock.unit),
        "indices_title": f"In {year} ({basis})",
        "indices": indices.rows(projected.sheet(keys=indices.KEYS), colours, name),
        "csv": widgets.csv_href(projected.sheet()),
        "notes": widgets.notes(flags),
    }
