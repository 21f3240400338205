"""The tabs that only the catch-at-age model has."""

import math
from typing import Any

from assessment.figures import ages, chains
from assessment.models import Draws, Fit
from assessment.models.catch_at_age.model import CatchAtAge
from assessment.service.storage.analyses import Analysis

from ..parts import controls, widgets


def choosers(analysis: Analysis, model: CatchAtAge) -> dict[str, Any]:
    """The control above each tab."""
    gears, parameters = [one.gear for one in model.setup.samples], [p.name for p in model.parameters]
    return {
        "ages": controls.pick(analysis, "view.gear", "Age samples of", dict(zip(gears, gears, strict=True)))
        if gears
        else None,
        "chains": controls.pick(
            analysis,
            "view.parameter",
            "Parameter",
            dict(zip(parameters, ["B0", *parameters[1:]], strict=True)),
        ),
    }


def age_fits(analysis: Analysis, fit: Fit, draws: Draws | None) -> list[Any]:
    model = fit.model
    assert isinstance(model, CatchAtAge)
    curves = widgets.chart("Selectivity", ages.selectivity(fit, model, draws), 300)
    if not (found := model.age_fits(fit)):
        return [
            widgets.notice(
                "info",
                "The fit has no age samples",
                ["Drop an age table on the Data page to update the stock."],
            ),
            curves,
        ]
    own = next((one for one in found if one.samples.gear == analysis.view.get("gear")), found[0])
    gear, height = own.samples.gear, 90 + 62 * math.ceil(len(own.sizes) / ages.PANELS_ACROSS)
    return [
        widgets.columns(
            widgets.chart(f"Mean age: {gear}", ages.mean_age(fit, own), 300),
            curves,
            widgets.chart(
                f"Pearson residuals, up to {abs(own.pearson).max():.1f}: {gear}",
                ages.residuals(fit, own),
                300,
            ),
            widgets.chart(f"Shares by cohort, over each age's mean: {gear}", ages.cohorts(fit, own), 300),
        ),
        widgets.chart(f"Ages by year: {gear}", ages.by_year(fit, own), height),
    ]


def weights(fit: Fit) -> list[Any]:
    assert isinstance(fit.model, CatchAtAge)
    samples = ages.sample_weights(fit.model, fit)
    return [
        widgets.table_card("Weights of the age samples", samples, id="age-weights") if samples.rows else None,
        widgets.table_card("Weights of the indices", ages.index_weights(fit.model, fit)),
    ]


def convergence(analysis: Analysis, fit: Fit, draws: Draws | None) -> list[Any]:
    if not draws:
        return []
    names = [parameter.name for parameter in fit.model.parameters]
    at = names.index(name) if (name := analysis.view.get("parameter", "")) in names else 0
    title = f"{len(draws.chains['traces'])} chains of {int(draws.chains['steps']):,} steps"
    return [
        widgets.columns(
            widgets.chart("Traces", chains.traces(fit, draws, at)),
            widgets.chart("Prior and posterior", chains.prior_and_posterior(fit, draws, at)),
        ),
        widgets.table_card(title, chains.convergence(fit, draws), id="chains"),
    ]
