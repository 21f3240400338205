"""Recruits, their deviations, the stock-recruit curve, and the numbers at age."""

import numpy as np

from assessment.analysis.uncertainty import LOWER_90, UPPER_90, series_fan
from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import INK, MUTED, SEA, Figure
from assessment.models import Draws, Fit
from assessment.models.offers import age_sample_model
from assessment.words import Term

DEVIATION = "recruitment_deviation"

_STRONG = 0.5
"""A deviation from which a year class is named on the stock-recruit plot."""
_MOST_NAMED = 6


def _points(fit: Fit, draws: Draws | None, name: str, shown: np.ndarray) -> theme.Trace:
    """The estimates of some years, with their 90% intervals as bars."""
    estimates = fit.series[name][shown]
    if not draws:
        return theme.dots(fit.years[shown], estimates, fit.family.estimate_name, SEA, size=6)
    fan = series_fan(draws, name)[:, shown]
    bars = {
        "array": theme.numbers(np.maximum(fan[UPPER_90] - estimates, 0)),
        "arrayminus": theme.numbers(np.maximum(estimates - fan[LOWER_90], 0)),
        "color": theme.faded(SEA, 0.45),
        "thickness": 1.5,
        "width": 0,
    }
    return theme.dots(
        fit.years[shown], estimates, f"{fit.family.estimate_name}, 90%", SEA, size=6, error_y=bars
    )


def recruits(fit: Fit, draws: Draws | None) -> Figure:
    points = _points(fit, draws, "recruits", np.ones(len(fit.years), dtype=bool))
    return theme.figure([points], "Year", "Recruits (fish)", showlegend=True)


def deviations(fit: Fit, draws: Draws | None) -> Figure:
    """Of the years that have one. An interval that fills the prior's band has learnt nothing from the data."""
    estimated = fit.series[DEVIATION] != 0
    years = fit.years[estimated]
    reach = np.full(len(years), 1.645 * fit.quantities["recruitment_sd"])
    traces = [
        theme.band(years, -reach, reach, "The prior's 90%", MUTED, 0.12),
        _points(fit, draws, DEVIATION, estimated),
    ]
    y = {"rangemode": "normal", "zerolinecolor": MUTED}
    return theme.figure(traces, "Year", "Deviation (log scale)", y=y, showlegend=True)


def stock_recruit(fit: Fit) -> Figure:
    """Each year's recruits against the spawners that they came from, `recruitment_lag` years before."""
    lag = min(fit.stock.model.recruitment_lag, len(fit.years))
    parents = fit.series["spawning_biomass"][: len(fit.years) - lag]
    young, years = fit.series["recruits"][lag:], fit.years[lag:]
    hover = "Recruits of %{text}: %{y:,.3~r}<extra></extra>"
    traces = [
        theme.line(*fit.model.curves(fit)["recruitment"], "The curve", SEA),
        theme.dots(parents, young, "The fitted years", INK, size=5, text=years.tolist(), hovertemplate=hover),
    ]
    if fit.family.has_year_classes:
        strength = fit.series[DEVIATION][lag:]
        named = [at for at in np.argsort(-strength)[:_MOST_NAMED] if strength[at] > _STRONG]
        style = {"mode": "text", "textposition": "top center", "textfont": {"size": 11}, "showlegend": False}
        labels = theme.line(parents[named], young[named], "", INK, text=years[named].tolist()) | style
        traces.append(labels | {"hoverinfo": "skip", "hovertemplate": "", "cliponaxis": False})
    return theme.figure(traces, f"Spawning biomass ({fit.stock.unit})", "Recruits (fish)")


def numbers_at_age(fit: Fit) -> Figure:
    """Each age against its own mean, so that a strong year class shows as a diagonal of large circles."""
    assert fit.stock.biology is not None
    numbers = age_sample_model(fit).numbers_by_year(fit)
    years, ages = np.meshgrid(fit.years, fit.stock.biology.age_classes, indexing="ij")
    relative = numbers / (numbers.mean(axis=0) + 1e-300)
    largest = min(15.0, 620 / len(fit.years), 300 / numbers.shape[1])
    marker = {
        "color": theme.faded(SEA, 0.7),
        "size": theme.numbers(largest * np.sqrt(relative / relative.max()).ravel()),
        "line": {"width": 0},
    }
    circles = theme.dots(
        years.ravel(),
        ages.ravel(),
        "",
        SEA,
        marker=marker,
        customdata=theme.numbers(numbers.ravel()),
        hovertemplate="%{x}, age %{y}: %{customdata:,.3~r} fish<extra></extra>",
    )
    return theme.figure([circles], "Year", "Age", y={"rangemode": "normal"})


def numbers_sheet(fit: Fit) -> Sheet:
    """The fish of each age at the start of each year."""
    assert fit.stock.biology is not None
    columns = [Term(f"Age {age}", "", "fish") for age in fit.stock.biology.age_classes]
    numbers = age_sample_model(fit).numbers_by_year(fit).tolist()
    return Sheet(
        [label("Year"), *columns],
        [[year, *row] for year, row in zip(fit.years.tolist(), numbers, strict=True)],
        "",
    )


def by_year_sheet(fit: Fit, draws: Draws | None) -> Sheet:
    """Recruits and any deviations, each with its 90% interval."""
    terms = {"recruits": Term("Recruits", "The fish that enter the first age.", "fish")}
    if fit.family.has_year_classes:
        terms[DEVIATION] = fit.family.terms[DEVIATION]
    columns, values = [label("Year")], [fit.years.tolist()]
    for name, term in terms.items():
        columns.append(term)
        values.append(fit.series[name].tolist())
        if draws:
            fan = series_fan(draws, name)
            for end, row in (("5%", LOWER_90), ("95%", UPPER_90)):
                columns.append(
                    term._replace(label=f"{term.label}, {end}", meaning="An end of the 90% interval.")
                )
                values.append(fan[row].tolist())
    return Sheet(columns, list(zip(*values, strict=True)), fit.stock.unit)
