"""Fit diagnostics: can I trust this fit?"""

from typing import Any

from dash import Output, callback, html

from assessment.analysis.uncertainty import draw_flags
from assessment.figures import fit as figures
from assessment.figures import tables
from assessment.figures.words import QUANTITIES
from assessment.service import analyses
from assessment.service.analyses import Analysis
from assessment.service.answers import Answers

from . import controls, state, tray, widgets

_DISTRIBUTIONS = ("msy", "tac_status_quo", "replacement_yield", "biomass", "depletion", "b_over_bmsy")


def layout(analysis: Analysis) -> list[Any]:
    settings = controls.row(
        controls.indices_in_use(analysis),
        *controls.model_settings(analysis),
        *controls.sampling(analysis),
    )
    return [
        html.Div(id="fit-finding", className="stack"),
        widgets.folded("Settings", settings),
        html.Div(id="fit-details", className="stack"),
        widgets.method(
            "Each index is taken as proportional to the biomass that its fleet can take, with log-normal "
            "error. Catchability q and the spread sigma have closed forms, so the search minimises the sum "
            "over indices of n ln(sigma), from several starts that the catches suggest.",
            "The bootstrap adds new noise to the fitted indices and fits again (Punt, Butterworth & Penney "
            "1994, Appendix B). With selectivity noise, each refit's selectivity also varies by year and "
            "age (their eq. 5).",
        ),
    ]


@callback(Output("fit-finding", "children"), Output("fit-details", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[list[Any], list[Any]]:
    answers = Answers(analyses.load(analysis_id).stock, state.visitor())
    if not (fit := answers.fit()):
        return tray.follow(answers, "The results appear when the fit ends."), []
    has_ages = fit.model.age_structured
    draws, noisy = answers.draws(), answers.draws(selectivity_noise=True) if has_ages else None
    flags = fit.flags + (draw_flags(draws) if draws else ())
    bootstraps = {suffix: one for suffix, one in (("", draws), (" with selectivity noise", noisy)) if one}
    spreads = [
        widgets.card(
            ["Bootstrap: ", widgets.explained(QUANTITIES[name], fit.stock.unit)],
            widgets.graph(name, figure, 220),
        )
        for name in _DISTRIBUTIONS
        if draws and (figure := figures.distribution(fit, draws, name))
    ]
    lead = [
        widgets.finding(*figures.finding(fit)),
        widgets.warnings(flags),
        *tray.follow(answers, "The fit is shown without all of its bootstrap results."),
    ]
    return lead, [
        widgets.columns(
            widgets.chart("Observed and predicted", figures.observed_and_predicted(fit)),
            widgets.chart("Residuals", figures.residuals(fit)),
        ),
        widgets.columns(
            widgets.table_card("Parameters", tables.parameters(fit), id="parameters"),
            widgets.table_card("Indices", tables.index_fits(fit)),
        ),
        widgets.columns(
            widgets.chart("Stock and recruits", figures.stock_recruit(fit), 280) if has_ages else None,
            widgets.chart("Yield curve", figures.yield_curve(fit), 280),
        ),
        widgets.table_card(
            "Estimates and their uncertainty",
            tables.estimates(fit, bootstraps),
            widgets.notes(flags),
            id="estimates",
        ),
        html.Div(spreads, className="columns thirds"),
    ]
