"""The tabs for what only some models offer: age samples, priors, and Markov chains."""

import math
from typing import Any, cast

from dash import html

from assessment.analysis.study import ASSUMPTIONS, PRIOR_INFLUENCE
from assessment.figures import ages, assumptions, chains, recruitment
from assessment.figures import priors as prior_figures
from assessment.models import Draws, Fit, build_model, family_of
from assessment.models.offers import AgeSampleModel, age_sample_model, prior_model
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis

from ..parts import controls, widgets


def choosers(analysis: Analysis) -> dict[str, Any]:
    """The control above each tab that has one."""
    family, model = family_of(analysis.stock), build_model(analysis.stock)
    above = {}
    if family.fits_age_samples and (gears := cast(AgeSampleModel, model).sampled_gears):
        above["ages"] = controls.pick(analysis, "view.gear", "Age samples of", {gear: gear for gear in gears})
    if family.draws.has_chains:
        labels = {parameter.name: family.term(parameter.name).label for parameter in model.parameters}
        above["chains"] = controls.pick(analysis, "view.parameter", "Parameter", labels)
    return above


def age_fits(analysis: Analysis, fit: Fit, draws: Draws | None) -> list[Any]:
    curves = widgets.chart("Selectivity", ages.selectivity(fit, draws), 300)
    if not (by_gear := {age_fit.samples.gear: age_fit for age_fit in age_sample_model(fit).age_fits(fit)}):
        return [
            widgets.notice(
                "info",
                "The fit has no age samples",
                ["Drop an age table on the Data page to update the stock."],
            ),
            curves,
        ]
    gear = analysis.view["gear"] if analysis.view.get("gear") in by_gear else next(iter(by_gear))
    chosen = by_gear[gear]
    height = 90 + 62 * math.ceil(len(chosen.sizes) / ages.PANELS_ACROSS)
    return [
        widgets.columns(
            widgets.chart(f"Mean age: {gear}", ages.mean_age(fit, chosen), 300),
            curves,
            widgets.chart(
                f"Pearson residuals, up to {abs(chosen.pearson).max():.1f}: {gear}",
                ages.residuals(fit, chosen),
                300,
            ),
            widgets.chart(f"Shares by cohort, over each age's mean: {gear}", ages.cohorts(fit, chosen), 300),
        ),
        widgets.chart(f"Ages by year: {gear}", ages.by_year(fit, chosen), height),
    ]


def recruits(fit: Fit, draws: Draws | None) -> list[Any]:
    charts = [widgets.chart("Recruits", recruitment.recruits(fit, draws), 300)]
    if fit.family.has_year_classes:
        charts.append(widgets.chart("Recruitment deviations", recruitment.deviations(fit, draws), 300))
    charts += [
        widgets.chart("Recruits against their parents", recruitment.stock_recruit(fit), 360),
        widgets.card(
            "Numbers at age, over each age's mean",
            widgets.graph("Numbers at age", recruitment.numbers_at_age(fit), 360),
            action=widgets.csv_link("Numbers at age", recruitment.numbers_sheet(fit)),
        ),
    ]
    by_year = widgets.table_card("Recruits by year", recruitment.by_year_sheet(fit, draws), id="recruits")
    return [widgets.columns(*charts), by_year]


def profiles(study: QueuedStudy, fit: Fit) -> list[Any]:
    rows: list[Any] = []
    for name, profile in (study.find(ASSUMPTIONS) or {}).items():
        title = assumptions.TITLES[name]
        rows += [
            html.P(f"{title}. {assumptions.finding(profile)}", id=f"profile-{name}"),
            widgets.columns(
                widgets.chart(f"{title}: the fit", assumptions.likelihood(fit, name, profile), 340),
                widgets.chart(f"{title}: the status", assumptions.status(fit, name, profile), 340),
            ),
            widgets.folded(
                f"{title}: the values", widgets.table_card(title, assumptions.sheet(fit, name, profile))
            ),
        ]
    if rows and fit.family.reports_medians:
        rows.append(
            html.Small("These are modes, whose B/Bmsy can lie a quarter below the posterior's median.")
        )
    return rows


def weights(fit: Fit) -> list[Any]:
    samples = ages.sample_weights(fit)
    return [
        widgets.table_card("Weights of the age samples", samples, id="age-weights") if samples.rows else None,
        widgets.table_card("Weights of the indices", ages.index_weights(fit)),
    ]


def priors(study: QueuedStudy, fit: Fit, draws: Draws | None) -> list[Any]:
    cards: list[Any] = []
    if influence := study.find(PRIOR_INFLUENCE):
        chart = widgets.chart(
            "How far each prior moves the status", prior_figures.influence_chart(fit.stock, influence), 280
        )
        table = widgets.table_card(
            "B/B_MSY under other priors",
            prior_figures.influence_sheet(fit.stock, influence),
            id="prior-influence",
        )
        cards.append(widgets.columns(chart, table))
    if draws:
        charts = [
            widgets.chart(
                f"Prior and posterior: {fit.family.terms[parameter.name].label}",
                prior_figures.against_posterior(fit, draws, position),
                230,
            )
            for position, parameter in enumerate(fit.model.parameters)
            if parameter.name in fit.family.terms
        ]
        if "depletion" in prior_model(fit).priors:
            charts.append(
                widgets.chart(
                    "The belief and its posterior", prior_figures.belief_against_posterior(fit, draws), 230
                )
            )
        cards.append(widgets.thirds(*charts))
    return [*cards, widgets.table_card("The priors of this fit", prior_figures.sheet(fit), id="priors-table")]


def convergence(analysis: Analysis, fit: Fit, draws: Draws | None) -> list[Any]:
    if not draws:
        return []
    names = [parameter.name for parameter in fit.model.parameters]
    at = names.index(name) if (name := analysis.view.get("parameter", "")) in names else 0
    title = f"{len(draws.chains['traces'])} chains of {int(draws.chains['steps']):,} steps"
    if "divergences" in draws.chains:
        title = f"{title}; divergent steps: {int(draws.chains['divergences']):,}"
    return [
        widgets.columns(
            widgets.chart("Traces", chains.traces(fit, draws, at)),
            widgets.chart("Prior and posterior", chains.prior_and_posterior(fit, draws, at)),
        ),
        widgets.table_card(title, chains.convergence(fit, draws), id="chains"),
    ]
