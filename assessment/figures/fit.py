"""How well the model fits, and what it implies."""

import numpy as np

from assessment.figures import theme
from assessment.figures.inputs import place_of
from assessment.figures.theme import INK, MUTED, SEA, Figure
from assessment.models import Draws, Fit
from assessment.words import amount, listed

_Z_90 = 1.645
_SAME_LINE = 0.03
"""The medians of one biomass, taken through different catchabilities, differ by up to this share."""


def observed_and_predicted(fit: Fit) -> Figure:
    """Each index against the model. Several indices share the axis by being divided by their catchability.

    Indices that follow the same biomass share a line. If there are several lines, each has its first index's colour.
    """
    observations = fit.model.observations
    several = len(observations.indices) > 1
    lines: dict[str, np.ndarray] = {}
    followers: dict[str, list[str]] = {}
    dots = []
    for column, name in enumerate(observations.indices):
        q = fit.catchability[name] if several else 1.0
        predicted = fit.predicted[:, column] / q
        first = next(
            (other for other, line in lines.items() if np.allclose(line, predicted, _SAME_LINE, 0)), name
        )
        lines.setdefault(first, predicted)
        followers.setdefault(first, []).append(name)
        place = place_of(fit.stock.data.index, name)
        observed = observations.index[:, column] / q
        dots.append(
            theme.dots(fit.years, observed, theme.plain(name), theme.colour(place), shape=theme.symbol(place))
        )
    traces = []
    for first, predicted in lines.items():
        if len(lines) == 1:
            traces.append(theme.line(fit.years, predicted, "Model", INK))
        else:
            label = theme.plain(f"Model for {listed(followers[first])}")
            traces.append(
                theme.line(fit.years, predicted, label, theme.colour(place_of(fit.stock.data.index, first)))
            )
    title = f"Index as biomass ({fit.stock.unit})" if several else "Index (its own unit)"
    return theme.figure([*traces, *dots], "Year", title)


def index_panel(fit: Fit, name: str) -> Figure:
    """One index with its 90% error bars, over the model's line and, if it has one, its predictive band."""
    observations = fit.model.observations
    column = observations.indices.index(name)
    observed = np.flatnonzero(np.isfinite(observations.index[:, column]))
    span = slice(observed[0], observed[-1] + 1)
    values = observations.index[observed, column]
    factor = np.exp(_Z_90 * (fit.sigma[name] if fit.index_sd is None else fit.index_sd[observed, column]))
    shade = theme.colour(place_of(fit.stock.data.index, name))
    bars = {
        "array": theme.numbers(values * (factor - 1)),
        "arrayminus": theme.numbers(values * (1 - 1 / factor)),
    }
    bars_style = {"symmetric": False, "color": theme.faded(shade, 0.55), "thickness": 1, "width": 0}
    traces = [
        theme.line(fit.years[span], fit.predicted[span, column], "Model", INK),
        theme.dots(fit.years[observed], values, "Observed", shade, error_y=bars | bars_style),
    ]
    if fit.predictive_band is not None:
        lower, upper = fit.predictive_band[:, span, column]
        traces.insert(0, theme.band(fit.years[span], lower, upper, "Predictive", MUTED, 0.15))
    return theme.figure(traces, "Year", "Index (its own unit)")


def yield_curve(fit: Fit) -> Figure:
    """Sustainable yield against biomass, with MSY and the last catch."""
    quantities = fit.quantities
    unit = fit.stock.unit
    catch = fit.model.observations.total_catch
    traces = [
        theme.line(*fit.model.curves(fit)["yield"], "Sustainable yield", SEA),
        theme.dots([quantities["b_msy"]], [quantities["msy"]], "MSY", SEA, shape="diamond", size=12),
        theme.dots(
            [quantities["biomass"]], catch[-1:], f"Catch in {fit.years[-1]}", theme.colour(1), size=10
        ),
    ]
    return theme.figure(traces, fit.family.terms["biomass"].heading(unit), f"Yield ({unit} a year)")


def distribution(fit: Fit, draws: Draws, name: str) -> Figure:
    """A histogram of one quantity. The last bar gathers a far tail, which would flatten the rest."""
    values = draws.all_quantities[name]
    estimate = fit.quantities[name]
    lower, upper = np.quantile(values, [0.25, 0.75])
    end = max(upper + 6 * (upper - lower), estimate)
    counts, edges = np.histogram(np.minimum(values, end), bins=30)
    bars = {"type": "bar", "x": theme.numbers((edges[1:] + edges[:-1]) / 2), "y": counts.tolist()}
    label = fit.family.draws.name.capitalize()
    if values.max() > end:
        label = f"{label} (the last bar: {amount(edges[-2])} and up)"
    traces = [
        bars | {"name": label, "marker": {"color": theme.faded(SEA, 0.55)}},
        theme.line([estimate] * 2, [0, counts.max()], fit.family.estimate_name, INK, dash="dash", width=2),
    ]
    return theme.figure(traces, fit.family.terms[name].heading(fit.stock.unit), "Count", bargap=0.05)
