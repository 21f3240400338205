"""Status: how is the stock?"""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, html

from assessment.analysis.study import DRAWS, FIT
from assessment.analysis.uncertainty import intervals
from assessment.figures import status, tables
from assessment.models import FAMILIES, Draws, Fit, family_of
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from .parts import brief, controls, forms, state, tray, verdict, widgets
from .parts.wiring import Control, action, view

_KEY_FIGURES = ("depletion", "b_over_bmsy", "f_over_fmsy", "msy", "replacement_yield", "tac_status_quo")
_TITLES = {"f": "Fishing", "spawning_biomass": "Spawning biomass at the start of the year"}

_INCOMPLETE = "These are the best estimates. Their intervals or checks are not all there."


def layout(analysis: Analysis) -> list[Any]:
    family = family_of(analysis.stock)
    return [
        html.Div([html.Div(id="status-finding"), brief.buttons()], className="lead"),
        html.Div(id="status", className="stack"),
        widgets.folded(
            "Settings", controls.row(controls.field(analysis, "risk.limit"), *controls.sampling(analysis))
        ),
        widgets.method(
            family.description,
            f"Intervals are the 5th and 95th percentiles of the {family.draws.name}, each of which "
            "is measured against its own reference points. They cover the noise in the data fitted, not errors "
            "in the catch, the biology or the choice of model.",
        ),
    ]


def _key_figures(fit: Fit, draws: Draws | None) -> html.Div:
    ranges, tiles = intervals(fit, draws) if draws else {}, []
    for name in _KEY_FIGURES:
        term = fit.family.terms[name]
        interval = ranges.get(name)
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


def _process_error_offer(stock: Stock) -> html.Div | None:
    """The model with process error, for a stock under one without."""
    others = [family for family in FAMILIES.values() if family.has_process_error and family.suits(stock)]
    if family_of(stock).has_process_error or family_of(stock).has_year_classes or not others:
        return None
    text = f"Fit the {others[0].title.lower()}"
    return html.Div(dmc.Button(text, id={"use-model": others[0].name}, variant="light", size="xs"))


@action(Input({"use-model": ALL}, "n_clicks"))
def use_model(analysis: Analysis, button: Control) -> Analysis:
    return forms.switch_model(analysis, button.id["use-model"])


@view(finding=Output("status-finding", "children"), results=Output("status", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    study = state.study(analysis.stock)
    if not (fit := study.find(FIT)):
        return {"results": tray.follow(study, "The results appear when the fit ends.")}
    draws = study.find(DRAWS)
    flags = study.flags(DRAWS)
    by_year = tables.history(fit)
    results = [
        widgets.warnings(flags),
        verdict.notice(study),
        *tray.follow(study, _INCOMPLETE, if_stopped=_INCOMPLETE),
        _key_figures(fit, draws),
        widgets.notes(flag for flag in flags if flag.in_brief),
        _process_error_offer(study.stock),
        widgets.columns(
            widgets.chart("Biomass against its reference levels", status.series(fit, draws, "biomass"), 360),
            widgets.chart("Kobe plot", status.kobe(fit, draws), 360),
        ),
        widgets.notes(flag for flag in flags if not flag.in_brief),
        widgets.columns(
            *(
                widgets.chart(
                    _TITLES.get(name, fit.family.terms[name].label), status.series(fit, draws, name), 280
                )
                for name in fit.family.status_series
            )
        ),
        widgets.folded(
            "The numbers by year", widgets.table_card(f"{fit.family.estimate_name} by year", by_year)
        ),
    ]
    return {"finding": widgets.finding(*status.finding(fit, draws)), "results": results}
