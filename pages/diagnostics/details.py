"""The tabs behind the checklist. Each is drawn, and computed, only when it is open."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html

from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.analysis.study import DRAWS, LIKELIHOOD, NOISY_DRAWS
from assessment.figures import checks, diagnostics, tables
from assessment.figures import fit as figures
from assessment.models import Draws, Fit, family_of
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis

from ..parts import widgets
from . import offered

_DISTRIBUTIONS = ("msy", "tac_status_quo", "replacement_yield", "biomass", "depletion", "b_over_bmsy")
_MOST_INDICES = 12


class Results(NamedTuple):
    """The results so far, and the way to ask for more."""

    analysis: Analysis
    study: QueuedStudy
    fit: Fit
    draws: Draws | None
    refits: Refits | None


def _fit(results: Results) -> list[Any]:
    fit = results.fit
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
                    if fit.family.has_ages
                    else None,
                ],
                className="stack",
            ),
        ),
    ]


def _residuals(results: Results) -> list[Any]:
    rows = []
    for name, residuals in list(residuals_of(results.fit).items())[:_MOST_INDICES]:
        shade = diagnostics.index_colour(results.fit, name)
        rows.append(
            widgets.thirds(
                widgets.chart(f"Residuals: {name}", diagnostics.runs(residuals, shade), 250),
                widgets.chart(f"Autocorrelation: {name}", diagnostics.autocorrelation(residuals, shade), 250),
                widgets.chart(f"QQ plot: {name}", diagnostics.quantile_plot(residuals, shade), 250),
            )
        )
    more = (
        html.Small(f"The first {_MOST_INDICES} indices are drawn.")
        if len(results.fit.sigma) > len(rows)
        else None
    )
    return [widgets.table_card("Tests by index", checks.by_index(results.fit, results.refits), more), *rows]


def _retrospective(results: Results) -> list[Any]:
    if not (refits := results.refits):
        return []
    return [
        widgets.columns(
            widgets.chart(
                "Biomass with the last years dropped",
                diagnostics.retrospective(results.fit, refits, "biomass"),
            ),
            widgets.chart(
                "Fishing with the last years dropped",
                diagnostics.retrospective(results.fit, refits, "f"),
            ),
        ),
        widgets.table_card("Peels", checks.peels(results.fit, refits), id="peels"),
    ]


def _hindcast(results: Results) -> list[Any]:
    if not (refits := results.refits):
        return []
    charts = [
        widgets.chart(
            f"Forecasts of {name}: MASE {mase:.2f}", diagnostics.hindcast(results.fit, refits, name), 280
        )
        for name, mase in refits.mase.items()
        if mase is not None
    ]
    return [
        widgets.columns(*charts[:_MOST_INDICES]),
        widgets.table_card("Tests by index", checks.by_index(results.fit, refits)),
    ]


def _likelihood(results: Results) -> list[Any]:
    if not (likelihood := results.study.find(LIKELIHOOD)):
        return []
    fit = results.fit
    cards = [
        widgets.chart(
            f"Profile: {fit.family.term(name).label}",
            diagnostics.profile(fit, name, profile),
        )
        for name, profile in likelihood.profiles.items()
    ]
    if likelihood.surface:
        title = (
            "Fall in log-likelihood"
            if likelihood.surface.profiled
            else "Fall in log-likelihood, other parameters at their best"
        )
        cards.append(widgets.chart(title, diagnostics.surface(fit, likelihood.surface, results.draws), 380))
    return [
        widgets.columns(
            *cards,
            widgets.table_card("Profile intervals", checks.profile_intervals(fit, likelihood), id="profiles"),
        )
    ]


def _uncertainty(results: Results) -> list[Any]:
    fit, draws = results.fit, results.draws
    noisy = results.study.find(NOISY_DRAWS) if "selectivity" in fit.family.chance_events else None
    bootstraps = {
        suffix: sample for suffix, sample in (("", draws), (" with selectivity noise", noisy)) if sample
    }
    spreads = [
        widgets.card(
            widgets.explained(fit.family.terms[name], fit.stock.unit),
            widgets.graph(name, figures.distribution(fit, draws, name), 220),
        )
        for name in _DISTRIBUTIONS
        if draws
    ]
    notes = widgets.notes(results.study.flags(DRAWS))
    sheet = tables.estimates(fit, bootstraps)
    return [
        widgets.table_card("Estimates and their uncertainty", sheet, notes, id="estimates"),
        widgets.thirds(*spreads),
    ]


Tab = tuple[str, Callable[[Results], list[Any]]]
"""A title, and what draws the tab."""

_TABS: dict[str, Tab] = {
    "fit": ("Fit", _fit),
    "residuals": ("Residuals", _residuals),
    "retrospective": ("Retrospective", _retrospective),
    "hindcast": ("Hindcast", _hindcast),
    "likelihood": ("Likelihood", _likelihood),
    "uncertainty": ("Uncertainty", _uncertainty),
}
_AGE_TABS: dict[str, Tab] = {
    "ages": ("Ages", lambda results: offered.age_fits(results.analysis, results.fit, results.draws)),
    "weights": ("Weights", lambda results: offered.weights(results.fit)),
}
_CHAIN_TABS: dict[str, Tab] = {
    "chains": ("Chains", lambda results: offered.convergence(results.analysis, results.fit, results.draws)),
}


def tabs_of(analysis: Analysis) -> dict[str, Tab]:
    family, tabs = family_of(analysis.stock), dict(_TABS)
    if family.fits_age_samples:
        tabs |= _AGE_TABS
    if family.draws.has_chains:
        tabs |= _CHAIN_TABS
    return tabs
