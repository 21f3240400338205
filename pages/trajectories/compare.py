"""The meeting screen: every scenario's catches, biomass and chances, beside the tools that change them."""

from typing import Any

from dash import Output, html

from assessment.analysis.simulation import simulation_count
from assessment.analysis.trajectories import projection_years, slider_scale
from assessment.figures import risk, theme
from assessment.service.edits import trajectory_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, widgets
from ..parts.wiring import view
from . import editor, options, preview, shared

LEAD = "risk-finding"

_SCALES = {"depletion": "Share of unfished", "b_over_bmsy": "B/Bmsy"}


def layout(analysis: Analysis) -> list[Any]:
    """The first of these shares one screen with the finding and the tabs."""
    charts = widgets.card(
        html.Span(id="fan-title"),
        widgets.graph("Catch", height=None, id="paths"),
        widgets.graph("Biomass", height=None, id="fan"),
        action=controls.switch(analysis, "view.scale", _SCALES),
        id="meeting-charts",
    )
    chances = widgets.card(
        html.Span(id="indices-title"),
        options.layout(analysis.stock),
        html.Small(id="indices-note"),
        action=widgets.csv_link("Risks", id="indices-csv"),
        id="meeting-options",
    )
    settings = controls.row(
        *controls.fields(analysis, "risk", "horizon", "limit"), controls.risk_method(analysis)
    )
    return [
        widgets.columns(charts, html.Div([editor.layout(analysis), chances], className="stack")),
        widgets.columns(widgets.card("The projection", settings), editor.phased_cut(analysis)),
        html.Div(id="risk-notes"),
        *preview.layout(),
    ]


@view(
    finding=Output(LEAD, "children"),
    fan=Output("fan", "figure"),
    paths=Output("paths", "figure"),
    fan_title=Output("fan-title", "children"),
    options_title=Output("indices-title", "children"),
    options=Output("indices", "rowData"),
    options_note=Output("indices-note", "children"),
    csv=Output("indices-csv", "href"),
    notes=Output("risk-notes", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    projected, notices = shared.projected(stock)
    preview.offer(analysis, projected)
    if not projected:
        return {"finding": notices, "fan_title": "Catch and biomass", "options_title": "Risks"}
    fit, draws, projections, certain, flags = projected
    name = projected.among(trajectory_edits.highlighted(analysis))
    colours = analysis.trajectory_colours()
    top, step = slider_scale(stock)
    paths = risk.catch_chart(fit, projections, colours, name, top)
    if name == trajectory_edits.selected(analysis):
        first_moved = trajectory_edits.from_year(analysis) - int(projection_years(stock)[0])
        paths["layout"]["meta"] = {"top": top, "step": step, "sliderFrom": first_moved}
    sheet = projected.sheet(keys=options.KEYS)
    basis = "best fit only, no uncertainty"
    fan_title = "Catch, and biomass: best fit only"
    if not certain:
        basis = f"{simulation_count(fit.model, stock.risk):,} simulations"
        fan_title = "Catch, and biomass with 50% and 90% bands"
    fan = risk.fan_chart(fit, draws, projections, colours, name, controls.value_of(analysis, "view.scale"))
    if screen.current().drawn_for is None:  # from then on, `assets/preview.js` keeps the chosen row in view
        screen.update(
            "indices", scrollTo={"rowIndex": list(projections).index(name), "rowPosition": "bottom"}
        )
    return {
        "finding": [projected.finding(name), *notices],
        "fan": fan,
        "paths": theme.without_x_title(paths),
        "fan_title": fan_title,
        "options_title": f"The options in {projection_years(stock)[-1]} ({basis})",
        "options": options.rows(projected, sheet, colours, name),
        "options_note": sheet.error_note,
        "csv": widgets.csv_href(projected.sheet()),
        "notes": widgets.notes(flags),
    }
