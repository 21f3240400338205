"""The figures behind the checklist."""

from collections.abc import Sequence

import numpy as np

from assessment.analysis.diagnostics.profiles import HIGHEST_RISE, Profile, Surface
from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.diagnostics.residuals import Residuals
from assessment.figures import theme
from assessment.figures.inputs import place_of
from assessment.figures.theme import DANGER, INK, MUTED, SEA, Figure
from assessment.models import Draws, Fit
from assessment.models.interface import WITHIN_95

_YEARS_SHOWN = 25
_CLOUD = 1000


def index_colour(fit: Fit, name: str) -> str:
    return theme.colour(place_of(fit.stock.data.index, name))


def runs(residuals: Residuals, shade: str) -> Figure:
    years, values, limit, outside = (
        residuals.years,
        residuals.values,
        residuals.three_sigma,
        residuals.outside,
    )
    span = np.array([years[0] - 0.5, years[-1] + 0.5])
    traces = [
        theme.band(span, np.full(2, -limit), np.full(2, limit), "Three sigma", MUTED, 0.12),
        theme.bars(years, values, "Residual", shade, showlegend=False),
        theme.line(years, residuals.trend, "Trend", INK, dash="dash", width=1.5),
        theme.dots(years[outside], values[outside], "Outside", DANGER, shape="x", size=9),
    ]
    return theme.figure(traces, "Year", "ln(observed / model)", y={"zerolinecolor": INK})


def autocorrelation(residuals: Residuals, shade: str) -> Figure:
    values, limit = residuals.autocorrelation(), 1.96 / np.sqrt(len(residuals.values))
    traces = [
        theme.band(
            np.array([0.5, len(values) + 0.5]),
            np.full(2, -limit),
            np.full(2, limit),
            "Chance (95%)",
            MUTED,
            0.12,
        ),
        theme.bars(range(1, len(values) + 1), values, "Correlation", shade, showlegend=False),
    ]
    return theme.figure(
        traces, "Lag (years)", "Autocorrelation", x={"dtick": 1}, y={"range": [-1, 1]}, showlegend=True
    )


def quantile_plot(residuals: Residuals, shade: str) -> Figure:
    expected, observed = residuals.quantile_pairs()
    traces = [
        theme.line(expected[[0, -1]], expected[[0, -1]], "Normal", INK, dash="dash", width=1.5),
        theme.dots(expected, observed, "Residuals", shade),
    ]
    return theme.figure(traces, "Normal quantile", "Residual (SDs)")


def retrospective(fit: Fit, refits: Refits, name: str) -> Figure:
    """A failed peel is dotted and says so."""
    first = max(len(fit.years) - _YEARS_SHOWN, 0)
    traces = [theme.line(fit.years[first:], fit.series[name][first:], "All years", INK, width=3)]
    for place, peel in enumerate(refits.peels):
        if values := peel.series.get(name, [])[first:]:
            years, legend = (
                fit.years[first : first + len(values)],
                f"To {peel.last_year}" + " (failed)" * bool(peel.failure),
            )
            trace = theme.line(
                years, values, legend, theme.colour(place), width=1.5, dash="dot" if peel.failure else "solid"
            )
            marker = {"size": [0] * (len(values) - 1) + [9], "symbol": theme.symbol(place), "opacity": 1}
            traces.append(trace | {"mode": "lines+markers", "marker": marker})
    return theme.figure(traces, "Year", fit.family.terms[name].heading(fit.stock.unit))


def hindcast(fit: Fit, refits: Refits, name: str) -> Figure:
    seen, forecasts = fit.model.observations, refits.forecasts[name]
    years, at = [one.year for one in forecasts], seen.indices.index(name)
    traces = [
        theme.dots(fit.years[-12:], seen.index[-12:, at], "Observed", index_colour(fit, name), size=9),
        theme.dots(
            years, [one.predicted for one in forecasts], "Forecast", INK, shape="diamond-open", size=11
        ),
        theme.dots(
            years,
            [one.previous for one in forecasts],
            "Same as last time",
            MUTED,
            shape="x-thin-open",
            size=8,
        ),
    ]
    return theme.figure(traces, "Year", "Index (its own unit)")


def _axis(fit: Fit, name: str, values: Sequence[float]) -> tuple[str, dict[str, object]]:
    logarithmic = (
        next(p.logarithmic for p in fit.model.parameters if p.name == name) and values[-1] > 4 * values[0]
    )
    title = theme.plain(fit.family.term(name).heading(fit.stock.unit))
    if logarithmic:
        return title, {"type": "log", "dtick": "D2", "minorloglabels": "complete"}
    return title, {"rangemode": "normal"}


def profile(fit: Fit, name: str, found: Profile) -> Figure:
    traces = [theme.line(found.values, found.total, "All data", INK, width=3)]
    for place, (source, rise) in enumerate(found.parts.items() if len(found.parts) > 1 else ()):
        is_index = source in fit.sigma
        shade = index_colour(fit, source) if is_index else theme.colour(place)
        traces.append(
            theme.line(
                found.values,
                rise,
                theme.plain(source),
                shade,
                width=1.5,
                dash="solid" if is_index else "dash",
            )
        )
    title, axis = _axis(fit, name, found.values)
    levels = theme.levels((WITHIN_95, "95%", MUTED, "dot"))
    y = {"range": [0, HIGHEST_RISE]}
    return theme.figure(traces, title, "Fall in log-likelihood", x=axis, y=y, showlegend=True, **levels)


def surface(fit: Fit, found: Surface, draws: Draws | None) -> Figure:
    parameters = fit.model.parameters[:2]
    shades = [[0, "#72afd2"], [1, "#ffffff"]]
    contour = {
        "type": "contour",
        "x": theme.numbers(found.x),
        "y": theme.numbers(found.y),
        "z": np.minimum(found.rise, 30).tolist(),
        "contours": {"start": 1, "end": 9, "size": 2, "showlabels": True, "labelfont": {"color": INK}},
        "colorscale": shades,
        "showscale": False,
        "line": {"color": SEA, "width": 0.5},
        "hovertemplate": "%{x:.3~r}, %{y:.3~r}: %{z:.1f} below the best<extra></extra>",
    }
    traces = [contour]
    if draws:
        cloud = (p.from_search(draws.parameters[:_CLOUD, at]) for at, p in enumerate(parameters))
        x, y = cloud
        traces.append(
            theme.dots(x, y, fit.family.draws.name.capitalize(), theme.faded(theme.colour(1), 0.6), size=4)
        )
    x, y = ([p.from_search(value)] for p, value in zip(parameters, fit.solution.parameters, strict=False))
    traces.append(theme.dots(x, y, "Best fit", INK, shape="diamond", size=11))
    (x_title, x_axis), (y_title, y_axis) = (
        _axis(fit, found.names[0], found.x),
        _axis(fit, found.names[1], found.y),
    )
    for axis, values in ((x_axis, found.x), (y_axis, found.y)):
        axis["range"] = (np.log10 if "type" in axis else np.array)([values[0], values[-1]]).tolist()
    return theme.figure(traces, x_title, y_title, x=x_axis, y=y_axis, showlegend=True)
