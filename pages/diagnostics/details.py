"""The tabs behind the checklist. Each is drawn, and computed, only when it is open."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dash import html

from assessment.analysis.diagnostics.profiles import likelihood_flags
from assessment.analysis.diagnostics.refits import PEELED, Refits
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.analysis.study import DRAWS, LIKELIHOOD, NOISY_DRAWS
from assessment.figures import checks, diagnostics, recruitment, status, tables
from assessment.figures import fit as figures
from assessment.models import Draws, Fit, build_model, family_of
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis

from ..parts import widgets
from . import offered

_DISTRIBUTIONS = ("msy", "tac_status_quo", "replacement_yield", "biomass", "depletion", "b_over_bmsy")
_MOST_INDICES = 12
_MOST_PANELS = 30
_PANELS = "Error bars, and the predictive band where a model has one, hold 90% of observations."


class Results(NamedTuple):
    """The results so far, and the way to ask for more."""

    analysis: Analysis
    study: QueuedStudy
    fit: Fit
    draws: Draws | None
    refits: Refits | None


def _fit(results: Results) -> list[Any]:
    fit, draws = results.fit, results.draws
    charts = (
        [widgets.chart("Observed and predicted", figures.observed_and_predicted(fit))] if fit.sigma else []
    )
    charts.append(widgets.chart("Yield curve", figures.yield_curve(fit)))
    beside = [widgets.table_card("Indices", tables.index_fits(fit))] if fit.sigma else []
    if fit.family.has_ages:
        beside.append(widgets.chart("Stock and recruits", recruitment.stock_recruit(fit), 250))
    if fit.family.has_process_error:
        charts.append(
            widgets.chart("Process deviations by year", status.series(fit, draws, "process_deviation"))
        )
    parameters = tables.estimates(fit) if fit.family.reports_medians else tables.parameters(fit)
    return [
        widgets.columns(*charts),
        widgets.columns(
            widgets.table_card("Parameters", parameters, id="parameters"), html.Div(beside, className="stack")
        ),
    ]


def _indices(results: Results) -> list[Any]:
    names = list(results.fit.sigma)
    panels = [
        widgets.chart(name, figures.index_panel(results.fit, name), 270) for name in names[:_MOST_PANELS]
    ]
    more = html.Small(f"The first {_MOST_PANELS} indices are drawn.") if len(names) > len(panels) else None
    return [html.Small(_PANELS), widgets.thirds(*panels), more]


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
    labels = {name: results.fit.family.terms[name].label for name in PEELED} | {
        "biomass": "Biomass",
        "f": "Fishing",
    }
    charts = [
        widgets.chart(
            f"{label} with the last years dropped", diagnostics.retrospective(results.fit, refits, name)
        )
        for name, label in labels.items()
    ]
    return [
        widgets.columns(*charts),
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
        widgets.warnings(likelihood_flags(likelihood)),
        widgets.columns(
            *cards,
            widgets.table_card("Profile intervals", checks.profile_intervals(fit, likelihood), id="profiles"),
        ),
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
    "indices": ("Each index", _indices),
    "residuals": ("Residuals", _residuals),
    "retrospective": ("Retrospective", _retrospective),
    "hindcast": ("Hindcast", _hindcast),
    "likelihood": ("Likelihood", _likelihood),
    "uncertainty": ("Uncertainty", _uncertainty),
}
_AGE_TABS: dict[str, Tab] = {
    "ages": ("Ages", lambda results: offered.age_fits(results.analysis, results.fit, results.draws)),
    "recruits": ("Recruits", lambda results: offered.recruits(results.fit, results.draws)),
    "assumptions": ("M and steepness", lambda results: offered.profiles(results.study, results.fit)),
    "weights": ("Weights", lambda results: offered.weights(results.fit)),
}
_CHAIN_TABS: dict[str, Tab] = {
    "chains": ("Chains", lambda results: offered.convergence(results.analysis, results.fit, results.draws)),
}


def tabs_of(analysis: Analysis) -> dict[str, Tab]:
    family, tabs = family_of(analysis.stock), dict(_TABS)
    if not build_model(analysis.stock).observations.indices:
        tabs = {key: tab for key, tab in tabs.items() if key not in ("indices", "residuals", "hindcast")}
    if family.reports_medians:
        del tabs["likelihood"]
    if family.priors:
        tabs["priors"] = ("Priors", lambda results: offered.priors(results.study, results.fit, results.draws))
    if family.fits_age_samples:
        tabs |= _AGE_TABS
    if family.draws.has_chains:
        tabs |= _CHAIN_TABS
    return tabs
