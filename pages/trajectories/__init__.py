"""TAC trajectories: what does each catch path risk?"""

from typing import Any

from dash import Output, callback, html, no_update

from assessment.analysis.risk import METHODS, model_flags, projection_flags, simulation_count
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import draw_flags
from assessment.figures import risk, tables, theme
from assessment.models import build_model
from assessment.service import analyses, editing
from assessment.service.analyses import Analysis
from assessment.service.answers import Answers

from .. import controls, state, tray, verdict, widgets
from . import editor, indices

_METHODS_WITH_AGES = (
    "The risk methods are those of Punt, Butterworth & Penney (1994). Method (a) projects the best fit; "
    "(b) adds log-normal recruitment and (c) log-normal selectivity, 1,000 times; (d) runs (c) ten times "
    "from each bootstrap fit. All trajectories meet the same chance events."
)
_BEST_FIT_ONLY = "These results are for the best fit only, with no uncertainty."
_METHODS_WITHOUT_AGES = "Method (a) projects the best fit, and method (d) projects each bootstrap fit once."


def layout(analysis: Analysis) -> list[Any]:
    has_ages = build_model(analysis.stock).age_structured
    scale = controls.switch(analysis, "view.scale", {"depletion": "B/K", "b_over_bmsy": "B/Bmsy"})
    noise = [
        controls.number(
            analysis, f"risk.{name}_sd", f"{name.capitalize()} SD", min=0, step=0.1, decimalScale=4, w=120
        )
        for name in ("recruitment", "selectivity")
        if has_ages
    ]
    settings = controls.row(
        controls.horizon(analysis), controls.limit(analysis), controls.risk_method(analysis)
    )
    cards = [
        widgets.card(html.Span(id="fan-title"), widgets.graph("Biomass", height=290, id="fan"), action=scale),
        editor.layout(analysis),
        widgets.card(
            html.Span(id="indices-title"),
            indices.layout(analysis.stock),
            action=widgets.csv_link("Risk indices", id="indices-csv"),
        ),
        widgets.card("Catch against risk", widgets.graph("Catch against risk", height=300, id="trade-off")),
    ]
    return [
        html.Div(id="risk-finding", className="stack"),
        widgets.columns(
            html.Div(cards[:2], className="stack"),
            html.Div([cards[2], settings, cards[3]], className="stack"),
        ),
        html.Div(id="risk-notes"),
        widgets.folded("More settings", controls.row(*controls.sampling(analysis), *noise)),
        widgets.method(
            _METHODS_WITH_AGES if has_ages else _METHODS_WITHOUT_AGES,
            "Lines are medians. The bands hold 50% and 90% of the selected trajectory's simulations. Each "
            "simulation is measured against its own K, B_MSY and F_MSY; the lines across the chart are "
            "those of the best fit. A stock that cannot supply the TAC gives what F = 10 takes, and stays "
            "in every statistic.",
        ),
    ]


@callback(
    Output("risk-finding", "children"),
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
    stock, answers = analysis.stock, Answers(analysis.stock, state.visitor())
    if not (fit := answers.fit()):
        return tray.follow(answers, "The results appear when the fit ends."), *[no_update] * 7
    draws = answers.draws() if METHODS[stock.risk.method].bootstrap else None
    projections, checked = answers.projections(draws), answers.checks(fit, draws)
    certain = projections is None or stock.risk.method == "a"
    if projections is None:
        draws, projections = None, answers.best_fit_projections(fit)

    name, colours, years = editing.selected(analysis), analysis.trajectory_colours(), projection_years(stock)
    flags = (
        fit.flags
        + (draw_flags(draws) if draws else ())
        + projection_flags(projections, years)
        + model_flags(fit.model)
    )
    sheet = tables.risk_indices(projections, -1, stock.unit)
    basis = (
        "best fit only, no uncertainty"
        if certain
        else f"{simulation_count(fit.model, stock.risk):,} simulations"
    )
    lead = [
        widgets.finding(*risk.finding(stock, name, projections[name], years[-1], certain)),
        widgets.warnings(flags),
        verdict.notice(checked, analysis_id),
        *tray.follow(answers, _BEST_FIT_ONLY if certain else "The fit has not been checked yet."),
    ]
    return (
        lead,
        "Biomass: best fit only" if certain else "Biomass: medians, with 50% and 90% ranges",
        risk.fan_chart(fit, draws, projections, colours, name, controls.value_of(analysis, "view.scale")),
        risk.trade_off(projections, colours, name, stock.unit),
        f"In {years[-1]} ({basis})",
        indices.rows(sheet, [theme.colour(colours[one]) for one in projections], name),
        widgets.csv_href(sheet),
        widgets.notes(flags),
    )
