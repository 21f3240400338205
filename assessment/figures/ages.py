"""The age fits, selectivities and data weights of a model that is fitted to age samples."""

import numpy as np

from assessment.figures import theme
from assessment.figures.inputs import place_of
from assessment.figures.tables import Sheet, as_given, label
from assessment.figures.theme import INK, SEA, Figure, Trace
from assessment.models import Draws, Fit
from assessment.models.age_samples import AgeFit
from assessment.models.offers import age_sample_model
from assessment.words import Term

PANELS_ACROSS = 6

_BAND_DRAWS = 200
_DASHES = ("solid", "dash", "dot", "dashdot")


def by_year(fit: Fit, ages: AgeFit) -> Figure:
    """A small panel for each year. They share one pair of axes, which is far quicker to draw than subplots."""
    observed = ages.samples.shares
    count = len(ages.samples.years)
    panel_column, panel_row = np.arange(count) % PANELS_ACROSS, -(np.arange(count) // PANELS_ACROSS)
    x = panel_column[:, None] + np.append(np.linspace(0.05, 0.9, observed.shape[1]), np.nan)
    scale = 0.8 / max(observed.max(), ages.predicted.max())
    gap = np.full((count, 1), np.nan)
    years = fit.years[ages.samples.years]
    age_labels = np.append(ages.samples.ages, 0)
    traces = []
    for name, shares in (("Observed", observed), ("Model", ages.predicted)):
        padded = np.hstack([shares, gap])
        texts = [
            f"{year}, age {age}: {share:.1%}"
            for year, row in zip(years, padded, strict=True)
            for age, share in zip(age_labels, row, strict=True)
        ]
        points = x.ravel(), (panel_row[:, None] + scale * padded).ravel()
        trace = (
            theme.dots(*points, name, SEA, size=4)
            if name == "Observed"
            else theme.line(*points, name, INK, width=1.2)
        )
        traces.append(trace | {"text": texts, "hovertemplate": "%{text}<extra>%{fullData.name}</extra>"})
    panel_titles = theme.line(
        panel_column + 0.75, panel_row + 0.7, "", INK, mode="text", text=years.tolist(), showlegend=False
    )
    title = f"Ages {ages.samples.ages[0]} to {ages.samples.ages[-1]}+ in each panel"
    x_axis = {"range": [0, PANELS_ACROSS], "dtick": 1, "showticklabels": False}
    y_axis = {"range": [int(panel_row[-1]) - 0.1, 1], "dtick": 1, "showticklabels": False}
    title_style = {"hoverinfo": "skip", "hovertemplate": "", "textfont": {"size": 10}}
    return theme.figure(
        [*traces, panel_titles | title_style], title, "Share of the sample", x=x_axis, y=y_axis
    )


def _bubbles(
    x: np.ndarray, y: np.ndarray, values: np.ndarray, name: str, shade: str, shape: str, largest: float
) -> Trace:
    marker = {
        "color": shade,
        "symbol": shape,
        "size": theme.numbers(14 * np.sqrt(np.abs(values) / max(largest, 1e-12))),
        "line": {"width": 0 if shape == "circle" else 1},
    }
    hover = "%{x}, age %{y}: %{customdata:.2f}<extra></extra>"
    return theme.dots(x, y, name, shade, marker=marker, customdata=theme.numbers(values)) | {
        "hovertemplate": hover
    }


def residuals(fit: Fit, ages: AgeFit) -> Figure:
    """Pearson residuals by year and age: (observed − p) / sqrt(p (1 − p) / N), where p is the predicted share."""
    year_grid, age_grid = np.meshgrid(fit.years[ages.samples.years], ages.samples.ages, indexing="ij")
    values = ages.pearson
    largest = float(np.abs(ages.pearson).max())
    sides = (
        ("More than the model", values > 0, SEA, "circle"),
        ("Fewer", values <= 0, theme.colour(1), "circle-open"),
    )
    traces = [
        _bubbles(year_grid[side], age_grid[side], values[side], name, shade, shape, largest)
        for name, side, shade, shape in sides
    ]
    return theme.figure(traces, "Year", "Age", y={"rangemode": "normal"})


def cohorts(fit: Fit, ages: AgeFit) -> Figure:
    """Each share over its age's mean. A strong year class shows as a column of large circles."""
    year_grid, age_grid = np.meshgrid(fit.years[ages.samples.years], ages.samples.ages[:-1], indexing="ij")
    relative = (ages.samples.shares / ages.samples.shares.mean(axis=0))[:, :-1]
    is_common_age = ages.samples.shares.mean(axis=0)[:-1] >= 0.005  # the rest is noise
    common = np.broadcast_to(is_common_age, age_grid.shape)
    birth_years = year_grid - age_grid
    bubbles = _bubbles(
        x=birth_years[common],
        y=age_grid[common],
        values=np.minimum(relative, 4)[common],
        name="",
        shade=SEA,
        shape="circle",
        largest=4.0,
    )
    return theme.figure([bubbles], "Year of birth", "Age", x={"tickformat": "d"}, y={"rangemode": "normal"})


def mean_age(fit: Fit, ages: AgeFit) -> Figure:
    """The mean age of each year's sample, ± 1.96 standard errors, against the model's."""
    years = fit.years[ages.samples.years]
    observed, expected, error = ages.mean_ages()
    bars = {"array": theme.numbers(1.96 * error), "color": theme.faded(SEA, 0.4), "thickness": 1, "width": 0}
    traces = [
        theme.dots(years, observed, "Observed, ± 95%", SEA, size=5, error_y=bars),
        theme.line(years, expected, "Model", INK),
    ]
    return theme.figure(traces, "Year", "Mean age", y={"rangemode": "normal"})


def selectivity(fit: Fit, draws: Draws | None) -> Figure:
    """Each curve at the mode, with its 90% interval. Of one that drifts, the first and the last."""
    model = age_sample_model(fit)
    labels, ages, (at_mode,) = model.selectivities(fit.point.parameters)
    if draws:
        thinned = draws.parameters[:: len(draws) // _BAND_DRAWS + 1]
        lower, upper = np.quantile(model.selectivities(thinned).values, [0.05, 0.95], axis=0)
    traces = []
    for gear in dict.fromkeys(name for name, _ in labels):
        periods = [(curve, first_year) for curve, (name, first_year) in enumerate(labels) if name == gear]
        if len(periods) > len(_DASHES):
            periods = [periods[0], periods[-1]]
        shade = theme.colour(place_of(fit.stock.data.catch, gear))
        for (curve, first_year), dash in zip(periods, _DASHES, strict=False):
            legend = f"{theme.plain(gear)} from {first_year}" if len(periods) > 1 else theme.plain(gear)
            if draws:
                traces.append(
                    theme.band(ages, lower[curve], upper[curve], legend, shade, 0.15, showlegend=False)
                )
            traces.append(theme.line(ages, at_mode[curve], legend, shade, dash=dash))
    return theme.figure(traces, "Age (years)", "Selectivity", showlegend=True)


def sample_weights(fit: Fit) -> Sheet:
    columns = [
        label("Age samples"),
        Term("Years", "", show=as_given),
        Term("N before", "The mean yearly sample size that the fit started from."),
        Term("N in the fit", "The same, after any reweighting."),
        Term("McAllister-Ianelli", "The factor on N that the scatter of the shares still calls for."),
        Term("Francis", "The factor on N that the scatter of the mean age still calls for."),
    ]
    rows = [
        [
            age_fit.samples.gear,
            len(age_fit.sizes),
            float(age_fit.samples.sizes.mean()),
            float(age_fit.sizes.mean()),
            age_fit.mcallister_ianelli,
            age_fit.francis,
        ]
        for age_fit in age_sample_model(fit).age_fits(fit)
    ]
    return Sheet(columns, rows, "")


def index_weights(fit: Fit) -> Sheet:
    columns = [
        label("Index"),
        Term("CV about its trend", "From a loess smoother. An index with no CV starts from this."),
        Term("CV before", "The mean CV that the fit started from."),
        Term("Extra index error", "The CV that was added to it."),
        Term("CV in the fit", "The two together."),
        Term("CV of the residuals", "Well above the CV in the fit, it calls for extra index error."),
    ]
    rows = [[name, *cvs] for name, cvs in age_sample_model(fit).index_weights(fit).items()]
    return Sheet(columns, rows, "")


def weight_sheets(fit: Fit) -> dict[str, Sheet]:
    """By title; none for a model that is not fitted to age samples."""
    if not fit.family.fits_age_samples:
        return {}
    return {"Age weights": sample_weights(fit), "Index weights": index_weights(fit)}
