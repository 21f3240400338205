"""The tabs behind the checklist. Each is drawn, and computed, only when it is open."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html

from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.analysis.uncertainty import draw_flags
from assessment.figures import checks, diagnostics, tables
from assessment.figures import fit as figures
from assessment.figures.words import parameter_term, terms_of
from assessment.models import Draws, Fit
from assessment.service.results.answers import Answers
from assessment.service.storage.analyses import Analysis

from ..parts import widgets
from . import posterior

_DISTRIBUTIONS = ("msy", "tac_status_quo", "replacement_yield", "biomass", "depletion", "b_over_bmsy")
_MOST_INDICES = 12


class Known(NamedTuple):
    """The results so far, and the way to ask for more."""

    analysis: Analysis
    answers: Answers
    fit: Fit
    draws: Draws | None
    refits: Refits | None


def _fit(known: Known) -> list[Any]:
    fit = known.fit
    return [
        widgets.columns(
            widgets.chart("Observed and predicted", figures.observed_and_predicted(fit)),
            widgets.chart("Yield curve", figures.yield_curve(fit)),
        ),
        widgets.columns(
            widgets.table_card("Parameters", tables.parameters(fit), id="parameters"),
            html.Div(
                [
                    widgets.table_card("Indices", tables.index_fits(fit)),
                    widgets.chart("Stock and recruits", figures.stock_recruit(fit), 250)
                    if fit.model.age_structured
                    else None,
                ],
                className="stack",
            ),
        ),
    ]


def _residuals(known: Known) -> list[Any]:
    rows = []
    for name, residuals in list(residuals_of(known.fit).items())[:_MOST_INDICES]:
        shade = diagnostics.index_colour(known.fit, name)
        rows.append(
            widgets.thirds(
                widgets.chart(f"Residuals: {name}", diagnostics.runs(residuals, shade), 250),
                widgets.chart(f"Autocorrelation: {name}", diagnostics.autocorrelation(residuals, shade), 250),
                widgets.chart(f"QQ plot: {name}", diagnostics.quantile_plot(residuals, shade), 250),
            )
        )
    more = (
        html.Small(f"The first {_MOST_INDICES} indices are drawn.")
        if len(known.fit.sigma) > len(rows)
        else None
    )
    return [widgets.table_card("Tests by index", checks.by_index(known.fit, known.refits), more), *rows]


def _retrospective(known: Known) -> list[Any]:
    if not (refits := known.refits):
        return []
    return [
        widgets.columns(
            widgets.chart(
                "Biomass with the last years dropped", diagnostics.retrospective(known.fit, refits, "biomass")
            ),
            widgets.chart(
                "Fishing with the last years dropped",
                diagnostics.retrospective(known.fit, refits, "f"),
            ),
        ),
        widgets.table_card("Peels", checks.peels(known.fit, refits), id="peels"),
    ]


def _hindcast(known: Known) -> list[Any]:
    if not (refits := known.refits):
        return []
    charts = [
        widgets.chart(
            f"Forecasts of {name}: MASE {mase:.2f}", diagnostics.hindcast(known.fit, refits, name), 280
        )
        for name, mase in refits.mase.items()
        if mase is not None
    ]
    return [
        widgets.columns(*charts[:_MOST_INDICES]),
        widgets.table_card("Tests by index", checks.by_index(known.fit, refits)),
    ]


def _likelihood(known: Known) -> list[Any]:
    if not (found := known.answers.likelihood()):
        return []
    fit = known.fit
    cards = [
        widgets.chart(
            f"Profile: {parameter_term(name, fit.stock.model_type).label}",
            diagnostics.profile(fit, name, profile),
        )
        for name, profile in found.profiles.items()
    ]
    if found.surface:
        title = "Fall in log-likelihood" + (
            "" if found.surface.profiled else ", other parameters at their best"
        )
        cards.append(widgets.chart(title, diagnostics.surface(fit, found.surface, known.draws), 380))
    return [
        widgets.columns(
            *cards,
            widgets.table_card("Profile intervals", checks.profile_intervals(fit, found), id="profiles"),
        )
    ]


def _uncertainty(known: Known) -> list[Any]:
    fit, draws = known.fit, known.draws
    noisy = known.answers.draws(selectivity_noise=True) if fit.stock.model_type == "aspm" else None
    bootstraps = {suffix: one for suffix, one in (("", draws), (" with selectivity noise", noisy)) if one}
    spreads = [
        widgets.card(
            widgets.explained(terms_of(fit.stock.model_type)[name], fit.stock.unit),
            widgets.graph(name, figures.distribution(fit, draws, name), 220),
        )
        for name in _DISTRIBUTIONS
        if draws
    ]
    notes = widgets.notes(fit.flags + (draw_flags(draws) if draws else ()))
    sheet = tables.estimates(fit, bootstraps)
    return [
        widgets.table_card("Estimates and their uncertainty", sheet, notes, id="estimates"),
        widgets.thirds(*spreads),
    ]


_TABS: dict[str, tuple[str, Callable[[Known], list[Any]]]] = {
    "fit": ("Fit", _fit),
    "residuals": ("Residuals", _residuals),
    "retrospective": ("Retrospective", _retrospective),
    "hindcast": ("Hindcast", _hindcast),
    "likelihood": ("Likelihood", _likelihood),
    "uncertainty": ("Uncertainty", _uncertainty),
}
_OF_CATCH_AT_AGE: dict[str, tuple[str, Callable[[Known], list[Any]]]] = {
    "ages": ("Ages", lambda known: posterior.age_fits(known.analysis, known.fit, known.draws)),
    "weights": ("Weights", lambda known: posterior.weights(known.fit)),
    "chains": ("Chains", lambda known: posterior.convergence(known.analysis, known.fit, known.draws)),
}


def tabs_of(analysis: Analysis) -> dict[str, tuple[str, Callable[[Known], list[Any]]]]:
    return _TABS | (_OF_CATCH_AT_AGE if analysis.stock.model_type == "catch-at-age" else {})
