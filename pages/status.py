"""Status: how is the stock?"""

from typing import Any

from dash import Output, callback, html

from assessment.analysis.uncertainty import draw_flags, intervals
from assessment.figures import status, tables
from assessment.figures.words import terms_of
from assessment.models import Draws, Fit, build_model
from assessment.service.results.answers import Answers
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from .parts import brief, controls, state, tray, verdict, widgets

_KEY_FIGURES = ("depletion", "b_over_bmsy", "f_over_fmsy", "msy", "replacement_yield", "tac_status_quo")
_MORE = {"f": "Fishing", "spawning_biomass": "Spawning biomass at the start of the year"}
"""The catch-at-age model's B is spawning biomass already."""


def layout(analysis: Analysis) -> list[Any]:
    model = build_model(analysis.stock)
    return [
        html.Div([html.Div(id="status-finding"), brief.buttons()], className="lead"),
        html.Div(id="status", className="stack"),
        widgets.folded("Settings", controls.row(controls.limit(analysis), *controls.sampling(analysis))),
        widgets.method(
            model.description,
            f"Intervals are the 5th and 95th percentiles of the {model.draws_name}, each of which "
            "is measured against its own reference points. They cover the noise in the data fitted, not errors "
            "in the catch, the biology or the choice of model.",
        ),
    ]


def _key_figures(fit: Fit, draws: Draws | None) -> html.Div:
    ranges, tiles = intervals(fit, draws) if draws else {}, []
    for name in _KEY_FIGURES:
        term, interval = terms_of(fit.stock.model_type)[name], ranges.get(name)
        spread = "No interval yet"
        if interval:
            term = term.resolving(interval.lower, interval.upper)
            spread = f"90%: {term.show(interval.lower)} to {term.show(interval.upper)}"
        parts = [
            widgets.explained(term, fit.stock.unit),
            html.B(term.show(fit.quantities[name])),
            html.Small(spread),
        ]
        tiles.append(html.Div(parts, className="tile", id=f"figure-{name}"))
    return html.Div(tiles, className="tiles")


@callback(Output("status-finding", "children"), Output("status", "children"), *state.REDRAW)
def draw(analysis_id: str, _: str | None) -> tuple[Any, list[Any]]:
    answers = Answers(analyses.load(analysis_id).stock, state.visitor())
    if not (fit := answers.fit()):
        return None, tray.follow(answers, "The results appear when the fit ends.")
    draws = answers.draws()
    flags = fit.flags + (draw_flags(draws) if draws else ())
    checked = answers.checks(fit, draws)
    by_year = tables.history(fit)
    return widgets.finding(*status.finding(fit, draws)), [
        widgets.warnings(flags),
        verdict.notice(checked, analysis_id),
        *tray.follow(answers, "These are the best estimates. Their intervals or checks are not all there."),
        _key_figures(fit, draws),
        widgets.notes(status.unseen(fit)),
        widgets.columns(
            widgets.chart("Biomass against its reference levels", status.series(fit, draws, "biomass"), 360),
            widgets.chart("Kobe plot", status.kobe(fit, draws), 360),
        ),
        widgets.notes(flags),
        widgets.columns(
            *(
                widgets.chart(title, status.series(fit, draws, name), 280)
                for name, title in _MORE.items()
                if name in fit.series and (name == "f" or fit.stock.model_type != "catch-at-age")
            )
        ),
        widgets.folded("The numbers by year", widgets.table_card("Best fit by year", by_year)),
    ]
