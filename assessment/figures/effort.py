"""Effort averaging: its curves, its tables, and the dynamic fit beside it."""

from collections.abc import Sequence

import numpy as np

from assessment.figures import theme
from assessment.figures.tables import Sheet, as_given, label
from assessment.figures.theme import INK, MUTED, SEA, Figure
from assessment.models import EffortFit, Fit
from assessment.models.terms import QUANTITIES
from assessment.words import Term, amount


def finding(fit: EffortFit, dynamic: Fit | None) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    unit = fit.stock.unit
    if fit.at_bound:
        return "Effort averaging finds no MSY in these data", "The curve has no usable peak."
    if fit.effort_msy:
        ratio = fit.effort[-1] / fit.effort_msy
        sentences = [f"Effort in {fit.years[-1]} was {ratio:.2f} times the effort that gives it."]
    else:
        sentences = ["With m = 0, yield nears that only as effort grows without end."]
    if dynamic:
        model = dynamic.family.title
        msy = amount(dynamic.quantities["msy"])
        if any(flag.severe for flag in dynamic.flags):
            sentences.append(
                f"The {model}, on the same data, gives {msy} {unit}, but that fit cannot be trusted."
            )
        else:
            sentences.append(f"The {model}, on the same data, gives {msy} {unit}.")
    return f"Effort averaging puts MSY at {amount(fit.msy)} {unit}", " ".join(sentences)


def _curves(
    fit: EffortFit, others: Sequence[EffortFit], dynamic: Fit | None
) -> list[tuple[np.ndarray, np.ndarray, dict]]:
    """Effort, catch rate and style of each equilibrium curve."""
    effort = np.linspace(0, 1.6 * fit.effort.max(), 120)
    settings = fit.stock.model
    curves = [(effort, fit.catch_rate(effort), {"name": f"m = {settings.m:g}", "shade": SEA, "width": 3.5})]
    comparable = (
        other
        for other in others
        if (other.series, other.stock.model.year_classes) == (fit.series, settings.year_classes)
    )
    for other, dash in zip(comparable, ("dot", "dash", "dashdot"), strict=False):
        if (m := other.stock.model.m) != settings.m:
            curves.append(
                (
                    effort,
                    other.catch_rate(effort),
                    {"name": f"m = {m:g}", "shade": MUTED, "width": 1.3, "dash": dash},
                )
            )
    if dynamic:
        biomass, surplus = (values[1:] for values in dynamic.model.curves(dynamic)["yield"])
        rate = dynamic.catchability[fit.series] * biomass
        curves.append((surplus / rate, rate, {"name": "Dynamic fit", "shade": theme.colour(1)}))
    return curves


def equilibrium(fit: EffortFit, others: Sequence[EffortFit], dynamic: Fit | None, of_yield: bool) -> Figure:
    """Yield against effort, or the catch rate against averaged effort, over the observed years."""
    traces = [
        theme.line(effort, effort * rate if of_yield else rate, **style)
        for effort, rate, style in _curves(fit, others, dynamic)
    ]
    if of_yield:
        x, y = fit.effort, fit.catch
        x_title = f"Effort ({theme.plain(fit.series)})"
        y_title = f"Yield ({fit.stock.unit})"
    else:
        x, y = fit.mean_effort, fit.catch / fit.effort
        x_title = f"Averaged effort ({theme.plain(fit.series)})"
        y_title = f"CPUE ({fit.stock.unit} per unit of effort)"
    hover = {"text": fit.years.tolist(), "hovertemplate": "%{text}: %{x:.3~r}, %{y:.3~r}<extra></extra>"}
    traces.append(theme.dots(x, y, "Observed", INK) | hover)
    axes = {"x": {"range": [0, 1.6 * float(fit.effort.max())]}, "y": {"range": [0, 1.3 * float(y.max())]}}
    return theme.figure(traces, x_title, y_title, **axes)


def fits(variants: Sequence[EffortFit]) -> Sheet:
    """MSY and the best effort under each series and setting (Liu's Tables 3 and 4)."""
    columns = [
        label("Effort series"),
        Term("k", "The year classes in the catch, over which effort is averaged.", show=as_given),
        Term("m", "The shape: 2 is Schaefer's, 1 Fox's, and 0 has no peak.", show=as_given),
        QUANTITIES["msy"],
        Term("Best effort", "The effort that gives MSY, in the series' own unit."),
        Term("CPUE at MSY", "The catch for each unit of that effort.", "{unit}"),
        Term("Residual SD", "The standard deviation of the log residuals of CPUE."),
    ]
    rows = []
    for fit in variants:
        settings = fit.stock.model
        peak: list[object]
        if fit.at_bound:
            peak = ["no peak", None, None]
        elif fit.effort_msy:
            peak = [fit.msy, fit.effort_msy, fit.msy / fit.effort_msy]
        else:
            peak = [fit.msy, "∞", 0.0]
        rows.append([fit.series, settings.year_classes, settings.m, *peak, fit.sigma])
    return Sheet(columns, rows, variants[0].stock.unit if variants else "")
