"""The figures behind the checklist."""

from collections.abc import Mapping, Sequence

import numpy as np

from assessment.analysis.diagnostics.profiles import Profile, Surface
from assessment.analysis.diagnostics.refits import Refits, series_of
from assessment.analysis.diagnostics.residuals import Residuals
from assessment.figures import theme
from assessment.figures.inputs import place_of
from assessment.figures.theme import DANGER, INK, MUTED, SEA, Figure
from assessment.models import Draws, Fit
from assessment.models.interface import WITHIN_95
from assessment.models.optimum import HIGHEST_RISE

_YEARS_SHOWN = 25
_HINDCAST_YEARS_SHOWN = 12
_DRAWS_SHOWN = 1000


def index_colour(fit: Fit, name: str) -> str:
    return theme.colour(place_of(fit.stock.data.index, name))


def runs(residuals: Residuals, shade: str) -> Figure:
    """One index's residuals by year, with their trend and the three-sigma limits."""
    years = residuals.years
    values = residuals.values
    limit = residuals.three_sigma
    outside = residuals.outside
    span = np.array([years[0] - 0.5, years[-1] + 0.5])
    traces = [
        theme.band(span, np.full(2, -limit), np.full(2, limit), "Three sigma", MUTED, 0.12),
        theme.bars(years, values, "Residual", shade, showlegend=False),
        theme.line(years, residuals.trend, "Trend", INK, dash="dash", width=1.5),
        theme.dots(years[outside], values[outside], "Outside", DANGER, shape="x", size=9),
    ]
    return theme.figure(traces, "Year", "ln(observed / model)", y={"zerolinecolor": INK})


def autocorrelation(residuals: Residuals, shade: str) -> Figure:
    """The residuals' autocorrelation by lag. Chance alone keeps 95% of them within ± 1.96 / sqrt(n)."""
    values = residuals.autocorrelation()
    limit = 1.96 / np.sqrt(len(residuals.values))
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
    """The sorted residuals against the quantiles of a normal distribution."""
    expected, observed = residuals.quantile_pairs()
    traces = [
        theme.line(expected[[0, -1]], expected[[0, -1]], "Normal", INK, dash="dash", width=1.5),
        theme.dots(expected, observed, "Residuals", shade),
    ]
    return theme.figure(traces, "Normal quantile", "Residual (SDs)")


def retrospective(fit: Fit, refits: Refits, name: str) -> Figure:
    """A series under the full fit and under each peel. A failed peel is dotted and says so."""
    first = max(len(fit.years) - _YEARS_SHOWN, 0)
    traces = [theme.line(fit.years[first:], series_of(fit)[name][first:], "All years", INK, width=3)]
    for place, peel in enumerate(refits.peels):
        if values := peel.series.get(name, [])[first:]:
            years = fit.years[first : first + len(values)]
            legend = f"To {peel.last_year} (failed)" if peel.failure else f"To {peel.last_year}"
            trace = theme.line(
                years, values, legend, theme.colour(place), width=1.5, dash="dot" if peel.failure else "solid"
            )
            marker = {"size": [0] * (len(values) - 1) + [9], "symbol": theme.symbol(place), "opacity": 1}
            traces.append(trace | {"mode": "lines+markers", "marker": marker})
    return theme.figure(traces, "Year", fit.family.terms[name].heading(fit.stock.unit))


def hindcast(fit: Fit, refits: Refits, name: str) -> Figure:
    """An index's last years, with the model's forecasts and the naive ones."""
    observations = fit.model.observations
    forecasts = refits.forecasts[name]
    years = [forecast.year for forecast in forecasts]
    column = observations.indices.index(name)
    traces = [
        theme.dots(
            fit.years[-_HINDCAST_YEARS_SHOWN:],
            observations.index[-_HINDCAST_YEARS_SHOWN:, column],
            "Observed",
            index_colour(fit, name),
            size=9,
        ),
        theme.dots(
            years,
            [forecast.predicted for forecast in forecasts],
            "Forecast",
            INK,
            shape="diamond-open",
            size=11,
        ),
        theme.dots(
            years,
            [forecast.previous for forecast in forecasts],
            "Same as last time",
            MUTED,
            shape="x-thin-open",
            size=8,
        ),
    ]
    return theme.figure(traces, "Year", "Index (its own unit)")


