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

from .parts import brief, controls, forms, screen, state, tray, verdict, widgets
from .parts.wiring import Control, action, view

_KEY_FIGURES = ("depletion", "b_over_bmsy", "f_over_fmsy", "msy", "replacement_yield", "tac_status_quo")
_VIEWS = {"relative": "Against MSY levels", "absolute": "Absolute values"}
_WELCOME = "Germon shows the state of a fish stock, and what each future catch limit (TAC) risks."
_WAYS_IN = {"/trajectories": "Try a TAC", "/diagnostics": "Check the fit", "/data": "Bring your own data"}
_TITLES = {"spawning_biomass": "Spawning biomass at the start of the year"}

_INCOMPLETE = "These are the best estimates. Their intervals or checks are not all there."


def layout(analysis: Analysis) -> list[Any]:
    family = family_of(analysis.stock)
    return [
        _welcome(),
        html.Div(id="status-finding", className="stack leading"),
        html.Div(id="status-figures"),
        controls.row(
            html.Div(controls.switch(analysis, "view.status", _VIEWS), className="tabs"), brief.buttons()
        ),
        html.Div(id="status-charts"),
        html.Div(id="status", className="stack"),
        widgets.folded(
            "Settings", controls.row(controls.field(analysis, "risk.limit"), *controls.sampling(analysis))
        ),
        widgets.method(
            family.description,
            f"Intervals are the 5th and 95th percentiles of the {family.draws.name}, each of which "
            "is measured against its own reference points. They cover the noise in the data fitted, not errors "
            "in the catch, the biology or the choice of model.",
            "A draw with a small biomass has a small B_MSY too. So among absolute values the two intervals can "
            "overlap though hardly any draw is overfished: judge the status against the MSY levels.",
        ),
    ]


def _welcome() -> html.Div:
    """`assets/shell.js` hides it for good once it is dismissed."""
    analysis_id = screen.current().analysis_id
    ways = [widgets.onward_link(text, path, analysis_id) for path, text in _WAYS_IN.items()]
    dismiss = html.Button("×", id="dismiss-welcome", **widgets.named("Dismiss this line"))
    return html.Div([html.Span(_WELCOME), *ways, dismiss], className="welcome")


def _charts(fit: Fit, draws: Draws | None, is_relative: bool) -> html.Div:
    if is_relative:
        biomass, fishing = (status.relative(fit, draws, name) for name in ("b_over_bmsy", "f_over_fmsy"))
    else:
        biomass, fishing = (status.series(fit, draws, name) for name in ("biomass", "f"))
    return widgets.thirds(
        widgets.chart("Biomass", biomass, 290),
        widgets.chart("Fishing", fishing, 290),
        widgets.chart("Kobe plot", status.kobe(fit, draws), 290),
    )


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


@view(
    finding=Output("status-finding", "children"),
    figures=Output("status-figures", "children"),
    charts=Output("status-charts", "children"),
    results=Output("status", "children"),
)
def draw(analysis: Analysis) -> dict[str, Any]:
    study = state.study(analysis.stock)
    if not (fit := study.find(FIT)):
        return {"finding": tray.follow(study, "The results appear when the fit ends.")}
    draws = study.find(DRAWS)
    flags = study.flags(DRAWS)
    lead = [
        widgets.finding(*status.finding(fit, draws)),
        widgets.warnings(flags),
        verdict.notice(study),
        *tray.follow(study, _INCOMPLETE, if_stopped=_INCOMPLETE),
    ]
    others = [
        widgets.chart(_TITLES.get(name, fit.family.terms[name].label), status.series(fit, draws, name), 280)
        for name in fit.family.status_series
        if name != "f"
    ]
    by_year = widgets.table_card(f"{fit.family.estimate_name} by year", tables.history(fit))
    results = [
        widgets.notes(sorted(flags, key=lambda flag: not flag.in_brief)),
        html.Small(status.error_note(draws)) if draws else None,
        _process_error_offer(study.stock),
        widgets.columns(*others) if others else None,
        widgets.folded("The numbers by year", by_year),
    ]
    return {
        "finding": lead,
        "figures": _key_figures(fit, draws),
        "charts": _charts(fit, draws, controls.value_of(analysis, "view.status") == "relative"),
        "results": results,
    }
