"""Sensitivity: does the conclusion survive other assumptions and other models?"""

from typing import Any

from dash import Input, Output, State, callback, dcc, html, no_update

from assessment.analysis.cases import BASE
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.sensitivity import QUANTITIES as SIX
from assessment.analysis.sensitivity import fits_of
from assessment.figures import sensitivity as figures
from assessment.figures.words import terms_of
from assessment.service.edits import editing
from assessment.service.results.answers import Answers
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis, digest

from ..parts import controls, state, tray, widgets
from . import editor

_CHARTS = ("case-tornado", "case-kobe", "case-paths", "case-futures")


def layout(analysis: Analysis) -> list[Any]:
    terms = terms_of(analysis.stock.model_type)
    quantities = {key: terms[key].label.replace("_MSY", "msy") for key in (*SIX, "f_over_fmsy")}
    paths = {name: name for name in scenarios_of(analysis.stock)}
    cards = {
        "Which assumptions matter": controls.compact(analysis, "view.quantity", "Quantity", quantities),
        "Kobe plot of the last year": None,
        "Biomass": controls.switch(
            analysis, "view.paths", {"depletion": terms["depletion"].label, "biomass": analysis.stock.unit}
        ),
        "One TAC trajectory, best fits": controls.compact(analysis, "view.trajectory", "Trajectory", paths),
    }
    charts = [
        widgets.card(title, widgets.graph(title, height=380, id=chart), action=action)
        for chart, (title, action) in zip(_CHARTS, cards.items(), strict=True)
    ]
    return [
        html.Div(id="cases-finding", className="stack"),
        widgets.columns(*charts[:2]),
        html.Div(id="cases"),
        editor.layout(analysis),
        widgets.columns(*charts[2:]),
        widgets.folded("Settings", controls.row(*controls.sampling(analysis))),
        widgets.method(
            "Each case changes some assumptions of the base and fits again, as in Tables 3 and 4 of Punt, "
            "Butterworth & Penney (1994). A case that changes nothing for this model is not shown. The "
            "cases are not equally likely, so a count of them is not a probability.",
            "Each model has its own measure of biomass, so compare ratios between models. AIC is compared only between "
            "fits to the same data, and counts every catchability and spread. A case that drops recent years is "
            "projected through their recorded catches, and then along the trajectory.",
        ),
        dcc.Interval(id="cases-poll", interval=1200, disabled=True),
        dcc.Store(id="cases-drawn"),
    ]


@callback(
    Output("cases-finding", "children"),
    Output("cases", "children"),
    Output("cases-poll", "disabled"),
    Output("cases-drawn", "data"),
    *(Output(chart, "figure") for chart in _CHARTS),
    *state.REDRAW,
    Input("cases-poll", "n_intervals"),
    State("cases-drawn", "data"),
)
def draw(analysis_id: str, _: str | None, __: int | None, drawn: str | None) -> tuple[Any, ...]:
    """The table fills in while the worker goes. The charts need only the fits, so they are drawn less often."""
    analysis = analyses.load(analysis_id)
    stock, answers = analysis.stock, Answers(analysis.stock, state.visitor())
    outcomes = answers.cases()
    chosen, fits = editor.chosen(analysis, outcomes), fits_of(outcomes)
    sheet = figures.table(outcomes, stock.unit)
    rows = [
        {"className": "chosen " * (name == chosen) + "doubted" * (not one.sound)}
        for name, one in outcomes.items()
    ]
    troubles = [html.Li(f"{name}: {one.trouble}") for name, one in outcomes.items() if one.trouble]
    table = widgets.card(
        "Estimates, with their CVs in brackets",
        widgets.table(sheet, rows),
        html.Ul(troubles, className="notes"),
        action=widgets.csv_link("Sensitivity cases", sheet),
    )
    lead = [
        widgets.finding(*figures.finding(outcomes, stock.unit)),
        widgets.warnings(fits[BASE].flags) if BASE in fits else None,
        *tray.follow(answers, "The table fills in as each case is done."),
    ]
    charts: list[Any] = [no_update] * len(_CHARTS)
    if (shown := digest([analysis_id, list(fits)])) != drawn and BASE in fits:
        charts = [
            figures.tornado(outcomes, controls.value_of(analysis, "view.quantity"), stock.unit),
            figures.kobe(outcomes, chosen),
            figures.biomass(outcomes, chosen, controls.value_of(analysis, "view.paths"), stock.unit),
            figures.projected(outcomes, chosen, scenarios_of(stock)[editing.highlighted(analysis)]),
        ]
    return lead, table, not any(job.active for job in answers.waiting.values()), shown, *charts