def _axis(fit: Fit, name: str, values: Sequence[float]) -> tuple[str, dict[str, object]]:
    """The title and settings of a parameter's axis. A scale that spans more than a factor of four is logarithmic."""
    logarithmic = (
        next(p.logarithmic for p in fit.model.parameters if p.name == name) and values[-1] > 4 * values[0]
    )
    title = theme.plain(fit.family.term(name).heading(fit.stock.unit))
    if logarithmic:
        return title, {"type": "log", "dtick": "D2", "minorloglabels": "complete"}
    return title, {"rangemode": "normal"}


def profile_lines(
    fit: Fit, values: Sequence[float], total: Sequence[float], parts: Mapping[str, Sequence[float]]
) -> list[theme.Trace]:
    """The fall in log-likelihood in total and, if there are several, for each source of data."""
    traces = [theme.line(values, total, "All data", INK, width=3)]
    for place, (source, rise) in enumerate(parts.items() if len(parts) > 1 else ()):
        is_index = source in fit.sigma
        shade = index_colour(fit, source) if is_index else theme.colour(place)
        dash = "solid" if is_index else "dash"
        traces.append(theme.line(values, rise, theme.plain(source), shade, width=1.5, dash=dash))
    return traces


def profile(fit: Fit, name: str, curve: Profile) -> Figure:
    """One parameter's likelihood profile."""
    traces = profile_lines(fit, curve.values, curve.total, curve.parts)
    title, axis = _axis(fit, name, curve.values)
    levels = theme.levels(theme.Level(WITHIN_95, "95%", MUTED, "dot"))
    y = {"range": [0, HIGHEST_RISE]}
    return theme.figure(traces, title, "Fall in log-likelihood", x=axis, y=y, showlegend=True, **levels)


def surface(fit: Fit, grid: Surface, draws: Draws | None) -> Figure:
    """Contours of the likelihood over the first two parameters, with the best fit and the draws."""
    parameters = fit.model.parameters[:2]
    shades = [[0, "#72afd2"], [1, "#ffffff"]]
    contour = {
        "type": "contour",
        "x": theme.numbers(grid.x),
        "y": theme.numbers(grid.y),
        "z": np.minimum(grid.rise, 30).tolist(),
        "contours": {"start": 1, "end": 9, "size": 2, "showlabels": True, "labelfont": {"color": INK}},
        "colorscale": shades,
        "showscale": False,
        "line": {"color": SEA, "width": 0.5},
        "hovertemplate": "%{x:.3~r}, %{y:.3~r}: %{z:.1f} below the best<extra></extra>",
    }
    traces = [contour]
    if draws:
        x, y = (
            parameter.from_search(draws.parameters[:_DRAWS_SHOWN, position])
            for position, parameter in enumerate(parameters)
        )
        traces.append(
            theme.dots(x, y, fit.family.draws.name.capitalize(), theme.faded(theme.colour(1), 0.6), size=4)
        )
    x, y = (
        [parameter.from_search(value)]
        for parameter, value in zip(parameters, fit.solution.parameters, strict=False)
    )
    traces.append(theme.dots(x, y, "Best fit", INK, shape="diamond", size=11))
    x_title, x_axis = _axis(fit, grid.names[0], grid.x)
    y_title, y_axis = _axis(fit, grid.names[1], grid.y)
    for axis, values in ((x_axis, grid.x), (y_axis, grid.y)):
        ends = np.array([values[0], values[-1]])
        if axis.get("type") == "log":
            ends = np.log10(ends)
        axis["range"] = ends.tolist()
    return theme.figure(traces, x_title, y_title, x=x_axis, y=y_axis, showlegend=True)
