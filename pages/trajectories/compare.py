"""The first screen: every scenario's biomass and risk, beside the tools that change the trajectories."""

from typing import Any

from dash import Output, callback, html, no_update

from assessment.analysis.simulation import simulation_count
from assessment.analysis.trajectories import projection_years
from assessment.figures import risk, theme
from assessment.figures.words import terms_of
from assessment.service.edits import editing
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from ..parts import controls, state, widgets
from . import editor, indices, shared

FINDING = "risk-finding"


def layout(analysis: Analysis) -> list[Any]:
    scales = {"depletion": terms_of(analysis.stock.model_type)["depletion"].label, "b_over_bmsy": "B/Bmsy"}
    scale = controls.switch(analysis, "view.scale", scales)
    settings = controls.row(
        controls.horizon(analysis), controls.limit(analysis), controls.risk_method(analysis)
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


@callback(
    Output(FINDING, "children"),
    Output("fan-title", "children"),
    Output("fan", "figure"),
    Output("trade-off", "figure"),
    Output("indices-title", "children"),
    Output("indices", "rowData"),
    Output("indices-csv", "href"),
    Output("risk-notes", "children"),
    *state.REDRAW,
)
def draw(analysis_id: str, _: str | None) -> tuple[Any, ...]:
    analysis = analyses.load(analysis_id)
    stock = analysis.stock
    found, notices = shared.projected(stock, analysis_id)
    if not found:
        return notices, *[no_update] * 7
    fit, draws, projections, certain, flags = found
    name, colours, year = (
        editing.highlighted(analysis),
        analysis.trajectory_colours(),
        projection_years(stock)[-1],
    )
    basis = (
        "best fit only, no uncertainty"
        if certain
        else f"{simulation_count(fit.model, stock.risk):,} simulations"
    )
    shown = found.sheet(keys=indices.KEYS)
    return (
        [widgets.finding(*risk.finding(stock, name, projections[name], year, certain)), *notices],
        "Biomass: best fit only" if certain else "Biomass: medians, with 50% and 90% ranges",
        risk.fan_chart(fit, draws, projections, colours, name, controls.value_of(analysis, "view.scale")),
        widgets.BLANK if found.pending else risk.trade_off(projections, colours, name, stock.unit),
        f"In {year} ({basis})",
        indices.rows(shown, [theme.colour(colours[one]) for one in projections], name),
        widgets.csv_href(found.sheet()),
        widgets.notes(flags),
    )
