"""The sensitivity cases: does the conclusion survive other assumptions and other models?"""

from typing import Any

from dash import Output, html

from assessment.analysis.cases import BASE
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.sensitivity import QUANTITIES as SIX
from assessment.analysis.sensitivity import Outcome, fits_of
from assessment.analysis.study import CASES
from assessment.figures import sensitivity as figures
from assessment.figures.messages import in_words
from assessment.models import family_of
from assessment.service.edits import trajectory_edits
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from ..parts import controls, state, tray, widgets
from ..parts.wiring import view
from . import editor

_CHARTS = ("case-tornado", "case-kobe", "case-paths", "case-futures")


def layout(analysis: Analysis) -> list[Any]:
    terms = family_of(analysis.stock).terms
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
    ]


def _row_style(name: str, outcome: Outcome, chosen: str) -> dict[str, str]:
    styles = []
    if name == chosen:
        styles.append("chosen")
    if not outcome.sound:
        styles.append("doubted")
    return {"className": " ".join(styles)}


def _trouble(outcome: Outcome, stock: Stock) -> str:
    return " ".join(in_words(outcome.problems, stock)) or outcome.trouble


@view(
    finding=Output("cases-finding", "children"),
    table=Output("cases", "children"),
    **{chart.removeprefix("case-"): Output(chart, "figure") for chart in _CHARTS},
)
def draw(analysis: Analysis) -> dict[str, Any]:
    """The table fills in while the worker goes."""
    stock = analysis.stock
    study = state.study(stock)
    outcomes = CASES.so_far(study)
    chosen, fits = editor.chosen(analysis, outcomes), fits_of(outcomes)
    sheet = figures.table(outcomes, stock.unit)
    troubles = [
        html.Li(f"{name}: {_trouble(outcome, stock)}")
        for name, outcome in outcomes.items()
        if outcome.trouble
    ]
    table = widgets.card(
        "Estimates, with their CVs in brackets",
        widgets.table(sheet, [_row_style(name, outcome, chosen) for name, outcome in outcomes.items()]),
        html.Ul(troubles, className="notes"),
        action=widgets.csv_link("Sensitivity cases", sheet),
    )
    lead = [
        widgets.finding(*figures.finding(outcomes, stock.unit)),
        widgets.warnings(fits[BASE].flags) if BASE in fits else None,
        *tray.follow(study, "The table fills in as each case is done.", fills_in=True),
    ]
    charts = {}
    if BASE in fits:
        scenario = scenarios_of(stock)[trajectory_edits.highlighted(analysis)]
        charts = {
            "tornado": figures.tornado(outcomes, controls.value_of(analysis, "view.quantity"), stock.unit),
            "kobe": figures.kobe(outcomes, chosen),
            "paths": figures.biomass(outcomes, chosen, controls.value_of(analysis, "view.paths"), stock.unit),
            "futures": figures.projected(outcomes, chosen, scenario),
        }
    return {"finding": lead, "table": table, **charts}
